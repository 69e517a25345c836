//! Decimals as annotations. A result that is too large is an overflow. One with more digits than
//! a `Decimal` holds is rounded, as its own `+` and `*` round it.

use crate::{Max, Min, Operator, Semiring};
use rust_decimal::Decimal;

impl Semiring for Decimal {
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }

    #[inline]
    fn one() -> Self {
        Self::ONE
    }

    #[inline]
    fn plus(&self, other: &Self) -> Option<Self> {
        self.checked_add(*other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Option<Self> {
        self.checked_mul(*other)
    }

    #[inline]
    fn from_count(count: u64) -> Option<Self> {
        Some(count.into())
    }

    #[inline]
    fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    const HAS_NEGATIVES: bool = true;
}

impl Operator<Decimal> for Max {
    #[inline]
    fn combine(left: &Decimal, right: &Decimal) -> Option<Decimal> {
        Some(*left.max(right))
    }
}

impl Operator<Decimal> for Min {
    #[inline]
    fn combine(left: &Decimal, right: &Decimal) -> Option<Decimal> {
        Some(*left.min(right))
    }
}
