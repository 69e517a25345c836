//! The tropical semirings, whose product is the ordinary sum.

use super::operator::{Max, Min, Operator};
use super::{Arithmetic, Semiring};
use std::fmt;

/// A cost: a join adds costs, and `min` or `sum` keeps the least.
///
/// Zero is infinity, which for integers is `T::MAX`. Negative costs are allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MinPlus<T>(pub T);

/// A score: a join adds scores, and `max` or `sum` keeps the greatest.
///
/// Zero is minus infinity, which for integers is `T::MIN`. An unsigned type would have no room for
/// both that and a score of 0, so `T` is signed or a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaxPlus<T>(pub T);

/// Turns a rank that ascends with the value into one that ascends towards the `infinity`.
#[inline(always)]
fn towards<T: PartialOrd + Default>(infinity: T, ascending: u64) -> u64 {
    if infinity > T::default() { ascending } else { !ascending }
}

macro_rules! tropical {
    ($name:ident<$type:ty>, $operator:ty, $infinity:expr, { $($rest:tt)* }) => {
        impl Semiring for $name<$type> {
            const SUM_COMPARES: bool = true;
            #[inline(always)]
            fn zero() -> Self { Self($infinity) }
            #[inline(always)]
            fn one() -> Self { Self(<$type>::zero()) }
            #[inline(always)]
            fn plus(&self, other: &Self) -> Option<Self> { <$operator>::combine(self, other) }
            #[inline(always)]
            fn from_count(count: u64) -> Option<Self> { <$operator>::ones(count) }
            #[inline(always)]
            fn is_same_annotation(&self, other: &Self) -> bool { self.0.is_same_annotation(&other.0) }
            $($rest)*
        }
        impl Operator<$name<$type>> for $operator {
            const SELECTS: bool = true;
            /// A derived comparison of floats would not become one instruction.
            #[inline(always)]
            fn combine(left: &$name<$type>, right: &$name<$type>) -> Option<$name<$type>> {
                Self::combine(&left.0, &right.0).map($name)
            }
            #[inline(always)]
            fn identity() -> Option<$name<$type>> { Some($name($infinity)) }
            #[inline(always)]
            fn ones(count: u64) -> Option<$name<$type>> {
                Some(if count == 0 { Semiring::zero() } else { Semiring::one() })
            }
        }
    };
}

macro_rules! integers {
    ($name:ident, $operator:ty, $infinity:ident: $($type:ty)*) => {$(
        tropical!($name<$type>, $operator, <$type>::$infinity, {
            #[cfg_attr(optimized, inline(always))]
            fn times(&self, other: &Self) -> Option<Self> {
                if *self == Self::zero() || *other == Self::zero() {
                    return Some(Self::zero());
                }
                // A finite sum that lands on the infinity would pass for "no path".
                self.0.checked_add(other.0).map(Self).filter(|sum| *sum != Self::zero())
            }

            const LANE_ARITHMETIC: Arithmetic = Arithmetic::Checked;
            #[inline(always)]
            fn or_magnitude(&self, cell: &Self) -> Self {
                Self(self.0.or_magnitude(&if *cell == Self::zero() { 0 } else { cell.0 }))
            }
            #[inline(always)]
            fn magnitude_bound(parts: &[Self]) -> Option<Self> {
                let bits = parts.iter().fold(0, |bits: $type, part| bits | part.0);
                bits.checked_add(1).map(Self).filter(|bound| *bound != Self::zero())
            }
            #[inline(always)]
            fn annotation_rank(&self) -> u64 { towards(<$type>::$infinity, self.0.abs_diff(<$type>::MIN) as u64) }
            #[cfg_attr(optimized, inline(always))]
            fn lane_times(&self, other: &Self) -> Option<Self> {
                if <$type>::MIN == 0 {
                    return Some(Self(self.0.saturating_add(other.0)));
                }
                let infinite = (*self == Self::zero()) | (*other == Self::zero());
                Some(Self(if infinite { <$type>::$infinity } else { self.0.wrapping_add(other.0) }))
            }
        });
    )*};
}
integers!(MinPlus, Min, MAX: u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
integers!(MaxPlus, Max, MIN: i8 i16 i32 i64 i128 isize);

macro_rules! floats {
    ($name:ident, $operator:ty, $infinity:ident: $($type:ty)*) => {$(
        tropical!($name<$type>, $operator, <$type>::$infinity, {
            const VECTORIZES: bool = true;
            #[inline(always)]
            fn times(&self, other: &Self) -> Option<Self> { Some(Self(self.0 + other.0)) }
            #[inline(always)]
            fn is_unordered(&self) -> bool { self.0.is_nan() }
            #[cfg_attr(optimized, inline(always))]
            fn annotation_rank(&self) -> u64 {
                // The bits of a float ascend with its size, after a sign bit.
                let bits = f64::from(self.0).to_bits();
                towards(<$type>::$infinity, if bits >> 63 == 0 { bits | 1 << 63 } else { !bits })
            }
            #[inline(always)]
            fn rounding_gap(&self, other: &Self) -> Option<f64> {
                Some((self.0 - other.0).abs().into())
            }
        });
    )*};
}
floats!(MinPlus, Min, INFINITY: f32 f64);
floats!(MaxPlus, Max, NEG_INFINITY: f32 f64);

impl<T: fmt::Display> fmt::Display for MinPlus<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T: fmt::Display> fmt::Display for MaxPlus<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
