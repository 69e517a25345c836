//! What exact arithmetic would say about a float total, without computing it.

use super::Semiring;
use super::operator::{Max, Min, Operator};
use std::any::Any;

const NOT_ZERO: u8 = 1;
const NEGATIVE: u8 = 2;
const NOT_FINITE: u8 = 4;

/// Whether a value is zero, and whether any factor that went into it is negative or not finite.
/// A query over classes tells a true zero or infinity from one that rounding made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Class(u8);

/// The value, if its type is `f32` or `f64`.
#[inline(always)]
pub(crate) fn as_float<K: Semiring>(value: &K) -> Option<f64> {
    let value: &dyn Any = value;
    value.downcast_ref::<f32>().map(|&single| single.into()).or(value.downcast_ref().copied())
}

impl Class {
    pub(crate) fn of<K: Semiring>(factor: &K) -> Self {
        let factor = as_float(factor).unwrap_or(1.0);
        let flag = |holds: bool, bit: u8| u8::from(holds) * bit;
        Self(
            flag(factor != 0.0, NOT_ZERO)
                | flag(factor < 0.0, NEGATIVE)
                | flag(!factor.is_finite(), NOT_FINITE),
        )
    }

    /// Whether the exact value is known to be above zero.
    pub(crate) fn is_positive(self) -> bool {
        self.0 & (NOT_ZERO | NEGATIVE) == NOT_ZERO
    }

    pub(crate) fn is_finite(self) -> bool {
        self.0 & NOT_FINITE == 0
    }
}

impl Semiring for Class {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(NOT_ZERO)
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 | other.0))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Option<Self> {
        Some(Self((self.0 | other.0) & !NOT_ZERO | self.0 & other.0))
    }
}

impl Operator<Class> for Max {
    #[inline(always)]
    fn combine(left: &Class, right: &Class) -> Option<Class> {
        left.plus(right)
    }
}

impl Operator<Class> for Min {
    #[inline(always)]
    fn combine(left: &Class, right: &Class) -> Option<Class> {
        left.times(right)
    }
}
