//! Integers modulo a constant.

use super::Semiring;
use std::fmt;

/// An integer modulo `M`, for counts too large to hold. It never overflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modular<const M: u64>(u64);

impl<const M: u64> Modular<M> {
    /// The residue of `value`.
    #[inline]
    pub const fn new(value: u64) -> Self {
        const { assert!(M > 0, "the modulus must be positive") };
        Self(value % M)
    }

    /// The representative in `0..M`.
    #[inline]
    pub const fn get(self) -> u64 {
        self.0
    }
}

impl<const M: u64> Semiring for Modular<M> {
    #[inline]
    fn zero() -> Self {
        Self::new(0)
    }

    #[inline]
    fn one() -> Self {
        Self::new(1)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Option<Self> {
        let room = M - other.0;
        Some(Self(if self.0 >= room { self.0 - room } else { self.0 + other.0 }))
    }

    #[inline]
    fn times(&self, other: &Self) -> Option<Self> {
        // A 64-bit remainder by a constant is a multiplication; a 128-bit one is a call.
        Some(Self(if M <= 1 << 32 {
            self.0 * other.0 % M
        } else {
            (u128::from(self.0) * u128::from(other.0) % u128::from(M)) as u64
        }))
    }

    #[inline(always)]
    fn is_same_annotation(&self, other: &Self) -> bool {
        self == other
    }

    #[inline]
    fn from_count(count: u64) -> Option<Self> {
        Some(Self::new(count))
    }
}

impl<const M: u64> fmt::Display for Modular<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
