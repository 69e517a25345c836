//! Rows whose annotations can be had by key, without a search.

use crate::error::Fault;
use crate::semiring::{Annotation, Product, Semiring};
use crate::storage::Row;

/// A row's annotations by key, if its keys are consecutive; otherwise none.
pub struct Vector<'a, V> {
    pub(super) least: u32,
    pub(super) values: &'a [V],
}

impl<V> Clone for Vector<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Vector<'_, V> {}

impl<'a, V> Vector<'a, V> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(row: Row<'_>, values: &'a [V]) -> Self {
        if row.is_contiguous() {
            Self { least: row.keys[0], values: row.annotations(values) }
        } else {
            Self { least: 0, values: &[] }
        }
    }

    #[inline(always)]
    pub(super) fn has(self, key: u32) -> bool {
        self.index(key) < self.values.len()
    }

    /// Whether all of `row`'s keys are here. It must have some.
    #[inline(always)]
    pub fn covers(self, row: Row<'_>) -> bool {
        self.has(row.keys[0]) && self.has(row.keys[row.len() - 1])
    }

    #[inline(always)]
    fn index(self, key: u32) -> usize {
        key.wrapping_sub(self.least) as usize
    }
}

/// Any number of vectors, as nested pairs: `()`, `(first, ())`, `(first, (second, ()))` and so on.
pub trait Vectors<'a, K>: Copy {
    const COUNT: usize;
    /// Those that are no `Set`s.
    const ANNOTATED: usize;

    /// Multiplies `product` by the annotation that each has for `key`.
    fn times(self, product: Product<K>, key: u32) -> Result<Product<K>, Fault>;

    /// The `length` keys from `least` on, renumbered from 0. A loop over them needs no checks of bounds.
    fn window(self, least: u32, length: usize) -> Self;

    /// Writes the annotations of those that have some into `slices`.
    fn list(self, slices: &mut [&'a [K]]);
}

impl<'a, K> Vectors<'a, K> for () {
    const COUNT: usize = 0;
    const ANNOTATED: usize = 0;

    #[inline(always)]
    fn times(self, product: Product<K>, _: u32) -> Result<Product<K>, Fault> {
        Ok(product)
    }

    #[inline(always)]
    fn window(self, _: u32, _: usize) {}

    #[inline(always)]
    fn list(self, _: &mut [&'a [K]]) {}
}

impl<'a, K: Semiring, V: Annotation<K>, R: Vectors<'a, K>> Vectors<'a, K> for (Vector<'a, V>, R) {
    const COUNT: usize = 1 + R::COUNT;
    const ANNOTATED: usize = !V::UNIT as usize + R::ANNOTATED;

    #[inline(always)]
    fn times(self, product: Product<K>, key: u32) -> Result<Product<K>, Fault> {
        self.1.times(product.times_row(self.0.values, self.0.index(key))?, key)
    }

    #[inline(always)]
    fn window(self, least: u32, length: usize) -> Self {
        let values = &self.0.values[self.0.index(least)..][..length];
        (Vector { least: 0, values }, self.1.window(least, length))
    }

    #[cfg_attr(optimized, inline(always))]
    fn list(self, slices: &mut [&'a [K]]) {
        if !V::UNIT {
            slices[0] = V::get_all(self.0.values);
        }
        self.1.list(&mut slices[usize::from(!V::UNIT)..]);
    }
}
