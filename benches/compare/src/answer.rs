//! A result reduced to one number, by which two ways of computing it are compared.

use std::fmt;

/// An exact count, or a sum over the entries of a vector or matrix.
#[derive(Clone, Copy, Debug)]
pub enum Answer {
    Count(u64),
    Checksum(f64),
}

impl Answer {
    /// Weighs each entry by its position, so that a misplaced value shows.
    pub fn of_vector(entries: impl IntoIterator<Item = (u32, f64)>) -> Self {
        Self::Checksum(entries.into_iter().map(|(at, value)| f64::from(at % 7 + 1) * value).sum())
    }

    pub fn of_dense(vector: Vec<f64>) -> Self {
        Self::of_vector((0..).zip(vector))
    }

    pub fn of_matrix(entries: impl IntoIterator<Item = ((u32, u32), f64)>) -> Self {
        Self::of_vector(entries.into_iter().map(|((row, column), value)| (row + 2 * column, value)))
    }

    /// Checksums may differ by rounding, since the order of additions is free.
    pub fn agrees_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Count(ours), Self::Count(theirs)) => ours == theirs,
            (Self::Checksum(ours), Self::Checksum(theirs)) => {
                (ours - theirs).abs() <= 1e-9 * ours.abs()
            }
            _ => false,
        }
    }
}

/// Only a count is written without a point or an exponent.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => write!(f, "{count}"),
            Self::Checksum(sum) => write!(f, "{sum:e}"),
        }
    }
}
