//! Integers of any size as annotations. They never overflow.

use crate::{Max, Min, Operator, Semiring};
use num_bigint::{BigInt, BigUint};

macro_rules! big_integers {
    ($($type:ty)*) => {$(
        impl Semiring for $type {
            fn zero() -> Self { Self::ZERO }
            fn one() -> Self { Self::from(1u8) }
            fn plus(&self, other: &Self) -> Option<Self> { Some(self + other) }
            fn times(&self, other: &Self) -> Option<Self> { Some(self * other) }
            fn from_count(count: u64) -> Option<Self> { Some(count.into()) }
            fn is_negative(&self) -> bool { *self < Self::ZERO }
            const HAS_NEGATIVES: bool = true;
        }

        impl Operator<$type> for Max {
            fn combine(left: &$type, right: &$type) -> Option<$type> {
                Some(left.max(right).clone())
            }
        }

        impl Operator<$type> for Min {
            fn combine(left: &$type, right: &$type) -> Option<$type> {
                Some(left.min(right).clone())
            }
        }
    )*};
}
big_integers!(BigInt BigUint);
