//! Annotations that have been checked against the whole query.
//!
//! Whether a negative value is an error depends on the query as written. A local join sees only a
//! part of it, with messages in place of `Set`s, and would judge otherwise.

use ajar::{Max, Min, Operator, Semiring};
use serde::{Deserialize, Serialize};
use std::marker::PhantomData;

/// Computes as `K`, but is never negative or unordered.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Trusted<K>(pub K);

impl<K: Semiring> Semiring for Trusted<K> {
    const VECTORIZES: bool = K::VECTORIZES;

    #[inline(always)]
    fn zero() -> Self {
        Self(K::zero())
    }

    #[inline(always)]
    fn one() -> Self {
        Self(K::one())
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Option<Self> {
        self.0.plus(&other.0).map(Self)
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Option<Self> {
        self.0.times(&other.0).map(Self)
    }

    #[inline(always)]
    fn from_count(count: u64) -> Option<Self> {
        K::from_count(count).map(Self)
    }

    #[inline(always)]
    fn absorbs(&self) -> bool {
        self.0.absorbs()
    }

    #[inline(always)]
    fn is_same_annotation(&self, other: &Self) -> bool {
        self.0.is_same_annotation(&other.0)
    }
}

/// A user's operator, on trusted annotations.
pub struct Lifted<O>(PhantomData<O>);

macro_rules! lift {
    ($lifted:ty, $operator:ty $(, $parameter:ident)?) => {
        #[diagnostic::do_not_recommend]
        impl<K: Semiring $(, $parameter)?> Operator<Trusted<K>> for $lifted
        where
            $operator: Operator<K>,
        {
            #[inline(always)]
            fn combine(left: &Trusted<K>, right: &Trusted<K>) -> Option<Trusted<K>> {
                <$operator as Operator<K>>::combine(&left.0, &right.0).map(Trusted)
            }

            #[inline(always)]
            fn identity() -> Option<Trusted<K>> {
                <$operator as Operator<K>>::identity().map(Trusted)
            }

            #[inline(always)]
            fn absorbs(total: &Trusted<K>) -> bool {
                <$operator as Operator<K>>::absorbs(&total.0)
            }

            #[inline(always)]
            fn ones(count: u64) -> Option<Trusted<K>> {
                <$operator as Operator<K>>::ones(count).map(Trusted)
            }
        }
    };
}
lift!(Max, Max);
lift!(Min, Min);
lift!(Lifted<O>, O, O);

/// Raises `value` to each of `exponents` in turn, none of which is 0. `None` is an overflow.
pub fn power<K: Semiring>(value: K, exponents: &[usize]) -> Option<K> {
    exponents.iter().try_fold(value, |base, &exponent| {
        (0..exponent.ilog2()).rev().try_fold(base.clone(), |result, bit| {
            let square = result.times(&result)?;
            if exponent >> bit & 1 == 1 { square.times(&base) } else { Some(square) }
        })
    })
}
