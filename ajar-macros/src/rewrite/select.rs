//! Moves a comparison of an atom's two attributes into the atom, which then reads only those rows.
//!
//! The runtime keeps such selections with the relation, so the loops need not test anything.

use super::pattern::{Pattern, set_of};
use super::rewriter::GraphRelation;
use crate::algebra::{Factor, Kind, Select};

/// The pattern's factors, with each comparison that an atom of `graph` can take over left out.
pub fn fuse(pattern: &Pattern, graph: &GraphRelation) -> Vec<Factor> {
    let (above, unequal) = (pattern.greater_attributes(), pattern.unequal_attributes());
    let linked = pattern.neighbours(|factor| graph.has_edge(factor));
    let mut factors = pattern.factors.clone();
    factors.retain(|factor| {
        let is_strict = factor.comparator().is_some_and(|comparator| comparator.is_strict());
        !(is_strict && linked[factor.attributes[0]] & set_of(&factor.attributes) != 0)
    });
    for factor in factors.iter_mut().filter(|factor| graph.has_edge(factor)) {
        let (Kind::Atom(atom), &[from, to]) = (&mut factor.kind, &factor.attributes[..]) else {
            continue;
        };
        atom.select = match () {
            () if from == to => Select::Equal,
            () if above[from] >> to & 1 == 1 => Select::Less,
            () if above[to] >> from & 1 == 1 => Select::Greater,
            () if unequal[from] >> to & 1 == 1 => Select::Unequal,
            () => Select::All,
        };
        factor.attributes.dedup();
    }
    factors
}
