//! The lists of scaled rows that the kernels add up.

use crate::semiring::{Annotation, Semiring};

/// The row `scale × rows[0] × rows[1] × …`, multiplied cell by cell. `N` is at least 1.
#[derive(Clone, Debug)]
pub struct Term<'a, K, const N: usize> {
    /// What [`best_rows`](super::best_rows()) reports where this term wins.
    pub key: u32,
    pub scale: K,
    pub rows: [&'a [K]; N],
}

/// A list of terms, which a kernel may walk several times. Each type of list is compiled anew.
pub trait Terms<'a, K: 'a, const N: usize>: Iterator<Item = Term<'a, K, N>> + Clone {}

impl<'a, K: 'a, const N: usize, I: Iterator<Item = Term<'a, K, N>> + Clone> Terms<'a, K, N> for I {}

impl<K: Semiring, const N: usize> Term<'_, K, N> {
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn cell(&self, column: usize) -> Option<K> {
        let mut product = self.scale.times(&self.rows[0][column])?;
        for row in &self.rows[1..] {
            product = product.times(&row[column])?;
        }
        Some(product)
    }
}

/// The rows of a matrix, one after another.
#[derive(Clone)]
struct Rows<'a, K> {
    cells: &'a [K],
    width: usize,
}

impl<'a, K> Rows<'a, K> {
    #[inline(always)]
    fn get(&self, pick: u32) -> &'a [K] {
        &self.cells[pick as usize * self.width..][..self.width]
    }
}

/// A term for each of `picks`, which number the rows of `cells`: a sparse vector times a matrix.
#[inline(always)]
pub fn picked_rows<'a, K: Semiring, S: Annotation<K>>(
    cells: &'a [K],
    width: usize,
    picks: impl Iterator<Item = u32> + Clone,
    scales: &'a [S],
) -> impl Terms<'a, K, 1> {
    Picked { rows: Rows { cells, width }, picks, scales }
}

/// These lists are not made of `zip` and `map`, whose `next` may stay out of line. Each call would
/// then push the totals out of their registers.
#[derive(Clone)]
struct Picked<'a, K, P, S> {
    rows: Rows<'a, K>,
    picks: P,
    scales: &'a [S],
}

impl<'a, K: Semiring, P: Iterator<Item = u32>, S: Annotation<K>> Iterator for Picked<'a, K, P, S> {
    type Item = Term<'a, K, 1>;

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        let (key, scale) = (self.picks.next()?, self.scales.split_off_first()?);
        Some(Term {
            key,
            scale: scale.get().map_or_else(K::one, K::clone),
            rows: [self.rows.get(key)],
        })
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.scales.len()))
    }
}
