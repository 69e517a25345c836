//! Rules out overflow for checked integers, whose vector loops wrap around unnoticed.
//!
//! The same sum over bounds on the factors' sizes is at least as large at every step. So if that one
//! fits, by the semiring's own checked operations, the wrapping loop was exact.

use super::lanes::{Strip, finished, splat};
use crate::semiring::operator::Operator;
use crate::semiring::{Arithmetic, Semiring};

pub const fn is_checked<K: Semiring>() -> bool {
    matches!(K::LANE_ARITHMETIC, Arithmetic::Checked)
}

/// The bits of the sizes of `cells`, added to `bits`.
#[cfg_attr(optimized, inline(always))]
pub fn magnitude<K: Semiring>(mut bits: K, cells: &[K]) -> K {
    for cell in cells {
        bits = bits.or_magnitude(cell);
    }
    bits
}

/// Whether a sum of `terms` products fits, where each factor's size is among the bits given for it.
#[cfg_attr(optimized, inline(always))]
pub fn sum_fits<'a, K: Semiring, O: Operator<K>>(
    factors: impl IntoIterator<Item = &'a [K]>,
    terms: usize,
) -> bool {
    let mut bound = if O::SELECTS { Some(K::one()) } else { K::from_count(terms as u64) };
    for parts in factors {
        bound = bound.zip(K::magnitude_bound(parts)).and_then(|(bound, next)| bound.times(&next));
    }
    bound.is_some()
}

/// The sizes that a loop over strips has met. For other annotations it compiles to nothing.
pub struct Magnitudes<K, const W: usize> {
    scales: [K; 1],
    cells: [K; W],
    terms: usize,
}

impl<K: Semiring, const W: usize> Magnitudes<K, W> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { scales: [K::one()], cells: splat(K::one()), terms: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn note<const N: usize>(&mut self, strip: &Strip<'_, K, N, W>) {
        if const { is_checked::<K>() } {
            self.terms += 1;
            self.scales[0] = self.scales[0].or_magnitude(&strip.scale);
            for row in strip.rows {
                for (bits, cell) in self.cells.iter_mut().zip(row) {
                    *bits = bits.or_magnitude(cell);
                }
            }
        }
    }

    /// `N` is the number of rows in a term.
    #[cfg_attr(optimized, inline(always))]
    pub fn fit<O: Operator<K>, const N: usize>(self) -> bool {
        if const { is_checked::<K>() } {
            let cells = finished(self.cells);
            return sum_fits::<K, O>(
                [&cells[..]; N].into_iter().chain([&self.scales[..]]),
                self.terms,
            );
        }
        true
    }
}
