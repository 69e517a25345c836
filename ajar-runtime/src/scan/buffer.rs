//! A list whose memory comes from the thread's pool, and counts against the query's budget.

use crate::error::Fault;
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use std::ops::{Deref, DerefMut};

struct Pooled<T> {
    items: Vec<T>,
    reservation: Reservation,
}

impl<T: 'static> Reusable for Pooled<T> {
    fn new(reservation: Reservation) -> Self {
        Self { items: Vec::new(), reservation }
    }

    fn reset(&mut self) {
        self.items.clear();
    }
}

pub struct Buffer<T: 'static>(Scratch<Pooled<T>>);

impl<T: Clone> Buffer<T> {
    pub fn new(budget: &Budget) -> Self {
        Self(Scratch::take(budget))
    }

    pub fn filled(budget: &Budget, length: usize, filler: T) -> Result<Self, Fault> {
        let mut buffer = Self::new(budget);
        buffer.lengthen(length, filler).map(|()| buffer)
    }

    pub fn lengthen(&mut self, length: usize, filler: T) -> Result<(), Fault> {
        let Pooled { items, reservation } = &mut *self.0;
        reservation.lengthen(items, length, filler)
    }

    pub fn append(&mut self, more: &[T]) -> Result<(), Fault> {
        let Pooled { items, reservation } = &mut *self.0;
        reservation.reserve(items, more.len()).map(|()| items.extend_from_slice(more))
    }

    pub fn extend(&mut self, more: impl ExactSizeIterator<Item = T>) -> Result<(), Fault> {
        let Pooled { items, reservation } = &mut *self.0;
        reservation.reserve(items, more.len()).map(|()| items.extend(more))
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.items.truncate(length);
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0.items
    }
}
