//! Rule **unorder**: removes comparisons that only pick one of several interchangeable matches.
//!
//! Law: let G be the automorphisms of the pattern without its comparisons, and let `!=` hold between
//! the attributes that are compared and between their images under G. If, however the keys are
//! ordered, exactly c of the |G| images of a match pass the comparisons, then
//!
//! ```text
//! pattern with `<`  =  c / |G|  ×  pattern with `!=`
//! ```
//!
//! Example: `e(B, A), e(B, C), if A < C` is half of `e(B, A), e(B, C), if A != C`.
//!
//! Conditions: the compared attributes are aggregated, and have the same codes. Assignments that
//! break a `!=` which the pattern does not imply become a term of their own, as do the equal case
//! of `<=`, and `==`.

use super::MOST_ATTRIBUTES;
use super::isomorphism::automorphisms;
use super::pattern::{
    Attributes, Pattern, Renaming, components, less, members, pairs, set_of, unequal,
};
use super::ratio::Ratio;
use super::terms::Terms;
use crate::algebra::Factor;
use crate::check::Comparator::{Equal, Less, LessOrEqual, NotEqual};
use std::collections::BTreeSet;

/// Adds `times` the pattern to `terms`, with as few comparisons as it can. Says whether any went.
pub fn unorder(pattern: Option<Pattern>, times: Ratio, terms: &mut Terms) -> Option<bool> {
    let Some(pattern) = pattern else { return Some(false) };
    let key = set_of(&pattern.key);
    let is_inner = |factor: &Factor| set_of(&factor.attributes) & key == 0;
    let allows_ties =
        |it: &&Factor| is_inner(it) && matches!(it.comparator(), Some(LessOrEqual | Equal));
    if let Some(loose) = pattern.factors.iter().find(allows_ties) {
        if loose.comparator() == Some(LessOrEqual) {
            let strict = less(loose.attributes[0], loose.attributes[1]);
            unorder(pattern.changed(|factor| factor != loose, [strict]), times, terms)?;
        }
        return unorder(pattern.merged(&[set_of(&loose.attributes)]), times, terms).map(|_| true);
    }
    let is_order = |factor: &Factor| is_inner(factor) && factor.comparator() == Some(Less);
    let compared = pattern.neighbours(is_order);
    let all = compared.iter().fold(0, |all, set| all | set);
    let mut groups = components(all, &compared);
    if groups.len() > 1 {
        groups.insert(0, all);
    }
    for group in groups {
        let is_removed =
            |factor: &Factor| is_order(factor) && set_of(&factor.attributes) & group != 0;
        let Some((share, differing)) = share_of_matches(&pattern, group, &is_removed) else {
            continue;
        };
        let mut rest = pattern.clone();
        for [left, right] in pairs(differing) {
            if rest.unequal_attributes()[left] >> right & 1 == 0 {
                unorder(rest.merged(&[set_of(&[left, right])]), times, terms)?;
                rest = rest.with([unequal(left, right)])?;
            }
        }
        let tests = pairs(differing).map(|[left, right]| unequal(left, right));
        return unorder(rest.changed(|it| !is_removed(it), tests), times * share, terms)
            .map(|_| true);
    }
    terms.add(Some(pattern), times).map(|()| false)
}

/// c / |G| for the comparisons among `group`, with the pairs of attributes that must differ.
fn share_of_matches(
    pattern: &Pattern,
    group: Attributes,
    is_removed: &impl Fn(&Factor) -> bool,
) -> Option<(Ratio, [Attributes; MOST_ATTRIBUTES])> {
    let bare = pattern.changed(|it| !is_removed(it) && it.comparator() != Some(NotEqual), [])?;
    let symmetries = automorphisms(&bare);
    let mut differing = [0; MOST_ATTRIBUTES];
    let (known, mut moved): (Vec<_>, _) = (pairs(pattern.unequal_attributes()).collect(), 0);
    for symmetry in &symmetries {
        for &[left, right] in &known {
            differing[symmetry[left]] |= 1 << symmetry[right];
            differing[symmetry[right]] |= 1 << symmetry[left];
        }
        moved = members(group).fold(moved, |moved, member| moved | 1 << symmetry[member]);
    }
    let above = pattern.changed(is_removed, [])?.greater_attributes();
    let mut passing = BTreeSet::new();
    list_orders(moved, &above, &mut Vec::new(), &mut passing);
    // Each symmetry permutes the orders of the moved attributes, which fall into classes of one size.
    let orders: usize = (1..=moved.count_ones() as usize).product();
    let share = Ratio::new(passing.len() as i64, orders as i64);
    let unseen = &mut passing.clone();
    while let Some(order) = unseen.pop_first() {
        let mut passed = 0;
        for symmetry in &symmetries {
            let image = renamed(order, moved, symmetry);
            passed += i64::from(passing.contains(&image));
            unseen.remove(&image);
        }
        if Ratio::new(passed, symmetries.len() as i64) != share {
            return None;
        }
    }
    Some((share, differing))
}

/// An order of attributes, least first, with three bits for each.
type Order = u32;

fn renamed(order: Order, attributes: Attributes, renaming: &Renaming) -> Order {
    let image = |place: u32| (renaming[(order >> (3 * place) & 7) as usize] as u32) << (3 * place);
    (0..attributes.count_ones()).map(image).sum()
}

/// Finds the orders of `left`, after those in `prefix`, that have each attribute before its `above`.
fn list_orders(
    left: Attributes,
    above: &[Attributes; MOST_ATTRIBUTES],
    prefix: &mut Vec<usize>,
    found: &mut BTreeSet<Order>,
) {
    if left == 0 {
        found
            .insert(prefix.iter().rev().fold(0, |order, &attribute| order << 3 | attribute as u32));
    }
    let blocked = members(left).fold(0, |blocked, member| blocked | above[member]);
    for next in members(left & !blocked) {
        prefix.push(next);
        list_orders(left & !(1 << next), above, prefix, found);
        prefix.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::super::oracle::{assert_same_sum, pattern};
    use super::*;

    /// The coefficient of the term with the most attributes, and whether comparisons remain in it.
    fn main_term(query: &str, symmetric: bool) -> (Ratio, bool) {
        let (pattern, mut terms) = (pattern(query, symmetric), Terms::default());
        unorder(Some(pattern.clone()), Ratio::ONE, &mut terms).unwrap();
        assert_same_sum(&pattern, &terms, symmetric);
        let (main, share) = terms.iter().max_by_key(|it| it.0.attributes().count_ones()).unwrap();
        (share, main.factors.iter().any(Factor::is_bound))
    }

    #[test]
    fn comparisons_that_pick_among_equal_matches_become_a_fraction() {
        let square = "sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A)";
        for (query, symmetric, denominator) in [
            ("sum A, B, C : e(B, A), e(B, C), if A < C", false, 2),
            ("sum A, C : e(B, A), e(B, C), if A >= C", false, 2),
            ("sum A, B, C : e(A, B), e(B, C), e(A, C), if A < B && B < C", true, 6),
            ("sum A, B, C : e(A, B), e(B, C), e(A, C), if A < B && A < C", true, 3),
            (&format!("{square}, if A < B && A < C && A < D && B < D"), true, 8),
            (&format!("{square}, if A < C && B < D"), true, 4),
            (&format!("{square}, if A < B && A < C && A < D"), false, 4),
            ("sum A, B, C, D : e(A, C), e(A, D), e(B, C), e(B, D), if A < B && C < D", false, 4),
        ] {
            assert_eq!(main_term(query, symmetric), (Ratio::new(1, denominator), false), "{query}");
        }
    }

    #[test]
    fn comparisons_that_tell_matches_apart_stay() {
        for (query, symmetric) in [
            ("sum A, B, C : e(A, B), e(B, C), if A < C", false),
            ("sum A, B, C : e(A, B), e(B, C), if A < B", true),
            ("sum B, C : e(A, B), e(B, C), if A < C", true),
            (
                "sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A), if A < B && B < C && C < D",
                true,
            ),
        ] {
            assert_eq!(main_term(query, symmetric), (Ratio::ONE, true), "{query}");
        }
    }
}
