//! Rule **subtract**: inclusion and exclusion for `!=` and negated atoms.
//!
//! Laws:
//!
//! ```text
//! pattern with `!r(A, C)`  =  pattern  −  pattern with `r(A, C)`
//! pattern with `A != C`    =  pattern  −  pattern with A and C as one attribute
//! ```
//!
//! Example: the wedges `e(A, B), e(B, C), if A != C` are all walks of two edges less those that
//! return, and neither count has to list a wedge.
//!
//! Conditions: messages are exact counts, and the two attributes have the same codes. A test stays
//! where one atom holds all its attributes or they are all outputs, since it costs nothing there.

use super::MOST_ATTRIBUTES;
use super::partitions::for_each_partition;
use super::pattern::{Attributes, Pattern, members, negation, set_of, subsets};
use super::ratio::Ratio;
use super::terms::Terms;
use crate::algebra::Factor;
use crate::check::Comparator;

/// Whether `factor` is a test that forces attributes into one bag.
fn widens(pattern: &Pattern, factor: &Factor) -> bool {
    let attributes = set_of(&factor.attributes);
    let holds = |other: &[usize]| attributes & !set_of(other) == 0;
    (factor.comparator() == Some(Comparator::NotEqual)
        || factor.atom().is_some_and(|it| it.negated))
        && !holds(&pattern.key)
        && !pattern.factors.iter().any(|it| it.positive().is_some() && holds(&it.attributes))
}

/// The same sum, without such tests. `settle` restores what is known of each new atom.
pub fn subtract(terms: &Terms, settle: &impl Fn(Pattern) -> Option<Pattern>) -> Option<Terms> {
    let (mut positive, mut all) = (Terms::default(), Terms::default());
    for (pattern, times) in terms.iter() {
        subtract_atoms(pattern, times, settle, &mut positive)?;
    }
    for (pattern, times) in positive.iter() {
        subtract_equalities(pattern, times, &mut all)?;
    }
    Some(all)
}

pub fn applies(pattern: &Pattern) -> bool {
    pattern.factors.iter().any(|factor| widens(pattern, factor))
}

fn subtract_atoms(
    pattern: &Pattern,
    times: Ratio,
    settle: &impl Fn(Pattern) -> Option<Pattern>,
    terms: &mut Terms,
) -> Option<()> {
    let Some(negated) =
        pattern.factors.iter().find(|it| it.atom().is_some() && widens(pattern, it))
    else {
        return terms.add(Some(pattern.clone()), times);
    };
    for (atom, sign) in [(None, 1), (negation(negated), -1)] {
        if let Some(term) = pattern.changed(|factor| factor != negated, atom).and_then(settle) {
            subtract_atoms(&term, times * Ratio::whole(sign), settle, terms)?;
        }
    }
    Some(())
}

/// Applying the law to each `!=` in turn would make the same terms many times over. So this visits
/// each way of merging attributes once, with the total of its signs.
fn subtract_equalities(pattern: &Pattern, times: Ratio, terms: &mut Terms) -> Option<()> {
    let is_removed = |factor: &Factor| factor.comparator().is_some() && widens(pattern, factor);
    let signs = block_signs(&pattern.neighbours(is_removed));
    let rest = pattern.changed(|factor| !is_removed(factor), [])?;
    let unequal = rest.unequal_attributes();
    let can_merge = |block: Attributes| {
        signs[usize::from(block)] != 0 && members(block).all(|it| unequal[it] & block == 0)
    };
    for_each_partition(pattern.attributes(), &can_merge, &mut |blocks| {
        let sign = blocks.iter().map(|&block| signs[usize::from(block)]).product();
        terms.add(rest.merged(blocks), times * Ratio::whole(sign))
    })
}

/// For each set of attributes, the sum of (−1)^size over the choices of `!=` that connect it.
fn block_signs(unequal: &[Attributes; MOST_ATTRIBUTES]) -> Vec<i64> {
    // Over all choices within a set, connected or not, the signs cancel unless there is no `!=`.
    let of_all = |set: Attributes| i64::from(members(set).all(|member| unequal[member] & set == 0));
    let mut signs = vec![0; 1 << MOST_ATTRIBUTES];
    for set in 1..=Attributes::MAX {
        let first = 1 << set.trailing_zeros();
        let parts = subsets(set).filter(|&part| part != set && part & first != 0);
        let apart: i64 = parts.map(|part| signs[usize::from(part)] * of_all(set & !part)).sum();
        signs[usize::from(set)] = of_all(set) - apart;
    }
    signs
}

#[cfg(test)]
mod tests {
    use super::super::oracle::{assert_same_sum, pattern};
    use super::*;

    #[test]
    fn tests_across_atoms_become_terms_without_them() {
        let path = "e(A, B), e(B, C), e(C, D)";
        for (query, symmetric, count) in [
            ("sum A, B, C : e(A, B), e(B, C), if A != C", false, 2),
            ("sum B, C : e(A, B), e(B, C), !e(A, C), if A != C", false, 3),
            (&format!("sum A, B, C, D : {path}, distinct A B C D"), true, 4),
            (&format!("sum B, C : {path}, distinct A B C D"), true, 4),
            (
                &format!("sum A, B, C, D : {path}, e(D, A), !e(A, C), !e(B, D), distinct A B C D"),
                true,
                6,
            ),
            ("sum A, B, C, D : e(A, B), e(A, C), e(A, D), distinct B C D", false, 3),
        ] {
            let (pattern, mut whole) = (pattern(query, symmetric), Terms::default());
            whole.add(Some(pattern.clone()), Ratio::ONE);
            let terms = subtract(&whole, &Some).unwrap();
            assert_same_sum(&pattern, &terms, symmetric);
            assert!(applies(&pattern) && !terms.iter().any(|term| applies(term.0)), "{query}");
            assert_eq!(terms.iter().count(), count, "{query}");
        }
    }
}
