//! Queries as text: `sum B, max C : (A,B) (B,C) ?(A,C)`, where `?` marks an edge that covers
//! nothing. Attributes are numbered in the order of their names.

use ajar_plan::{Attribute, Edge, Ghd, Operator, Plan, Query, Settings, Tree, plan, precedence};

pub struct Named {
    pub query: Query,
    names: Vec<String>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

pub fn parse(text: &str) -> Named {
    let (ordering, body) = text.split_once(':').unwrap_or(("", text));
    let mut names: Vec<String> = words(body).map(String::from).collect();
    names.sort();
    names.dedup();
    let query = Query { attribute_count: names.len(), ..Query::default() };
    let mut named = Named { query, names };
    for edge in body.split_whitespace() {
        let attributes = named.attributes(edge);
        named.query.edges.push(Edge { attributes, covers: !edge.starts_with('?'), rows: None });
    }
    for step in words(ordering).collect::<Vec<_>>().chunks(2) {
        let operator = match step[0] {
            "sum" => Operator::Sum,
            "max" => Operator::Max,
            "min" => Operator::Min,
            "prod" => Operator::Product,
            "exists" => Operator::Exists,
            "forall" => Operator::Forall,
            "argmax" => Operator::ArgMax,
            "custom" => Operator::Custom(0),
            other => panic!("no operator {other}"),
        };
        named.query.ordering.push((named.attribute(step[1]), operator));
    }
    named
}

pub fn listing(candidates: usize) -> Settings {
    Settings { candidates, ..Settings::default() }
}

impl Named {
    pub fn attribute(&self, name: &str) -> Attribute {
        self.names.iter().position(|known| known == name).unwrap()
    }

    pub fn attributes(&self, names: &str) -> Vec<Attribute> {
        words(names).map(|name| self.attribute(name)).collect()
    }

    pub fn spell(&self, attributes: &[Attribute]) -> String {
        attributes.iter().map(|&attribute| self.names[attribute].as_str()).collect()
    }

    pub fn plan(&self) -> Plan {
        plan(&self.query, &Settings::default()).unwrap()
    }

    /// PREC as `A<B A<C`.
    pub fn prec(&self) -> String {
        let pairs = precedence(&self.query).pairs().into_iter();
        let pairs = pairs.map(|(a, b)| format!("{}<{}", self.names[a], self.names[b]));
        pairs.collect::<Vec<_>>().join(" ")
    }

    /// The tree as `A(C(B D))`.
    pub fn outline(&self, tree: &Tree) -> String {
        self.children(tree, 0)
    }

    fn children(&self, tree: &Tree, node: usize) -> String {
        let children = tree.nodes[node].children.iter().map(|child| {
            let name = &self.names[tree.nodes[child.index].attribute.unwrap()];
            match self.children(tree, child.index).as_str() {
                "" => name.clone(),
                below => format!("{name}({below})"),
            }
        });
        children.collect::<Vec<_>>().join(" ")
    }

    /// The merged bags as `A ABD BCD`.
    pub fn bags(&self, tree: &Tree) -> String {
        let bags = Ghd::from_tree(&self.query, tree).unwrap().bags;
        bags.iter().map(|bag| self.spell(bag)).collect::<Vec<_>>().join(" ")
    }
}
