//! Tests, for your own semirings and operators, of the laws that the planner relies on.
//!
//! Each check tries every pair and triple of the samples, and skips those that overflow. Pass
//! `PartialEq::eq` as `equal`, or a comparison with a tolerance for floats.

use super::operator::{Operator, Sum};
use super::{Semiring, repeat};
use std::fmt::{self, Debug};

/// A broken law, with the values that break it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation(String);

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Violation {}

/// Checks that `K` is a commutative semiring on `samples`, its zero and its one.
///
/// # Errors
/// The first law that fails.
pub fn check_semiring<K: Semiring + Debug>(
    samples: &[K],
    equal: impl Fn(&K, &K) -> bool,
) -> Result<(), Violation> {
    let values = [samples, &[K::zero(), K::one()]].concat();
    let judge = Judge(&equal);
    for a in &values {
        judge.same("a + 0 = a", &[a], a.plus(&K::zero()), Some(a.clone()))?;
        judge.same("a × 1 = a", &[a], a.times(&K::one()), Some(a.clone()))?;
        judge.same("a × 0 = 0", &[a], a.times(&K::zero()), Some(K::zero()))?;
        for b in values.iter().filter(|_| a.absorbs()) {
            judge.same("a + b = a where a absorbs", &[a, b], a.plus(b), Some(a.clone()))?;
        }
    }
    for count in 0..10 {
        let ones = if count == 0 { Some(K::zero()) } else { repeat(K::one(), count, K::plus) };
        let law = format!("from_count({count}) = the sum of {count} ones");
        judge.same(&law, &[], K::from_count(count), ones)?;
    }
    judge.commutative_and_associative("×", &values, K::times)?;
    check_operator::<Sum, K>(&values, &equal)
}

/// Checks that `O` is associative and commutative on `samples`, and that × distributes over it.
///
/// # Errors
/// The first law that fails.
pub fn check_operator<O: Operator<K>, K: Semiring + Debug>(
    samples: &[K],
    equal: impl Fn(&K, &K) -> bool,
) -> Result<(), Violation> {
    let judge = Judge(&equal);
    judge.commutative_and_associative("+", samples, O::combine)?;
    triples(samples).try_for_each(|[a, b, c]| {
        let together = O::combine(b, c).and_then(|sum| a.times(&sum));
        let apart = a.times(b).zip(a.times(c)).and_then(|(ab, ac)| O::combine(&ab, &ac));
        judge.same("a × (b + c) = a × b + a × c", &[a, b, c], together, apart)
    })
}

fn triples<K>(values: &[K]) -> impl Iterator<Item = [&K; 3]> {
    let pairs = values.iter().flat_map(move |a| values.iter().map(move |b| (a, b)));
    pairs.flat_map(move |(a, b)| values.iter().map(move |c| [a, b, c]))
}

struct Judge<'a, K>(&'a dyn Fn(&K, &K) -> bool);

impl<K: Debug> Judge<'_, K> {
    fn same(
        &self,
        law: &str,
        values: &[&K],
        left: Option<K>,
        right: Option<K>,
    ) -> Result<(), Violation> {
        match left.zip(right) {
            Some((left, right)) if !self.0(&left, &right) => Err(Violation(format!(
                "the law {law} fails for {values:?}: one side is {left:?}, the other {right:?}"
            ))),
            _ => Ok(()),
        }
    }

    fn commutative_and_associative(
        &self,
        sign: &str,
        values: &[K],
        apply: impl Fn(&K, &K) -> Option<K>,
    ) -> Result<(), Violation> {
        let commutes = format!("a {sign} b = b {sign} a");
        let associates = format!("(a {sign} b) {sign} c = a {sign} (b {sign} c)");
        triples(values).try_for_each(|[a, b, c]| {
            self.same(&commutes, &[a, b], apply(a, b), apply(b, a))?;
            let left = apply(a, b).and_then(|ab| apply(&ab, c));
            self.same(&associates, &[a, b, c], left, apply(b, c).and_then(|bc| apply(a, &bc)))
        })
    }
}
