//! Rust's own numbers and `bool` as semirings.

use super::operator::{Max, Min, selection};
use super::{Arithmetic, Semiring};
use std::num::Wrapping;

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Semiring for $type {
            #[inline(always)]
            fn zero() -> Self { 0 }
            #[inline(always)]
            fn one() -> Self { 1 }
            #[inline(always)]
            fn plus(&self, other: &Self) -> Option<Self> { self.checked_add(*other) }
            #[inline(always)]
            fn times(&self, other: &Self) -> Option<Self> { self.checked_mul(*other) }
            #[inline(always)]
            fn from_count(count: u64) -> Option<Self> { count.try_into().ok() }
            #[inline(always)]
            fn is_same_annotation(&self, other: &Self) -> bool { self == other }
            #[inline(always)]
            fn is_negative(&self) -> bool { *self < Self::zero() }
            const HAS_NEGATIVES: bool = <$type>::MIN != 0;
            #[inline(always)]
            fn is_lesser_annotation(&self, other: &Self) -> bool { self < other }

            const LANE_ARITHMETIC: Arithmetic = Arithmetic::Checked;
            #[inline(always)]
            fn or_magnitude(&self, cell: &Self) -> Self {
                self | if *cell < Self::zero() { !cell } else { *cell }
            }
            #[inline(always)]
            fn magnitude_bound(parts: &[Self]) -> Option<Self> {
                // `!cell` is one less than the size of a negative cell.
                parts.iter().fold(0, |bits: Self, part| bits | part).checked_add(1)
            }
            #[inline(always)]
            fn lane_times(&self, other: &Self) -> Option<Self> { Some(self.wrapping_mul(*other)) }
            #[inline(always)]
            fn lane_plus_product(&self, left: &Self, right: &Self) -> Option<Self> {
                Some(self.wrapping_add(left.wrapping_mul(*right)))
            }
        }
        selection!(Max, $type, >, <$type>::MIN);
        selection!(Min, $type, <, <$type>::MAX);

        impl Semiring for Wrapping<$type> {
            #[inline(always)]
            fn zero() -> Self { Self(0) }
            #[inline(always)]
            fn one() -> Self { Self(1) }
            #[inline(always)]
            fn plus(&self, other: &Self) -> Option<Self> { Some(self + other) }
            #[inline(always)]
            fn times(&self, other: &Self) -> Option<Self> { Some(self * other) }
            #[inline(always)]
            fn is_same_annotation(&self, other: &Self) -> bool { self == other }
            #[inline(always)]
            fn from_count(count: u64) -> Option<Self> { Some(Self(count as $type)) }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Whether the vector loops run where a fused multiply-add is one instruction.
const FUSES: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));

macro_rules! floats {
    ($($type:ty: $arithmetic:ident),*) => {$(
        impl Semiring for $type {
            const VECTORIZES: bool = true;
            #[inline(always)]
            fn zero() -> Self { 0.0 }
            #[inline(always)]
            fn one() -> Self { 1.0 }
            #[inline(always)]
            fn plus(&self, other: &Self) -> Option<Self> { Some(self + other) }
            #[inline(always)]
            fn times(&self, other: &Self) -> Option<Self> { Some(self * other) }
            #[inline(always)]
            fn from_count(count: u64) -> Option<Self> { Some(count as $type) }
            #[inline(always)]
            fn is_negative(&self) -> bool { *self < 0.0 }
            const HAS_NEGATIVES: bool = true;
            #[inline(always)]
            fn is_lesser_annotation(&self, other: &Self) -> bool { self < other }
            #[inline(always)]
            fn is_same_annotation(&self, other: &Self) -> bool { self.to_bits() == other.to_bits() }
            #[inline(always)]
            fn is_unordered(&self) -> bool { self.is_nan() }

            const LANE_ARITHMETIC: Arithmetic = Arithmetic::$arithmetic;
            #[inline(always)]
            fn lane_plus_product(&self, left: &Self, right: &Self) -> Option<Self> {
                Some(if FUSES { left.mul_add(*right, *self) } else { self + left * right })
            }
        }
        selection!(Max, $type, >, <$type>::NEG_INFINITY);
        selection!(Min, $type, <, <$type>::INFINITY);
    )*};
}
floats!(f32: Single, f64: Double);

impl Semiring for bool {
    #[inline(always)]
    fn zero() -> Self {
        false
    }

    #[inline(always)]
    fn one() -> Self {
        true
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Option<Self> {
        Some(self | other)
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Option<Self> {
        Some(self & other)
    }

    #[inline(always)]
    fn from_count(count: u64) -> Option<Self> {
        Some(count > 0)
    }

    #[inline(always)]
    fn is_same_annotation(&self, other: &Self) -> bool {
        self == other
    }

    #[inline(always)]
    fn absorbs(&self) -> bool {
        *self
    }
}
selection!(Max, bool, >, false, true);
selection!(Min, bool, <, true, false);
