//! The running value of one aggregation. Absence is the zero, so it also knows whether any row came.

use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::semiring::running::{self, has_extra};
use std::marker::PhantomData;

pub struct Total<K, O> {
    value: K,
    /// See `running`.
    extra: f64,
    any: bool,
    operator: PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Total<K, O> {
    #[inline(always)]
    pub fn empty() -> Self {
        let value = O::identity().unwrap_or_else(K::zero);
        Self { value, extra: 0.0, any: false, operator: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn of(value: K) -> Self {
        let extra = if const { has_extra::<K, O>() } { running::extra_of(&value) } else { 0.0 };
        Self { value, extra, any: true, operator: PhantomData }
    }

    /// The total of `count` rows that are each one.
    #[inline(always)]
    pub fn ones(count: u64) -> Result<Self, Fault> {
        let value = O::ones(count).ok_or(Fault::Overflow)?;
        Ok(Self { any: count > 0, ..Self::of(value) })
    }

    #[inline(always)]
    pub fn add(&mut self, value: K) -> Result<(), Fault> {
        self.merge(Self::of(value))
    }

    /// Adds an inner total, with no branch on whether it is empty.
    #[cfg_attr(optimized, inline(always))]
    pub fn merge(&mut self, other: Self) -> Result<(), Fault> {
        if const { has_extra::<K, O>() } {
            self.any |= other.any;
            running::add(&mut self.value, &mut self.extra, other.into_value());
            return Ok(());
        }
        if O::identity().is_some() || (self.any && other.any) {
            self.value = O::combine(&self.value, &other.value).ok_or(Fault::Overflow)?;
        } else if other.any {
            self.value = other.value;
        }
        self.any |= other.any;
        Ok(())
    }

    /// Whether the remaining rows cannot matter.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        O::absorbs(&self.value) && self.any
    }

    /// Whether a single row that is one would settle it.
    #[inline(always)]
    pub fn is_settled_by_one() -> bool {
        O::absorbs(&K::one())
    }

    /// The total of the rows that have come, of which there must be some.
    #[inline(always)]
    pub(crate) fn so_far(&self) -> K {
        Self { value: self.value.clone(), ..*self }.into_value()
    }

    #[cfg_attr(optimized, inline(always))]
    fn into_value(self) -> K {
        if const { has_extra::<K, O>() } {
            running::finish(self.value, self.extra)
        } else {
            self.value
        }
    }

    #[inline(always)]
    pub fn finish(self) -> Option<K> {
        if self.any { Some(self.into_value()) } else { None }
    }
}

/// An `argmax` or `argmin`: the best value so far, and the least key that gave it.
pub struct BestOf<K, O>(Option<(K, u32)>, PhantomData<fn() -> O>);

impl<K: Semiring + PartialEq, O: Operator<K>> BestOf<K, O> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self(None, PhantomData)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn offer(&mut self, key: u32, value: K) -> Result<(), Fault> {
        let Some((best, witness)) = &mut self.0 else {
            self.0 = Some((value, key));
            return Ok(());
        };
        let better = O::combine(best, &value).ok_or(Fault::Overflow)?;
        let wins = (better != *best) | ((value == *best) & (key < *witness));
        *witness = std::hint::select_unpredictable(wins, key, *witness);
        *best = better;
        Ok(())
    }

    /// True if `offer` would change nothing. A value that overflows is left for `offer` to meet.
    #[cfg_attr(optimized, inline(always))]
    pub fn beats(&self, key: u32, value: impl FnOnce() -> Result<K, Fault>) -> bool {
        let Some((best, witness)) = &self.0 else { return false };
        value().is_ok_and(|value| {
            let stays = O::combine(best, &value).is_some_and(|better| better == *best);
            stays & ((value != *best) | (key > *witness))
        })
    }

    #[inline(always)]
    pub fn finish(self) -> Option<(K, u32)> {
        self.0
    }
}

/// A `prod`: present only if every value of the domain came.
pub struct DomainProduct<K> {
    /// `None` after an overflow, which is an error only if the group turns out to be present.
    product: Option<K>,
    seen: usize,
}

impl<K: Semiring> DomainProduct<K> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self { product: Some(K::one()), seen: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, value: K) -> Result<(), Fault> {
        self.product = self.product.as_ref().and_then(|product| product.times(&value));
        self.seen += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn seen(&self) -> usize {
        self.seen
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn finish(self, domain_size: usize) -> Result<Option<K>, Fault> {
        if self.seen < domain_size {
            Ok(None)
        } else {
            self.product.ok_or(Fault::Overflow).map(Some)
        }
    }
}
