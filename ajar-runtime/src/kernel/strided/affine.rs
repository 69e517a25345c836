//! Computed indices such as `I + A` or `I * width + K - 1`: a constant, and a slope along each axis.

use super::view::Layout;
use super::{AXES, Point, Span};
use crate::key::integer_bits;

/// The operations take and give `None` for what is not such an index.
#[derive(Clone, Copy)]
pub struct Affine {
    constant: isize,
    slopes: [isize; AXES],
}

impl Affine {
    #[inline]
    pub fn axis(axis: usize) -> Option<Self> {
        let mut slopes = [0; AXES];
        slopes[axis] = 1;
        Some(Self { constant: 0, slopes })
    }

    #[inline]
    pub fn number<T>(value: &T) -> Option<Self> {
        Some(Self { constant: integer_bits(value)?.try_into().ok()?, slopes: [0; AXES] })
    }

    #[inline]
    pub fn plus(left: Option<Self>, right: Option<Self>) -> Option<Self> {
        left?.plus_multiple(right?, 1)
    }

    #[inline]
    pub fn minus(left: Option<Self>, right: Option<Self>) -> Option<Self> {
        left?.plus_multiple(right?, -1)
    }

    /// `scale` mentions no attribute.
    #[inline]
    pub fn times(scale: Option<Self>, index: Option<Self>) -> Option<Self> {
        Self { constant: 0, slopes: [0; AXES] }.plus_multiple(index?, scale?.constant)
    }

    #[inline]
    fn plus_multiple(mut self, other: Self, factor: isize) -> Option<Self> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(factor)?)?;
        for (own, slope) in self.slopes.iter_mut().zip(other.slopes) {
            *own = own.checked_add(slope.checked_mul(factor)?)?;
        }
        Some(self)
    }
}

/// A computed index, which joins only where it is below the `length` of its column.
#[derive(Clone, Copy)]
pub struct Limit {
    /// By the loops' counters.
    pub(super) index: Layout,
    pub(super) length: usize,
    pub always_holds: bool,
}

impl Limit {
    /// `None` if the index can be negative, for which Rust's own arithmetic must decide.
    #[inline]
    pub(super) fn new(
        Affine { constant, slopes }: Affine,
        spans: &[Span],
        length: usize,
    ) -> Option<Self> {
        let (mut start, mut least, mut most) = (constant, constant, constant);
        for (span, slope) in spans.iter().zip(slopes) {
            let at = |index: usize| isize::try_from(index).ok()?.checked_mul(slope);
            let (first, last) = (at(span.start)?, at(span.end() - 1)?);
            start = start.checked_add(first)?;
            least = least.checked_add(first.min(last))?;
            most = most.checked_add(first.max(last))?;
        }
        let index =
            Layout { start: start.cast_unsigned(), strides: slopes.map(isize::cast_unsigned) };
        (least >= 0).then_some(Self { index, length, always_holds: most.cast_unsigned() < length })
    }

    /// How much the index changes along one axis of a box.
    pub(super) fn change(&self, axis: usize, lengths: &Point) -> isize {
        self.index.strides[axis].wrapping_mul(lengths[axis] - 1).cast_signed()
    }
}
