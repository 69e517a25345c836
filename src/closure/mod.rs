#![doc = include_str!("../../docs/closure.md")]

mod all_pairs;
mod fixpoint;

pub use all_pairs::{Method, all_pairs, all_pairs_with, reachable};
pub use fixpoint::{fixpoint, single_source};

use crate::{Error, ErrorKind, Semiring};

fn diverged() -> Error {
    Error::new(
        ErrorKind::Diverged,
        "the closure does not exist: going round a cycle keeps changing the total, as with a \
         negative cycle among costs, or any cycle among counts",
    )
}

/// Adds `next` to `total`, and says whether that changed it.
fn absorb<K: Semiring + PartialEq>(total: &mut K, next: &K) -> Result<bool, Error> {
    let overflow = || Error::new(ErrorKind::Overflow, "integer overflow in a sum over paths");
    let sum = total.plus(next).ok_or_else(overflow)?;
    Ok(std::mem::replace(total, sum) != *total)
}
