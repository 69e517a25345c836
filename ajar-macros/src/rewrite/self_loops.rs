//! Rule **self loops**: separates the matches that use a row whose two keys are equal.
//!
//! Law: each match makes the ends of some atoms equal. So a pattern is the sum, over the ways of
//! merging linked attributes, of the merged pattern with `!=` across each remaining atom.
//!
//! Example: the triangle is itself with three different nodes, plus three times a loop with an edge,
//! plus a loop alone.
//!
//! Conditions: both columns of the graph have the same codes. It prepares for `orient`, which needs
//! the two ends of an edge to differ in rank.

use super::partitions::for_each_partition;
use super::pattern::{Pattern, components, members, pairs, unequal};
use super::ratio::Ratio;
use super::terms::Terms;
use crate::algebra::Factor;

/// The pattern with `!=` across each atom that `is_edge`.
pub fn without_loops(pattern: &Pattern, is_edge: &impl Fn(&Factor) -> bool) -> Option<Pattern> {
    pattern.with(pairs(pattern.neighbours(is_edge)).map(|[left, right]| unequal(left, right)))
}

pub fn split(pattern: &Pattern, is_edge: &impl Fn(&Factor) -> bool) -> Option<Terms> {
    let (linked, unequal) = (pattern.neighbours(is_edge), pattern.unequal_attributes());
    let can_merge = |block| {
        components(block, &linked).len() == 1 && members(block).all(|it| unequal[it] & block == 0)
    };
    let mut terms = Terms::default();
    for_each_partition(pattern.attributes(), &can_merge, &mut |blocks| {
        terms.add(pattern.merged(blocks).and_then(|it| without_loops(&it, is_edge)), Ratio::ONE)
    })?;
    Some(terms)
}

#[cfg(test)]
mod tests {
    use super::super::oracle::{assert_same_sum, pattern};
    use super::*;

    #[test]
    fn the_terms_with_and_without_loops_add_up() {
        for (query, symmetric, count) in [
            ("sum A, B, C : e(A, B), e(B, C), e(A, C)", true, 3),
            ("sum C : e(A, B), e(B, C), e(A, C)", true, 5),
            ("sum B, C : e(A, B), e(B, C), e(A, C), if B != C", true, 2),
            ("sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A)", false, 5),
        ] {
            let pattern = pattern(query, symmetric);
            let terms = split(&pattern, &|factor| factor.atom().is_some()).unwrap();
            assert_same_sum(&pattern, &terms, symmetric);
            assert_eq!(terms.iter().count(), count, "{query}");
        }
    }
}
