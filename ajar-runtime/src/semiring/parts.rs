//! Tuples and arrays of semirings, which compute part by part. One pass then gives several aggregates.

use super::Semiring;
use seq_macro::seq;

/// A NaN is refused only in a part whose `sum` would pass over it.
#[inline(always)]
fn is_refused<K: Semiring>(part: &K) -> bool {
    K::SUM_COMPARES && part.is_unordered()
}

macro_rules! tuple {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            #[diagnostic::do_not_recommend]
            impl<#(K~I: Semiring,)*> Semiring for (#(K~I,)*) {
                const SUM_COMPARES: bool = #(K~I::SUM_COMPARES ||)* false;

                #[inline(always)]
                fn zero() -> Self {
                    (#(K~I::zero(),)*)
                }

                #[inline(always)]
                fn one() -> Self {
                    (#(K~I::one(),)*)
                }

                #[inline(always)]
                fn plus(&self, other: &Self) -> Option<Self> {
                    Some((#(self.I.plus(&other.I)?,)*))
                }

                #[inline(always)]
                fn times(&self, other: &Self) -> Option<Self> {
                    Some((#(self.I.times(&other.I)?,)*))
                }

                #[inline]
                fn from_count(count: u64) -> Option<Self> {
                    Some((#(K~I::from_count(count)?,)*))
                }

                #[inline(always)]
                fn is_unordered(&self) -> bool {
                    #(is_refused(&self.I) ||)* false
                }

                #[inline(always)]
                fn absorbs(&self) -> bool {
                    #(self.I.absorbs() &&)* true
                }

                #[inline(always)]
                fn is_same_annotation(&self, other: &Self) -> bool {
                    #(self.I.is_same_annotation(&other.I) &&)* true
                }
            }
        });
    };
}
seq!(N in 2..=12 { #(tuple!(N);)* });

#[cfg_attr(optimized, inline(always))]
fn each<K: Semiring, const N: usize>(part: impl Fn(usize) -> Option<K>) -> Option<[K; N]> {
    let mut fits = true;
    let parts = std::array::from_fn(|at| {
        let part = part(at);
        fits &= part.is_some();
        part.unwrap_or_else(K::zero)
    });
    fits.then_some(parts)
}

#[diagnostic::do_not_recommend]
impl<K: Semiring, const N: usize> Semiring for [K; N] {
    const SUM_COMPARES: bool = K::SUM_COMPARES;

    #[inline(always)]
    fn zero() -> Self {
        std::array::from_fn(|_| K::zero())
    }

    #[inline(always)]
    fn one() -> Self {
        std::array::from_fn(|_| K::one())
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Option<Self> {
        each(|at| self[at].plus(&other[at]))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Option<Self> {
        each(|at| self[at].times(&other[at]))
    }

    #[inline]
    fn from_count(count: u64) -> Option<Self> {
        each(|_| K::from_count(count))
    }

    #[inline(always)]
    fn is_unordered(&self) -> bool {
        self.iter().any(is_refused)
    }

    #[inline(always)]
    fn absorbs(&self) -> bool {
        self.iter().all(K::absorbs)
    }

    #[inline(always)]
    fn is_same_annotation(&self, other: &Self) -> bool {
        self.iter().zip(other).all(|(left, right)| left.is_same_annotation(right))
    }
}
