//! Exact counts, for the terms of a query that are subtracted or divided.

use super::Semiring;

/// Far wider than a result, so that a term which is larger than the answer causes no overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed(8))]
pub struct Count(pub(crate) i128);

impl Count {
    /// The sum of so many ones, which must not be negative.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn ones<K: Semiring>(self) -> Option<K> {
        let count = self.0;
        if count >> 64 == 0 {
            return K::from_count(count as u64);
        }
        std::hint::cold_path();
        let (high, shift) = (K::from_count((count >> 64) as u64)?, K::from_count(1 << 32)?);
        high.times(&shift)?.times(&shift)?.plus(&K::from_count(count as u64)?)
    }
}

impl Semiring for Count {
    #[inline(always)]
    fn zero() -> Self {
        Self(0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self(1)
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Option<Self> {
        { self.0 }.checked_add(other.0).map(Self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn times(&self, other: &Self) -> Option<Self> {
        // One multiplication, where a checked one of 128 bits takes several.
        if let (Ok(left), Ok(right)) = (i64::try_from(self.0), i64::try_from(other.0)) {
            return Some(Self(i128::from(left) * i128::from(right)));
        }
        wide_product(self.0, other.0).map(Self)
    }

    #[inline(always)]
    fn is_same_annotation(&self, other: &Self) -> bool {
        self == other
    }

    #[inline(always)]
    fn from_count(count: u64) -> Option<Self> {
        Some(Self(count.into()))
    }
}

#[cold]
fn wide_product(left: i128, right: i128) -> Option<i128> {
    left.checked_mul(right)
}
