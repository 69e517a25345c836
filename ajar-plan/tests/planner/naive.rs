//! The meaning of queries and trees, by brute force over the naturals. Absence is the zero.

use std::collections::BTreeMap;

use ajar_plan::{Attribute, Factor, Operator, Query, Tree};

pub type Table = BTreeMap<Vec<u8>, u128>;

pub struct Instance {
    /// Each attribute takes the values below its entry.
    pub domains: Vec<u8>,
    pub tables: Vec<Table>,
}

pub fn is_product(operator: Operator) -> bool {
    matches!(operator, Operator::Product | Operator::Forall)
}

pub fn is_quantifier(operator: Operator) -> bool {
    matches!(operator, Operator::Exists | Operator::Forall)
}

pub fn operator_of(query: &Query, attribute: Attribute) -> Option<Operator> {
    query.ordering.iter().find(|step| step.0 == attribute).map(|step| step.1)
}

pub fn outputs(query: &Query) -> Vec<Attribute> {
    (0..query.attribute_count).filter(|&a| operator_of(query, a).is_none()).collect()
}

pub fn aggregated(query: &Query) -> Vec<Attribute> {
    query.ordering.iter().map(|step| step.0).collect()
}

pub fn assignments(domains: &[u8], attributes: &[Attribute]) -> Vec<Vec<u8>> {
    attributes.iter().fold(vec![Vec::new()], |rows, &attribute| {
        let extended = |row: &Vec<u8>| {
            (0..domains[attribute]).map(|v| [row, &[v][..]].concat()).collect::<Vec<_>>()
        };
        rows.iter().flat_map(extended).collect()
    })
}

pub fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    let Some((&last, rest)) = items.split_last() else { return vec![Vec::new()] };
    let shorter = permutations(rest);
    let inserted =
        |at: usize| shorter.iter().map(move |order| [&order[..at], &[last], &order[at..]].concat());
    (0..items.len()).flat_map(inserted).collect()
}

/// A quantifier sees equal annotations, those of the items that count once, and keeps one.
fn aggregate(operator: Operator, terms: Vec<Option<u128>>) -> Option<u128> {
    if is_product(operator) && terms.contains(&None) {
        return None;
    }
    terms.into_iter().flatten().reduce(|a, b| match operator {
        Operator::Sum => a.saturating_add(b),
        Operator::Product => a.saturating_mul(b),
        Operator::Min => a.min(b),
        _ => a.max(b),
    })
}

impl Instance {
    fn edge(&self, query: &Query, edge: usize, bound: &[u8]) -> Option<u128> {
        let row: Vec<_> = query.edges[edge].attributes.iter().map(|&a| bound[a]).collect();
        self.tables[edge].get(&row).copied()
    }

    /// Tabulates `value` over the outputs.
    fn result(&self, query: &Query, value: impl Fn(&mut Vec<u8>) -> Option<u128>) -> Table {
        let (outputs, mut bound) = (outputs(query), vec![0; query.attribute_count]);
        let rows = assignments(&self.domains, &outputs).into_iter().filter_map(|row| {
            outputs.iter().zip(&row).for_each(|(&output, &value)| bound[output] = value);
            Some((row, value(&mut bound)?))
        });
        rows.collect()
    }

    fn over(
        &self,
        (attribute, operator): (Attribute, Operator),
        bound: &mut Vec<u8>,
        term: impl Fn(&mut Vec<u8>) -> Option<u128>,
    ) -> Option<u128> {
        let terms = (0..self.domains[attribute]).map(|value| {
            bound[attribute] = value;
            term(bound)
        });
        aggregate(operator, terms.collect())
    }

    /// Joins everything, then aggregates `order` from the right.
    pub fn evaluate(&self, query: &Query, order: &[Attribute]) -> Table {
        let steps: Vec<_> = order.iter().map(|&a| (a, operator_of(query, a).unwrap())).collect();
        self.result(query, |bound| self.nested(query, &steps, bound))
    }

    fn nested(
        &self,
        query: &Query,
        steps: &[(Attribute, Operator)],
        bound: &mut Vec<u8>,
    ) -> Option<u128> {
        match steps.split_first() {
            Some((&step, inner)) => {
                self.over(step, bound, |bound| self.nested(query, inner, bound))
            }
            None => (0..query.edges.len()).map(|edge| self.edge(query, edge, bound)).product(),
        }
    }

    /// Follows `tree` to the letter. A node sees the attributes of its key and no others.
    pub fn follow(&self, query: &Query, tree: &Tree) -> Table {
        self.result(query, |bound| self.message(query, tree, 0, bound))
    }

    fn message(&self, query: &Query, tree: &Tree, node: usize, outer: &[u8]) -> Option<u128> {
        let node = &tree.nodes[node];
        let visible = |a: usize| node.key.contains(&a) || operator_of(query, a).is_none();
        let mut bound =
            (0..outer.len()).map(|a| if visible(a) { outer[a] } else { u8::MAX }).collect();
        let raised = |factor: &Factor, value: Option<u128>| {
            Some(
                factor
                    .powers
                    .iter()
                    .fold(value?, |value, &p| value.saturating_pow(self.domains[p].into())),
            )
        };
        let product = |bound: &mut Vec<u8>| {
            let edges =
                node.edges.iter().map(|edge| raised(edge, self.edge(query, edge.index, bound)));
            let children =
                node.children.iter().map(|c| raised(c, self.message(query, tree, c.index, bound)));
            edges
                .chain(children)
                .try_fold(1, |product: u128, value| Some(product.saturating_mul(value?)))
        };
        match node.attribute.and_then(|attribute| Some((attribute, operator_of(query, attribute)?)))
        {
            Some(step) => self.over(step, &mut bound, product),
            None => product(&mut bound),
        }
    }
}

/// The bags of eliminating all of `order` from the right.
pub fn bags(query: &Query, order: &[Attribute]) -> Vec<Vec<Attribute>> {
    let mut factors: Vec<Vec<_>> = query.edges.iter().map(|edge| edge.attributes.clone()).collect();
    let mut bags = Vec::new();
    for &attribute in order.iter().rev() {
        let mut joined: Vec<_> =
            factors.extract_if(.., |factor| factor.contains(&attribute)).collect();
        if !operator_of(query, attribute).is_some_and(is_product) {
            joined = vec![joined.concat()];
        }
        for mut bag in joined {
            bag.sort_unstable();
            bag.dedup();
            factors.push(bag.iter().copied().filter(|&other| other != attribute).collect());
            bags.push(bag);
        }
    }
    bags
}
