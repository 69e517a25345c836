//! Counts the bytes that a query's buffers hold, and makes a refused allocation an error.

use super::prefer_huge_pages;
use crate::error::Fault;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A vector jumps to its likely length once it is this fraction of it, which bounds a wrong guess.
const LEAP: usize = 16;

/// Room for so many items is taken as any small allocation is, which is quicker than asking first.
const FEW_ITEMS: usize = 64;

/// The bytes that a query may still take, if it has a cap.
#[derive(Clone, Debug, Default)]
pub struct Budget(Option<Arc<AtomicUsize>>);

impl Budget {
    pub const UNLIMITED: Self = Self(None);

    pub fn capped(bytes: usize) -> Self {
        Self(Some(Arc::new(AtomicUsize::new(bytes))))
    }

    #[inline(always)]
    pub(crate) fn is_capped(&self) -> bool {
        self.0.is_some()
    }

    #[inline(always)]
    pub(crate) fn reservation(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0, likely: 0 }
    }
}

/// One buffer's share of a budget, returned when it drops.
#[derive(Debug)]
pub struct Reservation {
    budget: Budget,
    bytes: usize,
    /// A length that the buffer's vectors may well reach.
    likely: usize,
}

impl Reservation {
    /// Spares most of the copying of growth, unless a cap should only see what is needed.
    #[inline(always)]
    pub(crate) fn expecting(mut self, length: usize) -> Self {
        self.likely = if self.budget.is_capped() { 0 } else { length };
        self
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn push<T>(&mut self, vector: &mut Vec<T>, item: T) -> Result<(), Fault> {
        if vector.len() == vector.capacity() {
            self.grow(vector, 1)?;
        }
        vector.push(item);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn reserve<T>(&mut self, vector: &mut Vec<T>, more: usize) -> Result<(), Fault> {
        if vector.capacity() - vector.len() < more { self.grow(vector, more) } else { Ok(()) }
    }

    /// Lengthens `vector` to at least `length` with copies of `filler`.
    pub(crate) fn lengthen<T: Clone>(
        &mut self,
        vector: &mut Vec<T>,
        length: usize,
        filler: T,
    ) -> Result<(), Fault> {
        if length > vector.len() {
            self.reserve(vector, length - vector.len())?;
            vector.resize(length, filler);
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow<T>(&mut self, vector: &mut Vec<T>, more: usize) -> Result<(), Fault> {
        let capacity = vector.len().saturating_add(more).max(2 * vector.capacity()).max(4);
        if vector.capacity() == 0 && capacity <= FEW_ITEMS && !self.budget.is_capped() {
            *vector = Vec::with_capacity(capacity);
            return Ok(());
        }
        self.take((capacity - vector.capacity()).saturating_mul(size_of::<T>()))?;
        // An empty vector has nothing to copy, and often asks for just what it will need.
        let leaps = !vector.is_empty() && (self.likely / LEAP..self.likely).contains(&capacity);
        let mut grow_to = |capacity: usize| vector.try_reserve_exact(capacity - vector.len());
        if !(leaps && grow_to(self.likely).is_ok()) {
            grow_to(capacity).map_err(|_| Fault::AllocationFailed)?;
        }
        prefer_huge_pages(vector);
        Ok(())
    }

    pub(crate) fn take(&mut self, bytes: usize) -> Result<(), Fault> {
        if let Some(left) = &self.budget.0 {
            left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(bytes))
                .map_err(|_| Fault::OverCap)?;
            self.bytes += bytes;
        }
        Ok(())
    }
}

impl Drop for Reservation {
    #[cfg_attr(optimized, inline(always))]
    fn drop(&mut self) {
        if let Some(left) = &self.budget.0 {
            left.fetch_add(self.bytes, Relaxed);
        }
    }
}
