//! Probabilities kept as logarithms.

use super::operator::{Max, selection};
use super::{Arithmetic, Semiring};
use std::fmt;

/// A probability held as its natural logarithm, so that long products do not underflow.
///
/// A join adds the logarithms, `sum` is log-sum-exp, and `max` keeps the likeliest.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct LogProb(pub f64);

impl LogProb {
    /// Takes the logarithm of `probability`.
    pub fn from_probability(probability: f64) -> Self {
        Self(probability.ln())
    }

    /// Undoes the logarithm.
    pub fn probability(self) -> f64 {
        self.0.exp()
    }
}

impl Semiring for LogProb {
    const LANE_ARITHMETIC: Arithmetic = Arithmetic::Logarithmic;

    #[inline]
    fn zero() -> Self {
        Self(f64::NEG_INFINITY)
    }

    #[inline]
    fn one() -> Self {
        Self(0.0)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Option<Self> {
        let (high, low) = if self > other { (self.0, other.0) } else { (other.0, self.0) };
        // Two equal infinities have no difference.
        let certain = low.is_infinite();
        Some(Self(if certain { high } else { high + (low - high).exp().ln_1p() }))
    }

    #[inline]
    fn times(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 + other.0))
    }

    #[inline]
    fn from_count(count: u64) -> Option<Self> {
        Some(Self::from_probability(count as f64))
    }

    #[inline(always)]
    fn is_same_annotation(&self, other: &Self) -> bool {
        self.0.is_same_annotation(&other.0)
    }

    #[inline]
    fn is_unordered(&self) -> bool {
        self.0.is_nan()
    }
}
selection!(Max, LogProb, >, LogProb::zero());

impl fmt::Display for LogProb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
