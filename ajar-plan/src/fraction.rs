//! Exact fractions, in which widths and cover weights are stated.

use std::cmp::Ordering;
use std::fmt;

/// An exact non-negative fraction in lowest terms. It displays as `2` or `3/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    numerator: u64,
    denominator: u64,
}

impl Fraction {
    /// The width of an empty bag.
    pub const ZERO: Self = Self::whole(0);
    /// The width of a bag that one edge covers.
    pub const ONE: Self = Self::whole(1);

    /// `numerator / denominator`.
    ///
    /// # Panics
    ///
    /// If `denominator` is 0, as division does.
    #[must_use]
    pub fn new(numerator: u64, denominator: u64) -> Self {
        assert!(denominator != 0, "a fraction's denominator cannot be 0");
        Self::reduced(numerator.into(), denominator.into()).expect("lowest terms are no larger")
    }

    pub(crate) const fn whole(numerator: u64) -> Self {
        Self { numerator, denominator: 1 }
    }

    /// The sum, or `None` if it does not fit.
    pub(crate) fn checked_add(self, other: Self) -> Option<Self> {
        let scaled = |ours: u64, theirs: u64| u128::from(ours) * u128::from(theirs);
        let numerator = scaled(self.numerator, other.denominator)
            .checked_add(scaled(other.numerator, self.denominator))?;
        Self::reduced(numerator, scaled(self.denominator, other.denominator))
    }

    /// The quotient, or `None` if its lowest terms do not fit.
    pub(crate) fn reduced(numerator: u128, denominator: u128) -> Option<Self> {
        let (mut divisor, mut rest) = (numerator, denominator);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Some(Self {
            numerator: (numerator / divisor).try_into().ok()?,
            denominator: (denominator / divisor).try_into().ok()?,
        })
    }

    /// The numerator, in lowest terms.
    #[must_use]
    pub fn numerator(self) -> u64 {
        self.numerator
    }

    /// The denominator, in lowest terms.
    #[must_use]
    pub fn denominator(self) -> u64 {
        self.denominator
    }

    /// The quotient as a float.
    #[must_use]
    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        let left = u128::from(self.numerator) * u128::from(other.denominator);
        left.cmp(&(u128::from(other.numerator) * u128::from(self.denominator)))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(f, "{}", self.numerator),
            denominator => write!(f, "{}/{denominator}", self.numerator),
        }
    }
}
