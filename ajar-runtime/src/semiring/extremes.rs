//! The least and the greatest of some signed values, for a `max` or `min` that meets negative ones.
//!
//! A negative factor turns the order round, so the greatest product may come from the least value.
//! The extremes of a product are always among the products of extremes, so with both of them `max`
//! distributes again. A `sum` is right only inside every `max`, where the two are still one value.

use super::Semiring;
use super::operator::{Max, Min, Operator};

/// A value, and the codes of the `N` attributes of an `argmax` that attain it. An attribute that
/// has not been multiplied in yet has the code 0.
#[derive(Clone, Debug)]
pub struct Attained<K, const N: usize> {
    pub value: K,
    pub codes: [u32; N],
}

#[derive(Clone, Debug)]
pub struct Extremes<K, const N: usize> {
    pub least: Attained<K, N>,
    pub greatest: Attained<K, N>,
}

impl<K: Semiring, const N: usize> Attained<K, N> {
    #[inline]
    fn with(&self, other: &Self, combine: fn(&K, &K) -> Option<K>) -> Option<Self> {
        let codes = std::array::from_fn(|at| self.codes[at] | other.codes[at]);
        Some(Self { value: combine(&self.value, &other.value)?, codes })
    }
}

impl<K: Semiring, const N: usize> Extremes<K, N> {
    #[inline]
    pub(crate) fn of(value: K) -> Self {
        Self::only(Attained { value, codes: [0; N] })
    }

    #[inline]
    pub(crate) fn only(attained: Attained<K, N>) -> Self {
        Self { least: attained.clone(), greatest: attained }
    }

    #[inline]
    fn include(&mut self, other: &Attained<K, N>) {
        if other.value.is_lesser_annotation(&self.least.value) {
            self.least = other.clone();
        } else if self.greatest.value.is_lesser_annotation(&other.value) {
            self.greatest = other.clone();
        }
    }
}

/// The operations stay out of line: few queries run them, and all signed ones compile them.
#[diagnostic::do_not_recommend]
impl<K: Semiring, const N: usize> Semiring for Extremes<K, N> {
    fn zero() -> Self {
        Self::of(K::zero())
    }

    fn one() -> Self {
        Self::of(K::one())
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Option<Self> {
        let least = self.least.with(&other.least, K::plus)?;
        Some(Self { least, greatest: self.greatest.with(&other.greatest, K::plus)? })
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::only(self.least.with(&other.least, K::times)?);
        product.include(&self.least.with(&other.greatest, K::times)?);
        product.include(&self.greatest.with(&other.least, K::times)?);
        product.include(&self.greatest.with(&other.greatest, K::times)?);
        Some(product)
    }

    fn from_count(count: u64) -> Option<Self> {
        K::from_count(count).map(Self::of)
    }

    fn is_unordered(&self) -> bool {
        self.least.value.is_unordered()
    }
}

#[diagnostic::do_not_recommend]
impl<K: Semiring, const N: usize> Operator<Extremes<K, N>> for Max {
    #[inline(never)]
    fn combine(left: &Extremes<K, N>, right: &Extremes<K, N>) -> Option<Extremes<K, N>> {
        let mut both = left.clone();
        both.include(&right.least);
        both.include(&right.greatest);
        Some(both)
    }
}

#[diagnostic::do_not_recommend]
impl<K: Semiring, const N: usize> Operator<Extremes<K, N>> for Min {
    fn combine(left: &Extremes<K, N>, right: &Extremes<K, N>) -> Option<Extremes<K, N>> {
        Max::combine(left, right)
    }
}
