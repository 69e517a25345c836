//! Splits a query into its characteristic hypergraphs, which are decomposed without constraints.
//!
//! A block is a largest connected part of the query's elimination tree with one operator. Its
//! attributes have the same predecessors in PREC, so any orders inside the blocks, with the
//! blocks in the order of their tops, make an equivalent ordering. What a block passes outwards
//! does not depend on its inner order, so each block is a problem of its own.

use crate::set::Set;
use crate::shape::{Shape, positions};
use crate::{Attribute, Error, Operator, Query};

/// A characteristic hypergraph. Decompositions of them all stitch into a valid one of the query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hypergraph {
    /// The attributes that have their top node here, ascending: the outputs, or attributes with
    /// one operator.
    pub attributes: Vec<Attribute>,
    /// The attributes shared with the hypergraph above, ascending. They form one more edge.
    pub interface: Vec<Attribute>,
    /// The query's edges that fall here and the interfaces of the hypergraphs below, each
    /// ascending. They shape the tree; bags are covered by the edges of the whole query.
    pub edges: Vec<Vec<Attribute>>,
}

/// The characteristic hypergraphs, outermost first, starting with that of the outputs.
///
/// A product is taken inside each factor, so it has no hypergraph of its own.
///
/// # Errors
///
/// If the query is malformed or past a limit.
pub fn characteristic_hypergraphs(query: &Query) -> Result<Vec<Hypergraph>, Error> {
    let shape = Shape::new(query)?;
    Ok(Blocks::new(&shape, &shape.aggregated(), |_| false).hypergraphs(&shape))
}

/// An ordering of all attributes, up to the order inside each block.
pub(crate) struct Blocks {
    /// Each attribute's block. Lower levels are outside higher ones.
    pub levels: Vec<usize>,
}

const PINNED_OUTPUT: usize = 0;
const OUTPUTS: usize = 1;
const FIRST_AGGREGATED: usize = 2;

impl Blocks {
    /// The blocks of the equivalent ordering `order`. A `pinned` attribute has one to itself.
    pub fn new(shape: &Shape, order: &[Attribute], pinned: impl Fn(Attribute) -> bool) -> Self {
        let (keys, positions) = (shape.keys(order), positions(shape.size(), order));
        let mut levels: Vec<usize> = (0..shape.size())
            .map(|output| if pinned(output) { PINNED_OUTPUT } else { OUTPUTS })
            .collect();
        let mut last_product = None;
        for (position, &attribute) in order.iter().enumerate() {
            let operator = shape.operators[attribute];
            let crosses_products = operator.is_some_and(Operator::commutes_with_powers);
            let parent = keys[attribute].iter().max_by_key(|&outer| positions[outer]);
            let peer = parent.filter(|&parent| {
                shape.operators[parent] == operator
                    && !(shape.is_product(attribute) || pinned(attribute) || pinned(parent))
                    && (crosses_products || last_product < positions[parent])
            });
            levels[attribute] = peer.map_or(FIRST_AGGREGATED + position, |peer| levels[peer]);
            if operator == Some(Operator::Product) {
                last_product = Some(position);
            }
        }
        Self { levels }
    }

    /// Aggregates block by block from the right, and records the factors that each block joins.
    pub fn hypergraphs(&self, shape: &Shape) -> Vec<Hypergraph> {
        let mut members = vec![Vec::new(); FIRST_AGGREGATED + shape.size()];
        for (attribute, &level) in self.levels.iter().enumerate() {
            members[level].push(attribute);
        }
        // A factor lists its attributes by level, and waits at the level of its last.
        let mut waiting: Vec<Vec<Vec<Attribute>>> = vec![Vec::new(); members.len()];
        let enqueue = |waiting: &mut Vec<Vec<_>>, factor: Vec<Attribute>| {
            if let Some(&innermost) = factor.last() {
                waiting[self.levels[innermost]].push(factor);
            }
        };
        let by_level = |mut attributes: Vec<Attribute>| {
            attributes.sort_by_key(|&attribute| self.levels[attribute]);
            attributes
        };
        for edge in &shape.edges {
            enqueue(&mut waiting, by_level(edge.to_vec()));
        }
        let mut hypergraphs = Vec::new();
        for (level, attributes) in members.into_iter().enumerate().rev() {
            let mut edges = std::mem::take(&mut waiting[level]);
            if attributes.iter().any(|&attribute| shape.is_product(attribute)) {
                for mut factor in edges {
                    factor.pop();
                    enqueue(&mut waiting, factor);
                }
            } else if !attributes.is_empty() || level == OUTPUTS {
                let mentioned = Set::of(shape.size(), edges.iter().flatten().copied());
                let interface: Vec<_> =
                    mentioned.iter().filter(|&outer| self.levels[outer] < level).collect();
                enqueue(&mut waiting, by_level(interface.clone()));
                edges.iter_mut().for_each(|edge| edge.sort_unstable());
                hypergraphs.push(Hypergraph { attributes, interface, edges });
            }
        }
        hypergraphs.reverse();
        hypergraphs
    }

    /// All attributes, outermost first: by block, and inside a block as in `preferred`.
    pub fn order(&self, preferred: &[Attribute]) -> Vec<Attribute> {
        let positions = positions(self.levels.len(), preferred);
        let mut order: Vec<_> = (0..self.levels.len()).collect();
        order.sort_by_key(|&attribute| (self.levels[attribute], positions[attribute]));
        order
    }
}
