//! Borrowed views of a trie, small enough for the loops to keep in registers.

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
        self.keys.last().map_or(0, |&last| last as usize + 1)
    }

    /// Whether the keys are consecutive numbers, so that positions can be computed.
    #[inline(always)]
    pub fn is_contiguous(self) -> bool {
        self.keys.first().is_some_and(|&least| self.extent() - least as usize == self.len())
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
    #[inline(always)]
    pub fn within(self, codes: Range<u32>) -> Self {
        let rank = |code| self.keys.partition_point(|&key| key < code);
        let start = if codes.start == 0 { 0 } else { rank(codes.start) };
        let end = if codes.end == u32::MAX { self.len() } else { rank(codes.end) };
        self.slice(start..end.max(start))
    }

    /// The keys from `code` on, found by galloping: the cost is the logarithm of those skipped.
    #[inline]
    pub(crate) fn skip_to(self, code: u32) -> Self {
        let (mut low, mut stride) = (0, 1);
        while self.keys.get(low + stride - 1).is_some_and(|&key| key < code) {
            low += stride;
            stride *= 2;
        }
        let window = &self.keys[low..self.len().min(low + stride - 1)];
        self.slice(low + window.partition_point(|&key| key < code)..self.len())
    }

    /// The position of `code`, for ascending codes: drops the keys before it.
    #[inline(always)]
    pub fn advance(&mut self, code: u32) -> Option<usize> {
        *self = self.skip_to(code);
        (self.keys.first() == Some(&code)).then_some(self.first)
    }
}

/// The link between two levels.
#[derive(Clone, Copy, Debug)]
pub struct Descent<'a> {
    pub(super) starts: &'a [u32],
    pub(super) keys: &'a [u32],
}

impl<'a> Descent<'a> {
    #[inline(always)]
    pub fn child(self, position: usize) -> Row<'a> {
        self.between(self.starts[position], self.starts[position + 1])
    }

    #[inline(always)]
    fn between(self, start: u32, end: u32) -> Row<'a> {
        Row { keys: &self.keys[start as usize..end as usize], first: start as usize }
    }
}

/// The first level of a trie, for lookups by code.
#[derive(Clone, Copy, Debug)]
pub struct Index<'a> {
    pub(super) keys: &'a [u32],
    /// Codes below this are their own positions.
    pub(super) complete: usize,
    pub(super) by_code: &'a [u32],
    pub(super) descent: Descent<'a>,
}

impl<'a> Index<'a> {
    /// The keys below `code`, which are none if the trie lacks it.
    #[inline(always)]
    pub fn child(self, code: u32) -> Row<'a> {
        match self.by_code.get(code as usize..code as usize + 2) {
            Some(&[start, end]) => self.descent.between(start, end),
            _ => search(self.keys, code).map_or(Row::EMPTY, |at| self.descent.child(at)),
        }
    }

    /// The row number of `code` in a trie of one level. In any other, only its presence is right.
    #[inline(always)]
    pub fn find(self, code: u32) -> Option<usize> {
        if (code as usize) < self.complete {
            return Some(code as usize);
        }
        match self.by_code.get(code as usize..code as usize + 2) {
            Some(&[start, end]) => (start < end).then_some(start as usize),
            _ => search(self.keys, code),
        }
    }

    #[inline(always)]
    pub fn contains(self, code: u32) -> bool {
        self.find(code).is_some()
    }
}

/// Out of line, so that the loops around a table lookup stay small.
#[cold]
#[inline(never)]
pub(crate) fn search(keys: &[u32], code: u32) -> Option<usize> {
    keys.last().filter(|&&last| code <= last)?;
    keys.binary_search(&code).ok()
}
