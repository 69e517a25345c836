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
    slot: usize,
}

/// The slot of a buffer that is freed after use.
const NO_SLOT: usize = usize::MAX;

impl<T: Reusable> Scratch<T> {
    /// A query with a cap gets new buffers and frees them, so that its count is exact.
    #[inline(never)]
    pub fn take(budget: &Budget) -> Self {
        let mut slot = NO_SLOT;
        let used = if budget.is_capped() { None } else { lend(TypeId::of::<T>(), &mut slot) };
        let mut item = match used.and_then(|used| used.downcast().ok()) {
            Some(item) => item,
            None => Box::new(T::new(budget.reservation())),
        };
        item.reset();
        Self { item: Some(item), slot }
    }
}

/// Sets `slot` to a free one for this `kind`, and gives its buffer unless it is new.
#[inline(never)]
fn lend(kind: TypeId, slot: &mut usize) -> Option<Box<dyn Any>> {
    let find = |pool: &RefCell<Vec<Slot>>| {
        let mut pool = pool.borrow_mut();
        let free = pool.iter().position(|(stored, item)| *stored == kind && item.is_some());
        *slot = free.unwrap_or_else(|| add_slot(&mut pool, kind));
        pool[*slot].1.take()
    };
    POOL.try_with(find).ok()?
}

#[cold]
fn add_slot(pool: &mut Vec<Slot>, kind: TypeId) -> usize {
    pool.push((kind, None));
    pool.len() - 1
}

#[inline(never)]
fn give_back(slot: usize, own: TypeId, item: Box<dyn Any>) {
    // What is displaced drops after the borrow, since an annotation's `drop` may run a query.
    let _displaced = POOL.try_with(|pool| match pool.borrow_mut().get_mut(slot) {
        Some((kind, place)) if *kind == own => place.replace(item),
        _ => Some(item),
    });
}

impl<T: Reusable> Drop for Scratch<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(item) = self.item.take() {
            give_back(self.slot, TypeId::of::<T>(), item);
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
