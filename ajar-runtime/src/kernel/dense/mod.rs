//! Loops over plain slices, for any semiring and operator. They know nothing of tries or queries.
//!
//! | Kernel | Computes |
//! |---|---|
//! | [`matrix_product`] | `out[i][j] = Σₖ left[i][k] × right[k][j]` |
//! | [`sum_rows()`] | `out[j] = Σᵢ scaleᵢ × rowᵢ[j]` |
//! | [`best_rows()`] | The same for `max` or `min`, with the `i` that gave each value |
//! | [`dot()`], [`dot_each`] | `Σⱼ first[j] × second[j] × …`, once or for many rows |
//!
//! Each has a plain loop of checked operations, and a vector loop that keeps an array of totals in
//! registers. The plain loop serves debug builds, large annotations, operators without an identity,
//! and integers that might overflow. A sum without terms is the operator's identity, or else zero.

mod best_rows;
mod bounds;
mod dot;
mod lanes;
mod library;
mod logarithms;
mod matrix;
mod product;
mod sum_rows;
mod terms;
#[cfg(test)]
mod tests;
mod tiles;

pub use best_rows::best_rows;
pub use dot::{dot, dot_each};
pub(crate) use lanes::{SINGLES_BLOCK, fits_lanes, sums_logarithms};
pub use matrix::{Matrix, MatrixMut};
pub use product::{Buffer, matrix_product};
pub use sum_rows::sum_rows;
pub use terms::{Term, Terms, picked_rows};

use crate::semiring::Semiring;
use crate::semiring::operator::Operator;

/// What a kernel does with the values that its output already holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Write {
    Replace,
    /// Combines each with the new value, by the kernel's operator.
    Combine,
}

impl Write {
    /// Gives `None` on overflow, as all the loops here do.
    #[cfg_attr(optimized, inline(always))]
    fn store<K: Semiring, O: Operator<K>>(self, cell: &mut K, value: K) -> Option<()> {
        *cell = match self {
            Self::Replace => value,
            Self::Combine => O::combine(cell, &value)?,
        };
        Some(())
    }
}

/// The sum of no terms.
#[inline(always)]
fn empty_sum<K: Semiring, O: Operator<K>>() -> K {
    O::identity().unwrap_or_else(K::zero)
}
