//! Turns what a backward pass has found into the fields of its result.

mod gradient;
mod range;

pub use gradient::{Gradient, Origin, require_gradient};
pub use range::{CLASSES, Infinities, check_range, classes, weight_classes};

use super::bind::{Column, Trace, finish};
use crate::key::Key;
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::sink::Builder;

/// Out of line, since a query may have a thousand of them.
#[inline(never)]
pub fn marginal<T: Key, K: Semiring>(
    attribute: Column<'_, T>,
    rows: &mut Builder<K>,
) -> Relation<(T,), K> {
    finish((attribute,), rows)
}

/// The total and the best codes, if anything joins. Each trace adds a code, and `order` picks them.
pub fn assignment<K: Semiring, const TRACES: usize, const N: usize>(
    total: &Builder<K>,
    traces: &[Trace<'_, K>; TRACES],
    order: [usize; N],
) -> Option<(K, [u32; N])> {
    let (total, mut codes) = (total.total()?, [0; TRACES]);
    for (place, Trace(message, key)) in traces.iter().enumerate() {
        codes[place] = message.witness(key.iter().map(|&known| codes[known]));
    }
    Some((total, order.map(|place| codes[place])))
}
