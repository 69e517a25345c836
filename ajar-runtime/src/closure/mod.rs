//! Sums over paths of any length. Use them as `ajar::closure`.

mod all_pairs;
mod components;
mod fixpoint;
mod graph;
mod heap;
mod matrix;
mod node_set;
mod radix_heap;
mod reach;
mod rounds;
mod routes;
mod search;
mod single_source;
mod totals;

pub use all_pairs::{Method, all_pairs, all_pairs_reflexive, all_pairs_with, reachable};
pub use fixpoint::fixpoint;
pub use routes::{Routes, routes};
pub use single_source::single_source;

use crate::error::{Error, ErrorKind, Fault};
use crate::semiring::Semiring;

/// How errors name the place of a fault.
const PATHS: &str = "a sum over paths";

fn overflow() -> Error {
    Fault::Overflow.at(PATHS)
}

fn diverged() -> Error {
    Error::new(
        ErrorKind::Diverged,
        "the closure does not exist: going round a cycle keeps changing the total, as with a \
         negative cycle among costs, or any cycle among counts",
    )
}

/// Whether adding `other` leaves `total` as it is: for costs, whether `other` is no cheaper.
#[inline(always)]
fn covers<K: Semiring + PartialEq>(total: &K, other: &K) -> bool {
    total.plus(other).is_some_and(|sum| sum == *total)
}

/// Whether counting a path twice is harmless. `1 + 1 = 1` implies `a + a = a`.
#[inline(always)]
fn is_idempotent<K: Semiring + PartialEq>() -> bool {
    covers(&K::one(), &K::one())
}

/// Fails if going round a cycle of this value is better than staying.
fn check_cycle<K: Semiring + PartialEq>(cycle: &K) -> Result<(), Error> {
    if covers(&K::one(), cycle) { Ok(()) } else { Err(diverged()) }
}
