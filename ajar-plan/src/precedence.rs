//! PREC, the partial order whose linear extensions are the equivalent orderings.
//!
//! The paper reaches it as the fixed point of three rules. One pass over the query's own
//! elimination tree gives the same pairs: if A is in the key of a node with another operator,
//! then A precedes that node's whole subtree. The subtree is connected and touches A, so
//! whichever of its attributes came first would be linked to A, or to the subtree's top, across
//! a change of operator. Conversely, a path that separates two orderings leaves the subtree of
//! its inner end through such a key.

use std::collections::BTreeMap;

use crate::set::Set;
use crate::shape::{Shape, positions};
use crate::{Attribute, Operator, Query};

/// Which aggregated attributes are outside which others in every equivalent ordering.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Precedence {
    /// For each attribute, the aggregated attributes that precede it.
    pub(crate) outside: Vec<Set>,
}

/// Computes PREC, transitively closed. A malformed query has no pairs.
#[must_use]
pub fn precedence(query: &Query) -> Precedence {
    Shape::new(query).map(|shape| Precedence::new(&shape)).unwrap_or_default()
}

impl Precedence {
    pub(crate) fn new(shape: &Shape) -> Self {
        let (size, order) = (shape.size(), shape.aggregated());
        let (keys, positions) = (shape.keys(&order), positions(size, &order));
        let mut outside = vec![Set::new(size); size];
        let mut earlier: BTreeMap<Operator, Set> = BTreeMap::new();
        for (position, &(attribute, operator)) in shape.query.ordering.iter().enumerate() {
            let key = &keys[attribute];
            let mut direct = Set::new(size);
            for (&other, attributes) in &earlier {
                if other.always_precedes(operator) {
                    direct.add_all(attributes);
                } else if other != operator {
                    direct.add_all(&attributes.intersection(key));
                }
            }
            let mut closed = Set::new(size);
            // A product has a parent for each factor, and inherits from those in `direct` alone.
            if !operator.is_product()
                && let Some(parent) = key.iter().max_by_key(|&outer| positions[outer])
            {
                closed.add_all(&outside[parent]);
            }
            for &outer in order[..position].iter().rev() {
                if direct.contains(outer) && !closed.contains(outer) {
                    closed.insert(outer);
                    closed.add_all(&outside[outer]);
                }
            }
            outside[attribute] = closed;
            earlier.entry(operator).or_insert_with(|| Set::new(size)).insert(attribute);
        }
        Self { outside }
    }

    /// Whether `outer` is outside `inner` in every equivalent ordering. False for an output.
    #[must_use]
    pub fn precedes(&self, outer: Attribute, inner: Attribute) -> bool {
        outer.max(inner) < self.outside.len() && self.outside[inner].contains(outer)
    }

    /// Every `(outer, inner)` for which [`precedes`](Self::precedes) holds, ascending.
    #[must_use]
    pub fn pairs(&self) -> Vec<(Attribute, Attribute)> {
        let attributes = 0..self.outside.len();
        attributes
            .clone()
            .flat_map(|outer| attributes.clone().map(move |inner| (outer, inner)))
            .filter(|&(outer, inner)| self.precedes(outer, inner))
            .collect()
    }
}

/// For each attribute, those that an ordering must put outside it.
#[derive(Clone)]
pub(crate) struct Constraints {
    pub outside: Vec<Set>,
}

impl Constraints {
    /// The paper's partial order: PREC, and every output before every aggregated attribute.
    pub fn new(shape: &Shape) -> Self {
        let (mut outside, outputs) = (Precedence::new(shape).outside, shape.outputs());
        for &(attribute, _) in &shape.query.ordering {
            outside[attribute].add_all(&outputs);
        }
        Self { outside }
    }

    /// `Ok` if some ordering meets them all; otherwise says where they form a cycle.
    pub fn satisfiable(&self) -> Result<(), String> {
        let size = self.outside.len();
        let (mut unplaced, mut waiting) = (Set::of(size, 0..size), Set::new(size));
        let mut stack = Vec::new();
        while let Some(inner) = stack.pop().or_else(|| unplaced.first()) {
            waiting.insert(inner);
            match self.outside[inner].intersection(&unplaced).first() {
                None => unplaced.remove(inner),
                Some(outer) if waiting.contains(outer) => {
                    return Err(format!(
                        "no equivalent ordering fits it: attributes {outer} and {inner} would each be outside the other"
                    ));
                }
                Some(outer) => stack.extend([inner, outer]),
            }
        }
        Ok(())
    }
}
