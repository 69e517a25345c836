//! Gives the caller's expressions the types of their attributes. An attribute's type is held in a
//! `PhantomData`, so that it is known before any relation has a column of it.
//!
//! As in `bind/typing.rs`, a parameter `Checked` keeps one mistake from causing further errors.

use crate::key::{Key, Tuple};
use crate::query::bind::{Column, Never, SameType};
use crate::relation::Relation;
use crate::relation::lent::Lent;
use crate::relation::snapshot::Stored;
use crate::semiring::Semiring;
use std::convert::Infallible;
use std::marker::PhantomData;
use std::ops::{Deref, RangeBounds};

/// A closure can have an attribute, such as `#[inline]`, only as an argument.
#[inline(always)]
pub fn closure<F>(closure: F) -> F {
    closure
}

#[inline(always)]
pub fn typed<T>(_: PhantomData<T>, value: &T) -> &T {
    value
}

#[inline(always)]
pub fn marker<T>(_: T) -> PhantomData<T> {
    PhantomData
}

#[inline(always)]
pub fn marked<T>(_: PhantomData<T>, value: T) -> T {
    value
}

#[cfg_attr(optimized, inline(always))]
pub fn row<T>(rows: &[T], position: usize) -> Option<&T> {
    let row = rows.get(position);
    if row.is_none() {
        std::hint::cold_path();
    }
    row
}

/// A value for code that only settles types and never runs.
pub fn imagined<'a, T>(_: PhantomData<T>) -> &'a T {
    unreachable!("this stands behind `if false`")
}

#[inline(always)]
pub fn has_column<A, B: SameType<A>>(_: PhantomData<A>, _: Column<'_, B>) {}

#[inline(always)]
pub fn has_values<A, R: Iterator<Item: SameType<A>>>(_: PhantomData<A>, _: &R) {}

#[inline(always)]
pub fn is_within<T: Ord>(range: &(impl RangeBounds<T> + Iterator<Item = T>), value: &T) -> bool {
    range.contains(value)
}

#[diagnostic::on_unimplemented(
    message = "this `let` gives `{Self}`, which cannot be an attribute",
    label = "not `Ord + Clone + Debug + Send + Sync`",
    note = "attributes are keys that rows are grouped and joined by; use a float directly in \
            `weight` or `if`, or round it to an integer"
)]
pub trait IsKey<Checked> {
    fn cast(self) -> Checked;
}

#[diagnostic::do_not_recommend]
impl<T: Key> IsKey<T> for T {
    #[inline(always)]
    fn cast(self) -> T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T: Never> IsKey<Infallible> for T {
    fn cast(self) -> Infallible {
        T::absurd()
    }
}

/// The value of a `let`.
#[inline(always)]
pub fn define<T: IsKey<Checked>, Checked>(value: impl FnOnce() -> T) -> Checked {
    value().cast()
}

/// Whether a `let` gives the value that its attribute already has.
#[inline(always)]
pub fn agrees<T: Key>(computed: Option<T>, known: &T) -> bool {
    computed.is_some_and(|computed| computed.cmp(known).is_eq())
}

/// Gives a weight its type.
#[inline(always)]
pub fn weigh<K>(_: PhantomData<K>, weight: impl FnOnce() -> K) -> K {
    weight()
}

/// Where a guard fails, its filter drops the assignment, so any value will do.
#[inline(always)]
pub fn guarded<K: Semiring>(guards_hold: bool, weight: impl FnOnce() -> K) -> K {
    if guards_hold { weight() } else { K::zero() }
}

#[diagnostic::on_unimplemented(
    message = "`as` names an annotation, and `{Self}` has none",
    label = "not a `Relation`",
    note = "a `Set` already counts as one: remove the `as`, and write 1 for the name"
)]
pub trait Annotated<V, Checked> {
    fn cast(stored: Stored<'_, V>) -> Stored<'_, Checked>;
}

#[diagnostic::do_not_recommend]
impl<T: Tuple, K> Annotated<K, K> for Relation<T, K> {
    #[inline(always)]
    fn cast(stored: Stored<'_, K>) -> Stored<'_, K> {
        stored
    }
}

#[diagnostic::do_not_recommend]
impl<T: Tuple, K: Clone> Annotated<K, K> for Lent<'_, T, K> {
    #[inline(always)]
    fn cast(stored: Stored<'_, K>) -> Stored<'_, K> {
        stored
    }
}

#[diagnostic::do_not_recommend]
impl<V, Checked, P: Deref<Target: Annotated<V, Checked>>> Annotated<V, Checked> for P {
    #[inline(always)]
    fn cast(stored: Stored<'_, V>) -> Stored<'_, Checked> {
        P::Target::cast(stored)
    }
}

#[inline(always)]
pub fn require_relation<'a, S: Annotated<V, W>, V, W>(
    _: &S,
    stored: Stored<'a, V>,
) -> Stored<'a, W> {
    S::cast(stored)
}
