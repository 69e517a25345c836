//! Borrowed views of a trie, small enough for the loops to keep in registers.

use super::{Level, Trie};
use crate::platform::{prefetch, rarely_called, step};
use std::ops::Range;

/// The children of one trie node: ascending keys at consecutive positions of their level.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub keys: &'a [u32],
    pub first: usize,
}

impl<'a> Row<'a> {
    pub const EMPTY: Self = Self { keys: &[], first: 0 };

    #[inline(always)]
    pub fn len(self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.keys.is_empty()
    }

    /// One more than the greatest key.
    #[inline(always)]
    pub fn extent(self) -> usize {
        if let [.., last] = self.keys { *last as usize + 1 } else { 0 }
    }

    /// Its own of `values`, which has one for each position of its level.
    #[inline(always)]
    pub(crate) fn annotations<V>(self, values: &[V]) -> &[V] {
        &values[self.first..self.first + self.len()]
    }

    /// Whether the keys are consecutive numbers, so that positions can be computed.
    #[inline(always)]
    pub fn is_contiguous(self) -> bool {
        matches!(self.keys, [least, ..] if self.extent() - *least as usize == self.len())
    }

    /// The position of `code`, by search.
    #[inline]
    pub fn find(self, code: u32) -> Option<usize> {
        let guess = code.wrapping_sub(*self.keys.first()?) as usize;
        if self.keys.get(guess) == Some(&code) {
            return Some(self.first + guess);
        }
        self.keys.binary_search(&code).ok().map(|index| self.first + index)
    }

    #[inline(always)]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        Self { first: self.first + range.start, keys: &self.keys[range] }
    }

    /// The keys in `codes`.
    #[cfg_attr(optimized, inline(always))]
    pub fn within(self, codes: Range<u32>) -> Self {
        let start = if codes.start == 0 { 0 } else { rank(self.keys, codes.start) };
        let end = if codes.end == u32::MAX { self.len() } else { rank(self.keys, codes.end) };
        self.slice(start..end.max(start))
    }

    /// The keys from `code` on, found by galloping: the cost is the logarithm of those skipped.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn skip_to(self, code: u32) -> Self {
        let (mut low, mut stride) = (0, 1);
        while low + stride <= self.len() && self.keys[low + stride - 1] < code {
            low += stride;
            stride *= 2;
        }
        let window = &self.keys[low..self.len().min(low + stride - 1)];
        self.slice(low + rank(window, code)..self.len())
    }

    /// The position of `code`, for ascending codes: drops the keys before it.
    #[inline(always)]
    pub fn advance(&mut self, code: u32) -> Option<usize> {
        *self = self.skip_to(code);
        (self.keys.first() == Some(&code)).then_some(self.first)
    }
}

/// From this length on, a row is worth testing for gaps before it is searched.
const LONG_ROW: usize = 64;

/// How many `keys` are less than `code`.
#[inline]
fn rank(keys: &[u32], code: u32) -> usize {
    if let [least, .., most] = *keys
        && keys.len() >= LONG_ROW
        && (most - least) as usize == keys.len() - 1
    {
        return keys.len().min(code.saturating_sub(least) as usize);
    }
    keys.partition_point(|&key| key < code)
}

/// The link between two levels.
#[derive(Clone, Copy, Debug)]
pub struct Descent<'a> {
    pub(super) starts: &'a [u32],
    pub(super) keys: &'a [u32],
    /// No bits if the lower level is complete, and else all.
    pub(super) mask: u32,
}

impl<'a> Descent<'a> {
    #[inline(always)]
    pub fn child(self, position: usize) -> Row<'a> {
        between(self.keys, self.mask, self.starts[position], self.starts[position + 1])
    }
}

#[inline(always)]
fn between(keys: &[u32], mask: u32, start: u32, end: u32) -> Row<'_> {
    let skipped = start & !mask;
    Row { keys: &keys[(start - skipped) as usize..(end - skipped) as usize], first: start as usize }
}

/// `keys`, running on to the end of `level` if they are a part of it. Kernels that load eight keys
/// at once are quicker with that.
#[inline(always)]
pub fn run_on<'a>(level: &'a [u32], keys: &'a [u32]) -> &'a [u32] {
    let start = keys.as_ptr().addr().wrapping_sub(level.as_ptr().addr()) / size_of::<u32>();
    level.get(start..).filter(|tail| tail.len() >= keys.len()).unwrap_or(keys)
}

/// The first level of a trie, for lookups by code. With `LISTED`, the next level has a key at each
/// position even if it is complete, which spares the tightest loops the `mask`.
///
/// Here and in the kernels, rare paths take plain values and no closures: one that borrowed `self`
/// would force the loop around it to keep `self` in memory.
#[derive(Clone, Copy, Debug)]
pub struct Index<'a, const LISTED: bool = false> {
    pub(super) trie: &'a Trie,
    /// Codes below this are their own positions.
    pub(super) complete: usize,
    pub(super) by_code: &'a [u32],
    pub(super) children: &'a [u32],
    /// As in `Descent`.
    pub(super) mask: u32,
}

pub type ListedIndex<'a> = Index<'a, true>;

impl<'a, const LISTED: bool> Index<'a, LISTED> {
    #[inline(always)]
    fn mask(self) -> u32 {
        if LISTED { u32::MAX } else { self.mask }
    }

    /// The keys below `code`, which are none if the trie lacks it.
    #[inline(always)]
    pub fn child(self, code: u32) -> Row<'a> {
        let (start, end) = self.span(code);
        between(self.children, self.mask(), start, end)
    }

    /// The number of keys below all of `codes` together.
    #[cfg_attr(optimized, inline(always))]
    pub fn count_below(self, codes: &[u32]) -> u64 {
        step(codes.len());
        let mut count = 0;
        for &code in codes {
            let (start, end) = self.span(code);
            count += u64::from(end - start);
        }
        count
    }

    /// The keys from the first below `code` to the end of their level, and how many are below it.
    #[inline(always)]
    pub(crate) fn tail(self, code: u32) -> (&'a [u32], usize) {
        let (start, end) = self.span(code);
        (&self.children[(start & self.mask()) as usize..], (end - start) as usize)
    }

    /// `keys`, running on to the end of the next level if they are a part of it.
    #[inline(always)]
    pub(crate) fn run_on(self, keys: &'a [u32]) -> &'a [u32] {
        run_on(self.children, keys)
    }

    /// Starts loading the row, and its `values`, that a loop over `keys` will read soon after `turn`.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn prefetch_row<V>(self, keys: &[u32], turn: usize, values: &[V]) {
        const AHEAD: usize = 8;
        if let Some(&key) = keys.get(turn + AHEAD)
            && let Some(&start) = self.by_code.get(key as usize)
        {
            prefetch(self.children, start as usize);
            prefetch(values, start as usize);
            prefetch(values, start as usize + 7);
        }
    }

    /// The row number of `code` in a trie of one level. In any other, only its presence is right.
    #[cfg_attr(optimized, inline(always))]
    pub fn find(self, code: u32) -> Option<usize> {
        if (code as usize) < self.complete {
            return Some(code as usize);
        }
        let (start, end) = self.span(code);
        if start < end { Some(start as usize) } else { None }
    }

    #[cfg_attr(optimized, inline(always))]
    fn span(self, code: u32) -> (u32, u32) {
        let code = code as usize;
        if code + 1 < self.by_code.len() {
            (self.by_code[code], self.by_code[code + 1])
        } else {
            self.trie.span_without_table(code as u32)
        }
    }
}

impl Level {
    #[inline]
    pub(crate) fn new(keys: Vec<u32>, starts: Vec<u32>) -> Self {
        Self { keys: keys.into(), starts }
    }

    /// Where the children of `position` start and end; in the last level, the position itself.
    #[inline]
    pub(super) fn span(&self, position: usize) -> (u32, u32) {
        match self.starts.get(position..position + 2) {
            Some(&[start, end]) => (start, end),
            _ => (position as u32, position as u32 + 1),
        }
    }
}

rarely_called! {
    /// Out of line, so that the loops around a table lookup stay small.
    pub(crate) fn search(keys: &[u32], code: u32) -> Option<usize> {
        keys.last().filter(|&&last| code <= last)?;
        keys.binary_search(&code).ok()
    }
}
