//! Partial results of `prod` and `forall`.
//!
//! A group is present only if every value of the domain is, and those may lie on several workers.
//! So each worker multiplies the values that it has, and counts them.

use ajar::Semiring;
use serde::{Deserialize, Serialize};

/// `plus` joins two parts of a group. A product has one annotated factor, so `times` only ever
/// meets the ones of `Set`s, and that is all that it needs to distribute for.
#[derive(Clone, Serialize, Deserialize)]
pub struct Tally<K> {
    /// `None` after an overflow, which is an error only if the group turns out to be present.
    pub product: Option<K>,
    pub count: u64,
}

impl<K: Semiring> Tally<K> {
    pub fn of(product: Option<K>) -> Self {
        Self { product, count: 1 }
    }

    fn multiplied(&self, other: &Self, count: Option<u64>) -> Option<Self> {
        let factors = self.product.as_ref().zip(other.product.as_ref());
        Some(Self { product: factors.and_then(|(left, right)| left.times(right)), count: count? })
    }
}

impl<K: Semiring> Semiring for Tally<K> {
    fn zero() -> Self {
        Self { product: Some(K::one()), count: 0 }
    }

    fn one() -> Self {
        Self::of(Some(K::one()))
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        self.multiplied(other, self.count.checked_add(other.count))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        self.multiplied(other, self.count.checked_mul(other.count))
    }

    fn from_count(count: u64) -> Option<Self> {
        Some(Self { product: Some(K::one()), count })
    }
}
