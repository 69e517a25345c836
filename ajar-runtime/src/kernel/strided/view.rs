//! Arrays, and their cells as the loops reach them.
//!
//! A stride may be negative, so offsets wrap around. What small queries call has no loop, which would
//! hide fixed sizes from the compiler's first passes.

use super::{AXES, Affine, Limit, Point};
use crate::key::integer_bits;
use crate::semiring::Semiring;
use std::ops::{Bound, RangeBounds};

/// The indices of an axis. There is at least one.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: usize,
    pub length: usize,
}

impl Span {
    #[inline(always)]
    fn between(start: usize, end: usize) -> Option<Self> {
        if start < end { Some(Self { start, length: end - start }) } else { None }
    }

    /// The key as an index, if it is such an integer.
    #[inline(always)]
    pub(crate) fn index<T>(key: &T) -> Option<usize> {
        usize::try_from(integer_bits(key)?).ok()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn of_range<T>(range: &impl RangeBounds<T>) -> Option<Self> {
        let Bound::Included(start) = range.start_bound() else { return None };
        let end = match range.end_bound() {
            Bound::Excluded(end) => Self::index(end)?,
            Bound::Included(last) => Self::index(last)?.saturating_add(1),
            Bound::Unbounded => usize::MAX,
        };
        Self::between(Self::index(start)?, end)
    }

    /// All indices of columns whose shortest has this `length`, if they `are_equal` in length.
    #[inline(always)]
    pub fn whole(length: usize, are_equal: bool) -> Option<Self> {
        if are_equal { Self::between(0, length) } else { None }
    }

    /// Its indices in such columns. They may differ in length only past its end.
    #[cfg_attr(optimized, inline(always))]
    pub fn within(self, length: usize, are_equal: bool) -> Option<Self> {
        match self.end() <= length {
            true => Some(self),
            false if are_equal => Self::between(self.start, length),
            false => None,
        }
    }

    #[inline(always)]
    pub fn end(self) -> usize {
        self.start + self.length
    }
}

/// An array of `N` columns, where `C` is a reference to a slice.
pub struct Array<C, const N: usize> {
    pub cells: C,
    /// Where the cell with all indices 0 is.
    pub start: usize,
    pub shape: [usize; N],
    pub strides: [usize; N],
}

impl<C, const N: usize> Array<C, N> {
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn row_major(cells: C, shape: [usize; N]) -> Self {
        let mut strides = [1; N];
        for column in 1..N {
            strides[N - 1 - column] = strides[N - column] * shape[N - column];
        }
        Self { cells, start: 0, shape, strides }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub start: usize,
    pub strides: Point,
}

impl Layout {
    #[inline]
    pub fn offset(&self, point: &Point) -> usize {
        let steps = point.iter().zip(&self.strides).map(|(at, stride)| at.wrapping_mul(*stride));
        steps.fold(self.start, usize::wrapping_add)
    }
}

#[derive(Clone, Copy)]
pub struct View<C> {
    pub(super) cells: C,
    pub(super) layout: Layout,
}

impl<C> View<C> {
    /// One cell, until each column has been given its term.
    #[inline(always)]
    pub fn new(cells: C, start: usize) -> Self {
        Self { cells, layout: Layout { start, strides: [0; AXES] } }
    }

    #[inline(always)]
    fn skip(&mut self, indices: usize, stride: usize) {
        self.layout.start = self.layout.start.wrapping_add(indices.wrapping_mul(stride));
    }

    /// Gives the column with this `stride` an attribute, whose indices begin at `start`.
    #[inline(always)]
    pub fn along(&mut self, stride: usize, axis: usize, start: usize) {
        self.skip(start, stride);
        self.layout.strides[axis] = self.layout.strides[axis].wrapping_add(stride);
    }

    /// Gives a column a constant, and tells whether the column has that index.
    #[inline(always)]
    pub fn fix(&mut self, stride: usize, length: usize, index: usize) -> bool {
        self.skip(index, stride);
        index < length
    }

    /// Gives a column a computed index, which may pass its end.
    #[inline]
    pub fn shift(
        &mut self,
        stride: usize,
        length: usize,
        index: Affine,
        spans: &[Span],
    ) -> Option<Limit> {
        let limit = Limit::new(index, spans, length)?;
        self.skip(limit.index.start, stride);
        for (own, slope) in self.layout.strides.iter_mut().zip(limit.index.strides) {
            *own = own.wrapping_add(slope.wrapping_mul(stride));
        }
        Some(limit)
    }

    /// How far `count` steps along an axis move.
    #[inline(always)]
    pub fn steps(&self, axis: usize, count: usize) -> usize {
        self.layout.strides[axis].wrapping_mul(count)
    }
}

impl<'a, K> View<&'a [K]> {
    #[inline(always)]
    pub fn get(&self, steps: usize) -> &'a K {
        &self.cells[self.layout.start.wrapping_add(steps)]
    }

    /// The part of its slice from the first cell that the loops can reach to the last.
    #[inline]
    pub fn reach(&self, spans: &[Span]) -> &'a [K] {
        let (mut first, mut last) = (self.layout.start, self.layout.start);
        for (axis, span) in spans.iter().enumerate() {
            let stride = self.layout.strides[axis].cast_signed();
            let distance = stride.unsigned_abs().saturating_mul(span.length - 1);
            match stride < 0 {
                true => first = first.saturating_sub(distance),
                false => last = last.saturating_add(distance),
            }
        }
        self.cells.get(first..=last).unwrap_or(self.cells)
    }
}

impl<'a, K> View<&'a mut [K]> {
    #[inline(always)]
    pub fn get_mut(&mut self, steps: usize) -> &mut K {
        &mut self.cells[self.layout.start.wrapping_add(steps)]
    }

    /// Fills its whole slice with zeros.
    #[inline(always)]
    pub fn clear(&mut self)
    where
        K: Semiring,
    {
        self.cells.fill(K::zero());
    }

    #[inline(always)]
    pub fn reborrow(&mut self) -> View<&mut [K]> {
        View { cells: self.cells, layout: self.layout }
    }

    #[inline(always)]
    pub fn finish(self) -> View<&'a [K]> {
        View { cells: self.cells, layout: self.layout }
    }
}
