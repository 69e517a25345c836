//! A query that has been checked, with the indexes that the other modules share.

use crate::graph::Graph;
use crate::set::Set;
use crate::{Attribute, Error, MAX_ATTRIBUTES, MAX_EDGES, Operator, Query};

pub(crate) struct Shape<'a> {
    pub query: &'a Query,
    /// `None` for an output.
    pub operators: Vec<Option<Operator>>,
    /// Each edge's attributes.
    pub edges: Vec<Set>,
    pub graph: Graph,
}

impl<'a> Shape<'a> {
    pub fn new(query: &'a Query) -> Result<Self, Error> {
        let size = query.attribute_count;
        if size > MAX_ATTRIBUTES {
            return Err(Error::TooManyAttributes(size));
        }
        if query.edges.len() > MAX_EDGES {
            return Err(Error::TooManyEdges(query.edges.len()));
        }
        distinct(size, query.ordering.iter().map(|step| step.0))
            .map_err(|fault| Error::Malformed(format!("the ordering {fault}")))?;
        if !query.ordering.is_sorted_by_key(|step| step.1.stage()) {
            let rule = "`argmax` and `argmin` come first in an ordering, and quantifiers last";
            return Err(Error::Malformed(rule.into()));
        }
        let mut operators = vec![None; size];
        for &(attribute, operator) in &query.ordering {
            operators[attribute] = Some(operator);
        }
        let mut graph = Graph::new(size);
        let mut edges = Vec::new();
        for (index, edge) in query.edges.iter().enumerate() {
            let attributes = distinct(size, edge.attributes.iter().copied())
                .map_err(|fault| Error::Malformed(format!("edge {index} {fault}")))?;
            graph.add_clique(&attributes);
            edges.push(attributes);
        }
        Ok(Self { query, operators, edges, graph })
    }

    pub fn size(&self) -> usize {
        self.query.attribute_count
    }

    pub fn is_product(&self, attribute: Attribute) -> bool {
        self.operators[attribute].is_some_and(Operator::is_product)
    }

    /// The attributes whose operator passes `test`.
    pub fn select(&self, test: impl Fn(Option<Operator>) -> bool) -> Set {
        Set::of(self.size(), (0..self.size()).filter(|&attribute| test(self.operators[attribute])))
    }

    pub fn outputs(&self) -> Set {
        self.select(|operator| operator.is_none())
    }

    /// The aggregated attributes, outermost first.
    pub fn aggregated(&self) -> Vec<Attribute> {
        self.query.ordering.iter().map(|step| step.0).collect()
    }

    /// Whether `order` lists each aggregated attribute once, and nothing else.
    pub fn is_permutation(&self, order: &[Attribute]) -> bool {
        distinct(self.size(), order.iter().copied())
            .is_ok_and(|listed| listed == self.select(|operator| operator.is_some()))
    }

    /// Aggregates `order` from the right. An attribute's key is what shares a factor with it
    /// when its turn comes.
    pub fn keys(&self, order: &[Attribute]) -> Vec<Set> {
        let mut graph = self.graph.clone();
        let mut keys = vec![Set::new(self.size()); self.size()];
        for &attribute in order.iter().rev() {
            keys[attribute] = graph.isolate(attribute);
            if !self.is_product(attribute) {
                graph.add_clique(&keys[attribute]);
            }
        }
        keys
    }
}

/// The attributes as a set, or the end of a sentence that says what is wrong with them.
pub(crate) fn distinct(
    size: usize,
    attributes: impl IntoIterator<Item = Attribute>,
) -> Result<Set, String> {
    let mut set = Set::new(size);
    for attribute in attributes {
        if attribute >= size {
            return Err(format!("names attribute {attribute}, but the query has only {size}"));
        }
        if set.contains(attribute) {
            return Err(format!("names attribute {attribute} twice"));
        }
        set.insert(attribute);
    }
    Ok(set)
}

/// Where each of `0..size` stands in `order`, or `None`.
pub(crate) fn positions(size: usize, order: &[usize]) -> Vec<Option<usize>> {
    let mut positions = vec![None; size];
    for (position, &member) in order.iter().enumerate() {
        positions[member] = Some(position);
    }
    positions
}
