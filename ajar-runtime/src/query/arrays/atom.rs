//! What may stand in an atom: a relation, a set or an array, behind any references and pointers.

use super::nested::Nested;
use super::{Behind, Itself};
use crate::kernel::strided::Array;
use crate::key::Tuple;
use crate::query::bind::Source;
use crate::relation::lent::Lent;
use crate::relation::snapshot::Stored;
use crate::relation::{Relation, Set};
use crate::semiring::Unit;
use std::borrow::Cow;
use std::ops::Deref;

/// The rows of an atom with `N` terms.
pub trait Atom<const N: usize> {
    type Value: Clone;
    type Source<'a>: Source<Value = Self::Value>
    where
        Self: 'a;

    /// It has no trie of its own, so index loops are the better way at any size.
    const IS_ARRAY: bool = false;

    /// Its rows in a trie.
    fn source(&self) -> Self::Source<'_>;

    /// Its cells, if it has every index and they lie in one slice.
    #[inline(always)]
    fn array(&self) -> Option<Array<&[Self::Value], N>> {
        None
    }

    /// The rows behind `array`, if they remember which of their annotations some queries refuse.
    #[inline(always)]
    fn stored(&self) -> Option<Stored<'_, Self::Value>> {
        None
    }
}

impl<T: Tuple, K: Clone, const N: usize> Atom<N> for Relation<T, K> {
    type Value = K;
    type Source<'a>
        = &'a Self
    where
        Self: 'a;

    #[inline(always)]
    fn source(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn array(&self) -> Option<Array<&[K], N>> {
        let (shape, stored) = self.as_array()?;
        Some(Array::row_major(stored.values, shape))
    }

    #[inline(always)]
    fn stored(&self) -> Option<Stored<'_, K>> {
        Some(self.as_array::<N>()?.1)
    }
}

impl<T: Tuple, const N: usize> Atom<N> for Set<T> {
    type Value = Unit;
    type Source<'a>
        = &'a Self
    where
        Self: 'a;

    #[inline(always)]
    fn source(&self) -> &Self {
        self
    }
}

impl<T, const N: usize> Atom<N> for [T]
where
    Self: Nested<N>,
{
    type Value = <Self as Nested<N>>::Cell;
    type Source<'a>
        = Lent<'a, <Self as Nested<N>>::Row, Self::Value>
    where
        Self: 'a;
    const IS_ARRAY: bool = true;

    #[inline]
    fn source(&self) -> Self::Source<'_> {
        Lent::dense(&Self::laid_out((), self.len()).shape, Cow::Borrowed(self.flat()))
    }

    #[inline(always)]
    fn array(&self) -> Option<Array<&[Self::Value], N>> {
        Some(Self::laid_out(self.flat(), self.len()))
    }
}

impl<T, const LENGTH: usize, const N: usize> Atom<N> for [T; LENGTH]
where
    [T]: Atom<N>,
{
    type Value = <[T] as Atom<N>>::Value;
    type Source<'a>
        = <[T] as Atom<N>>::Source<'a>
    where
        Self: 'a;
    const IS_ARRAY: bool = true;

    #[inline]
    fn source(&self) -> Self::Source<'_> {
        self[..].source()
    }

    #[inline(always)]
    fn array(&self) -> Option<Array<&[Self::Value], N>> {
        self[..].array()
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a relation, nor an array of {N} dimension(s)",
    label = "an atom needs a `Relation`, a `Set` or an array, or a reference or pointer to one",
    note = "a slice, `Vec` or array has one column, its index, and one more for each fixed-size \
            array inside it, as in `Vec<[f64; 4]>`",
    note = "for rows of keys, collect them first, as in \
            `let edges: Set<(u32, u32)> = pairs.iter().copied().collect();`, or write `for P in pairs`"
)]
pub trait LeadsToAtom<const N: usize, Route> {
    type Atom: Atom<N> + ?Sized;
    fn atom(&self) -> &Self::Atom;
}

#[diagnostic::do_not_recommend]
impl<P: Deref<Target: LeadsToAtom<N, R>>, R, const N: usize> LeadsToAtom<N, Behind<R>> for P {
    type Atom = <P::Target as LeadsToAtom<N, R>>::Atom;

    #[inline(always)]
    fn atom(&self) -> &Self::Atom {
        (**self).atom()
    }
}

macro_rules! atoms {
    ($($(#[$condition:meta])? [$($generics:tt)*] $type:ty;)*) => {$(
        $(#[$condition])?
        #[diagnostic::do_not_recommend]
        impl<$($generics)*, const N: usize> LeadsToAtom<N, Itself> for $type
        where
            Self: Atom<N>,
        {
            type Atom = Self;

            #[inline(always)]
            fn atom(&self) -> &Self {
                self
            }
        }
    )*};
}
atoms! {
    [T: Tuple, K] Relation<T, K>;
    [T: Tuple] Set<T>;
    [T] [T];
    [T, const LENGTH: usize] [T; LENGTH];
    #[cfg(feature = "ndarray")]
    [K, D] ndarray::ArrayRef<K, D>;
    #[cfg(feature = "sprs")]
    [K, I: sprs::SpIndex, P: sprs::SpIndex, A: Deref<Target = [P]>, B: Deref<Target = [I]>, C: Deref<Target = [K]>]
        sprs::CsMatBase<K, I, A, B, C, P>;
    #[cfg(feature = "sprs")]
    [K, I: sprs::SpIndex, A: Deref<Target = [I]>, B: Deref<Target = [K]>]
        sprs::CsVecBase<A, B, K, I>;
}

#[inline]
pub fn atom<const N: usize, P: LeadsToAtom<N, R> + ?Sized, R>(operand: &P) -> &P::Atom {
    operand.atom()
}

#[inline]
pub fn source<const N: usize, A: Atom<N> + ?Sized>(atom: &A) -> A::Source<'_> {
    atom.source()
}
