//! Narrows a loop to the keys that a condition such as `Y >= X - 2` allows.

use crate::key::{Key, Ordinal};
use crate::query::bind::Column;
use crate::storage::Row;
use std::mem::discriminant;
use std::ops::{Bound, RangeBounds};

/// How a key must compare with a limit.
#[derive(Clone, Copy, PartialEq)]
pub enum Comparator {
    Less,
    LessOrEqual,
    Equal,
    GreaterOrEqual,
    Greater,
}

/// The keys that a loop has left to walk.
pub struct Window<'a> {
    row: Row<'a>,
    /// How many keys the last lower limit skipped. The next one is often a little higher.
    skipped: &'a mut usize,
}

impl Row<'_> {
    /// `skipped` is kept from one call to the next, and changes nothing but speed.
    #[cfg_attr(optimized, inline(always))]
    pub fn limited(self, skipped: &mut usize, limit: impl FnOnce(&mut Window<'_>)) -> Self {
        let mut window = Window { row: self, skipped };
        limit(&mut window);
        let start = window.row.first - self.first;
        self.slice(start..start + window.row.len())
    }
}

impl Window<'_> {
    /// `limit` runs only if some key is left, as it may rely on the conditions before it. Its `None`
    /// leaves no key. Types that have no ordinals leave all.
    #[cfg_attr(optimized, inline(always))]
    pub fn limit<T: Key>(
        &mut self,
        column: Column<'_, T>,
        comparator: Comparator,
        limit: impl FnOnce() -> Option<Ordinal<'static>>,
    ) {
        use Comparator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
        let Some(&first) = self.row.keys.first() else { return };
        let Some(limit) = limit() else { return self.row = self.row.slice(0..0) };
        let is_comparable =
            discriminant(&Ordinal::of(&*column.domain.key(first))) == discriminant(&limit);
        if !is_comparable || limit == Ordinal::Other {
            return;
        }
        let order = |code: u32| Ordinal::of(&*column.domain.key(code)).cmp(&limit);
        if matches!(comparator, Greater | GreaterOrEqual | Equal) {
            let is_before = |code| {
                if comparator == Greater { order(code).is_le() } else { order(code).is_lt() }
            };
            *self.skipped = count_leading(self.row.keys, *self.skipped, is_before);
            self.row = self.row.slice(*self.skipped..self.row.len());
        }
        if matches!(comparator, Less | LessOrEqual | Equal) {
            let is_inside =
                |code| if comparator == Less { order(code).is_lt() } else { order(code).is_le() };
            self.row = self.row.slice(0..count_leading(self.row.keys, 0, is_inside));
        }
    }
}

/// How many `keys` pass a test that holds for the first ones. It gallops from `guess`.
#[cfg_attr(optimized, inline(always))]
fn count_leading(keys: &[u32], guess: usize, passes: impl Fn(u32) -> bool) -> usize {
    let is_reached = |count: usize| keys.get(count.wrapping_sub(1)).is_some_and(|&key| passes(key));
    let (mut low, mut stride) = (if is_reached(guess) { guess } else { 0 }, 1);
    while is_reached(low + stride) {
        low += stride;
        stride *= 2;
    }
    low + keys[low..keys.len().min(low + stride - 1)].partition_point(|&key| passes(key))
}

#[inline(always)]
pub fn ordinal<T: ?Sized>(value: &T) -> Ordinal<'static> {
    Ordinal::of(value).into_owned()
}

#[cfg_attr(optimized, inline(always))]
fn end<T>(bound: Bound<&T>) -> Ordinal<'static> {
    match bound {
        Bound::Included(value) | Bound::Excluded(value) => ordinal(value),
        Bound::Unbounded => Ordinal::Other,
    }
}

#[inline(always)]
pub fn lower_end<T>(range: &(impl RangeBounds<T> + Iterator<Item = T>)) -> Ordinal<'static> {
    end(range.start_bound())
}

#[inline(always)]
pub fn upper_end<T>(range: &(impl RangeBounds<T> + Iterator<Item = T>)) -> Ordinal<'static> {
    end(range.end_bound())
}
