//! Semi-naive iteration: each round passes on only what changed the totals in the round before.
//!
//! A contribution `b` with `a + b = a` can be dropped, since then `a·x + b·x = a·x` for whatever
//! the step multiplies by, and `a` has been passed on.

use super::{absorb, diverged};
use crate::{Error, ErrorKind, Key, Relation, Semiring, Tuple, try_ajar};
use std::collections::btree_map::{BTreeMap, Entry};

/// The solution of `x = seed + step(x)`, where `step` is linear: a query with one atom over its
/// argument and no aggregation but `sum`. It is called only with the rows that last changed.
///
/// # Errors
/// Those of `step`, an overflow, and [`ErrorKind::Diverged`] if rows still change after `rounds`.
pub fn fixpoint<T: Tuple, K: Semiring + PartialEq>(
    seed: &Relation<T, K>,
    rounds: usize,
    step: impl FnMut(&Relation<T, K>) -> Result<Relation<T, K>, Error>,
) -> Result<Relation<T, K>, Error> {
    let unsettled =
        || Error::new(ErrorKind::Diverged, format!("no fixed point after {rounds} rounds"));
    iterate(seed, |_| rounds, step)?.ok_or_else(unsettled)
}

/// For each node that `source` reaches, the sum over the paths to it of the product of their edges.
/// The empty path counts, so `source` is in the result.
///
/// # Errors
/// [`ErrorKind::Diverged`] if `source` reaches a cycle that keeps changing a total, and the errors
/// of a query.
pub fn single_source<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
    source: N,
) -> Result<Relation<(N,), K>, Error> {
    let seed = Relation::from([((source,), K::one())]);
    // A path with more edges than there are nodes so far has gone round a cycle.
    let paths =
        iterate(&seed, |nodes| nodes, |changed| try_ajar! { sum A : changed(A), edges(A, B) })?;
    paths.ok_or_else(diverged)
}

/// Gives `None` once the rounds reach the `limit` for the number of rows so far.
fn iterate<T: Tuple, K: Semiring + PartialEq>(
    seed: &Relation<T, K>,
    limit: impl Fn(usize) -> usize,
    mut step: impl FnMut(&Relation<T, K>) -> Result<Relation<T, K>, Error>,
) -> Result<Option<Relation<T, K>>, Error> {
    let mut totals: BTreeMap<T, K> = seed.iter().collect();
    let (mut changed, mut round) = (seed.clone(), 0);
    while !changed.is_empty() {
        if round >= limit(totals.len()) {
            return Ok(None);
        }
        let mut next = Vec::new();
        for (key, value) in &step(&changed)? {
            let changes = match totals.entry(key.clone()) {
                Entry::Occupied(mut total) => absorb(total.get_mut(), &value)?,
                Entry::Vacant(vacant) => {
                    vacant.insert(value.clone());
                    true
                }
            };
            next.extend(changes.then_some((key, value)));
        }
        (changed, round) = (Relation::from_distinct(next)?, round + 1);
    }
    Relation::from_distinct(totals).map(Some)
}
