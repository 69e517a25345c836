//! The running value of one aggregation. Absence is the zero, so it also knows whether any row came.

use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use std::marker::PhantomData;

pub struct Total<K, O> {
    value: K,
    any: bool,
    operator: PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Total<K, O> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self { value: O::identity().unwrap_or_else(K::zero), any: false, operator: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn of(value: K) -> Self {
        Self { value, any: true, operator: PhantomData }
    }

    /// The total of `count` rows that are each one.
    #[inline(always)]
    pub fn ones(count: u64) -> Result<Self, Fault> {
        let value = O::ones(count).ok_or(Fault::Overflow)?;
        Ok(Self { value, any: count > 0, operator: PhantomData })
    }

    #[inline(always)]
    pub fn add(&mut self, value: K) -> Result<(), Fault> {
        self.merge(Self::of(value))
    }

    /// Adds an inner total, with no branch on whether it is empty.
    #[inline(always)]
    pub fn merge(&mut self, other: Self) -> Result<(), Fault> {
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

    #[inline(always)]
    pub fn finish(self) -> Option<K> {
        if self.any { Some(self.value) } else { None }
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

    #[inline(always)]
    pub fn add(&mut self, value: K) -> Result<(), Fault> {
        self.product = self.product.as_ref().and_then(|product| product.times(&value));
        self.seen += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn seen(&self) -> usize {
        self.seen
    }

    #[inline(always)]
    pub fn finish(self, domain_size: usize) -> Result<Option<K>, Fault> {
        if self.seen < domain_size {
            Ok(None)
        } else {
            self.product.ok_or(Fault::Overflow).map(Some)
        }
    }
}
