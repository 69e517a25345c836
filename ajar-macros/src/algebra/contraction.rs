//! A join of factors with some attributes aggregated away.

use super::{Factor, Kind};
use crate::check::{Comparator, Computed, Item, Query};
use ajar_plan::{Attribute, Edge, Operator};

#[derive(Clone, Debug)]
pub struct Contraction {
    /// For each of its attributes, the query's attribute whose name and codes it has.
    pub names: Vec<Attribute>,
    /// For each attribute, a number that is equal where types must be. Only the query's own
    /// comparisons need it.
    types: Vec<usize>,
    /// Factor `i` is the planner's edge `i`.
    pub factors: Vec<Factor>,
    /// Outermost first.
    pub ordering: Vec<(Attribute, Operator)>,
    /// The result's columns, or `None` where the result is a bare annotation.
    pub columns: Option<Vec<Attribute>>,
    /// An attribute whose loop must be the outermost.
    pub outermost: Option<Attribute>,
    /// A cycle through that attribute, whose messages must each be keyed by it and one more at most.
    pub cycle: Vec<Attribute>,
    /// Whether its loops keep to the column order of the messages that it reads, where they can.
    pub follows_messages: bool,
    /// Whether a product of matrices is computed whole, and not a row at a time inside its reader.
    pub stores_products: bool,
    pub limited: Vec<Limited>,
}

/// A filter that allows one range of an attribute, given its others.
#[derive(Clone, Copy, Debug)]
pub struct Limited {
    pub edge: usize,
    pub target: Attribute,
    /// How many ends of the range depend on those others.
    pub ends: usize,
}

impl Limited {
    fn of((edge, item): (usize, &Item)) -> Option<Self> {
        let Item::Filter(Computed { limits: Some(limits), .. }) = item else { return None };
        let moving = limits.sides.iter().filter(|side| !side.1.attributes.is_empty());
        let ends = moving.map(|side| 1 + usize::from(side.0 == Comparator::Equal)).sum();
        Some(Self { edge, target: limits.target, ends })
    }
}

fn number(names: &[Attribute], name: Attribute) -> Attribute {
    names.iter().position(|&other| other == name).expect("an output or an aggregated attribute")
}

impl Contraction {
    /// The query as it is written. Its attributes and items keep their numbers.
    pub fn of(query: &Query) -> Self {
        let factors = query.items.iter().enumerate();
        Self {
            names: (0..query.attributes.len()).collect(),
            types: query.same_types(),
            factors: factors.map(|(index, item)| Factor::of_item(index, item)).collect(),
            ordering: query.ordering.iter().map(|step| (step.attribute, step.operator)).collect(),
            columns: query.columns.clone(),
            outermost: None,
            cycle: Vec::new(),
            follows_messages: false,
            stores_products: false,
            limited: query.items.iter().enumerate().filter_map(Limited::of).collect(),
        }
    }

    /// The same for parts that name the query's attributes, of which they may use only some.
    /// Attributes are numbered outermost first, which is the order that the planner prefers.
    pub fn renumbered(
        factors: &[Factor],
        ordering: &[(Attribute, Operator)],
        columns: Option<&[Attribute]>,
    ) -> Self {
        let aggregated = ordering.iter().map(|step| step.0);
        let outputs = columns.into_iter().flatten().copied();
        let names: Vec<_> = outputs
            .filter(|&it| !aggregated.clone().any(|own| own == it))
            .chain(aggregated.clone())
            .collect();
        let own = |name: Attribute| number(&names, name);
        Self {
            factors: factors.iter().map(|factor| factor.renamed(own)).collect(),
            ordering: ordering.iter().map(|&(name, operator)| (own(name), operator)).collect(),
            columns: columns.map(|columns| columns.iter().map(|&name| own(name)).collect()),
            outermost: None,
            cycle: Vec::new(),
            follows_messages: false,
            stores_products: false,
            limited: Vec::new(),
            names,
            types: Vec::new(),
        }
    }

    /// Tells a part what the `whole` query knows about its comparisons and filters.
    #[must_use]
    pub fn within(self, whole: &Self) -> Self {
        let limit = |(edge, factor): (usize, &Factor)| {
            let own = whole.limited.iter().find(|it| factor.kind == Kind::Filter(it.edge))?;
            Some(Limited { edge, target: self.attribute(own.target), ..*own })
        };
        let limited = self.factors.iter().enumerate().filter_map(limit).collect();
        Self { types: self.names.iter().map(|&name| whole.types[name]).collect(), limited, ..self }
    }

    /// Its own number for one of the query's attributes.
    pub fn attribute(&self, name: Attribute) -> Attribute {
        number(&self.names, name)
    }

    pub fn operator(&self, attribute: Attribute) -> Option<Operator> {
        self.ordering.iter().find(|step| step.0 == attribute).map(|step| step.1)
    }

    /// Whether each two attributes share a factor.
    pub fn is_complete_graph(&self) -> bool {
        let are_linked = |a, b| {
            self.factors.iter().any(|it| it.attributes.contains(&a) && it.attributes.contains(&b))
        };
        (0..self.names.len()).all(|a| (0..a).all(|b| are_linked(a, b)))
    }

    /// Whether the two sides of a comparison are known to have one type, so that each key of one has
    /// a place among the other's.
    pub fn compares_alike(&self, comparison: &Factor) -> bool {
        let [left, right] = [0, 1].map(|side| comparison.attributes[side]);
        comparison.item().is_none() || self.types[left] == self.types[right]
    }

    /// Whether each message along its `cycle` is keyed by the outermost attribute and one more at most.
    pub fn follows_cycle(&self, tree: &ajar_plan::Tree) -> bool {
        let in_cycle = |node: &&ajar_plan::Node| {
            node.attribute.is_some_and(|at| Some(at) != self.outermost && self.cycle.contains(&at))
        };
        let has_top = |key: &[usize]| self.outermost.is_some_and(|it| key.contains(&it));
        tree.nodes.iter().filter(in_cycle).all(|node| node.key.len() <= 2 && has_top(&node.key))
    }

    /// The nodes whose results it reads.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.factors.iter().filter_map(Factor::node)
    }

    /// What the planner sees, with the query's hints.
    pub fn hypergraph(&self, query: &Query) -> ajar_plan::Query {
        let edge = |factor: &Factor| {
            let rows = factor.item().and_then(|item| match &query.items[item] {
                Item::Atom(atom) => query.options.rows.get(&atom.name).copied(),
                _ => None,
            });
            let covers = factor.positive().is_some();
            Edge { attributes: factor.distinct_attributes(), covers, rows }
        };
        ajar_plan::Query {
            attribute_count: self.names.len(),
            edges: self.factors.iter().map(edge).collect(),
            ordering: self.ordering.clone(),
            values: self.names.iter().map(|name| query.options.values.get(name).copied()).collect(),
        }
    }
}
