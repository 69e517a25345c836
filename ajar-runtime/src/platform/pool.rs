//! Each thread keeps the buffers of its finished queries, so a warm query allocates nothing.
//!
//! A request gets the oldest free buffer of its type. The same query therefore meets the same
//! buffers in the same roles each time, already as large as it needs them.

use super::{Budget, Reservation};
use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

pub trait Reusable: Any {
    fn new(reservation: Reservation) -> Self;

    /// Empties it, whatever state an error or a panic left it in.
    fn reset(&mut self);
}

type Slot = (TypeId, Option<Box<dyn Any>>);

thread_local! {
    static POOL: RefCell<Vec<Slot>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn empty_pool() {
    drop(POOL.try_with(RefCell::take));
}

/// A buffer on loan from the pool.
pub struct Scratch<T: Reusable> {
    item: Option<Box<T>>,
    slot: Option<usize>,
}

impl<T: Reusable> Scratch<T> {
    /// A query with a cap gets new buffers and frees them, so that its count is exact.
    #[inline(never)]
    pub fn take(budget: &Budget) -> Self {
        let (slot, used) = (!budget.is_capped()).then(|| lend(TypeId::of::<T>())).flatten().unzip();
        let mut item = match used.flatten().and_then(|used| used.downcast().ok()) {
            Some(item) => item,
            None => Box::new(T::new(budget.reservation())),
        };
        item.reset();
        Self { item: Some(item), slot }
    }
}

#[inline]
fn lend(kind: TypeId) -> Option<(usize, Option<Box<dyn Any>>)> {
    let find = |pool: &RefCell<Vec<Slot>>| {
        let mut pool = pool.borrow_mut();
        let free = pool.iter().position(|(stored, item)| *stored == kind && item.is_some());
        let slot = free.unwrap_or_else(|| {
            pool.push((kind, None));
            pool.len() - 1
        });
        (slot, pool[slot].1.take())
    };
    POOL.try_with(find).ok()
}

#[inline]
fn give_back(slot: usize, own: TypeId, item: Box<dyn Any>) {
    // What is displaced drops after the borrow, since an annotation's `drop` may run a query.
    let _displaced = POOL.try_with(|pool| match pool.borrow_mut().get_mut(slot) {
        Some((kind, place)) if *kind == own => place.replace(item),
        _ => Some(item),
    });
}

impl<T: Reusable> Drop for Scratch<T> {
    fn drop(&mut self) {
        if let Some((slot, item)) = self.slot.zip(self.item.take()) {
            give_back(slot, TypeId::of::<T>(), item);
        }
    }
}

impl<T: Reusable> Deref for Scratch<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.item.as_ref().expect("held until dropped")
    }
}

impl<T: Reusable> DerefMut for Scratch<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.item.as_mut().expect("held until dropped")
    }
}
