//! Functions that compute nothing, and turn a mistake in types into one error in plain words.
//!
//! Each trait hands its type on through a parameter, `Checked`, that only the matching impl infers.
//! After a mistake that type stays unknown, and the compiler reports nothing about code that uses
//! it. The compiler would take a lone impl without testing its bounds, so some have a rival that
//! never applies.

use crate::relation::snapshot::Stored;
use crate::semiring::operator::Operator;
use crate::semiring::{Semiring, Unit};
use std::convert::Infallible;
use std::marker::PhantomData;

/// No type has this trait.
pub trait Never {
    fn absurd() -> !;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot annotate the rows of a query",
    label = "`{Self}` is not a `Semiring`",
    note = "use an integer, a float, `bool`, `MinPlus`, `MaxPlus`, `Wrapping`, `Modular` or \
            `LogProb`, or a tuple or array of those, or implement `Semiring`; `relation.keys()` \
            leaves the annotations out, and `as` names them for `if`, `let` and `weight`"
)]
pub trait Annotates<Checked>: Sized {
    fn cast(stored: Stored<'_, Self>) -> Stored<'_, Checked>;
}

#[diagnostic::on_unimplemented(
    message = "this relation's annotations are `{Self}`, but the query's are `{K}`",
    label = "annotated with `{Self}`",
    note = "all annotated relations, the weights and the result have one semiring; \
            `relation.map(…)` converts one"
)]
pub trait SameSemiring<K, Checked>: Sized {
    fn cast(stored: Stored<'_, Self>) -> Stored<'_, Checked>;
}

#[diagnostic::on_unimplemented(
    message = "this atom has a quantified attribute, so it must be a `Set`",
    label = "a `Relation` with annotations of type `{Self}`",
    note = "`exists` and `forall` only ask whether rows are there; `relation.keys()` gives the set"
)]
pub trait Unannotated<Checked>: Sized {
    fn cast(stored: Stored<'_, Self>) -> Stored<'_, Checked>;
}

macro_rules! unchanged {
    ($([$($generics:tt)*] $name:path => $type:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $name for $type {
            #[inline(always)]
            fn cast(stored: Stored<'_, Self>) -> Stored<'_, Self> {
                stored
            }
        }
    )*};
}
unchanged! {
    [K: Semiring] Annotates<K> => K;
    [] Annotates<Unit> => Unit;
    [K: Semiring] SameSemiring<K, K> => K;
    [K] SameSemiring<K, Unit> => Unit;
    [] Unannotated<Unit> => Unit;
}

#[diagnostic::do_not_recommend]
impl<V: Never> Annotates<Infallible> for V {
    fn cast(_: Stored<'_, V>) -> Stored<'_, Infallible> {
        V::absurd()
    }
}

/// It is implemented for the annotation, so that the compiler waits until it knows that type.
#[diagnostic::on_unimplemented(
    message = "annotations of type `{Self}` have no operator `{O}`",
    label = "not available for `{Self}`",
    note = "every semiring has `sum`; numbers and `bool` also have `max` and `min`, `MinPlus` has \
            `min`, and `MaxPlus` and `LogProb` have `max`; in a tuple, `sum` a `MinPlus` or \
            `MaxPlus` part",
    note = "an operator or semiring of your own needs `impl Operator<{Self}> for {O}`, and \
            generic code needs `where {O}: Operator<{Self}>`"
)]
pub trait HasOperator<O, Checked> {}

#[diagnostic::do_not_recommend]
impl<K: Semiring, O: Operator<K>> HasOperator<O, O> for K {}

#[diagnostic::do_not_recommend]
impl<K, O: Never> HasOperator<O, Infallible> for K {}

#[inline(always)]
pub fn over<V: Annotates<K>, K>() -> PhantomData<K> {
    PhantomData
}

#[inline(always)]
pub fn require_annotations<V: Annotates<W>, W>(stored: Stored<'_, V>) -> Stored<'_, W> {
    V::cast(stored)
}

#[inline(always)]
pub fn require_semiring<K, V: SameSemiring<K, W>, W>(
    _: PhantomData<K>,
    stored: Stored<'_, V>,
) -> Stored<'_, W> {
    V::cast(stored)
}

#[inline(always)]
pub fn require_set<V: Unannotated<W>, W>(stored: Stored<'_, V>) -> Stored<'_, W> {
    V::cast(stored)
}

#[inline(always)]
pub fn operator<O, K: HasOperator<O, P>, P>(_: PhantomData<K>) -> PhantomData<P> {
    PhantomData
}

/// Gives a filter its type.
#[inline(always)]
pub fn holds(condition: impl FnOnce() -> bool) -> bool {
    condition()
}
