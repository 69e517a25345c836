//! Starts loading the rows that come after a run. This changes nothing but speed.

use crate::platform::prefetch_far;
use std::ops::Range;

const PAGE: usize = 4096;

/// How many bytes ahead of a loop each row is loaded.
const ROW_LEAD: usize = 24 << 10;

/// One line of each page is loaded sooner, so that its address is translated when its rows are due.
const PAGE_LEAD: usize = 64 << 10;

/// Narrow rows leave the processor time to see what comes. Of wide ones most is not read.
const fn is_worthwhile<T>() -> bool {
    16 <= size_of::<T>() && size_of::<T>() <= 96
}

/// For a loop over `rows` that is at `position`.
#[cfg_attr(optimized, inline(always))]
pub(super) fn load_later_row<T>(rows: &[T], position: usize) {
    if const { is_worthwhile::<T>() } {
        prefetch_far(rows, position.wrapping_add(ROW_LEAD / size_of::<T>()));
    }
}

/// For a loop that is about to read this `run` of `rows`.
#[inline]
pub(super) fn load_later_pages<T>(rows: &[T], run: &Range<usize>) {
    if const { is_worthwhile::<T>() } {
        let mut position = run.start;
        while position < run.end {
            prefetch_far(rows, position + PAGE_LEAD / size_of::<T>());
            position += PAGE / size_of::<T>();
        }
    }
}
