//! Walks the row that drives a loop, at the cost of the shortest row in the intersection.
//!
//! The plan fixes the driver, so that a loop's body exists once. When another row turns out to be
//! far shorter, that one guides: the walk gallops to its keys and skips the rest. This is what keeps
//! each bag within its worst-case bound.

use super::step;
use crate::trie::Row;
use std::ops::Range;

/// How many times longer than another row a driver may be and still be walked whole.
pub(super) const SKEW: usize = 16;

#[inline(always)]
pub fn shorter<'a>(first: &'a [u32], second: &'a [u32]) -> &'a [u32] {
    if second.len() < first.len() { second } else { first }
}

/// The values of a bag's outermost attribute that one call is to cover.
#[derive(Clone, Debug)]
pub struct Part<'a> {
    pub(crate) codes: Range<u32>,
    /// If known, the only codes that can join, ascending.
    pub(crate) only: Option<&'a [u32]>,
}

impl<'a> Part<'a> {
    pub const ALL: Self = Self { codes: 0..u32::MAX, only: None };

    #[inline(always)]
    pub fn clip<'r>(&self, row: Row<'r>) -> Row<'r> {
        row.within(self.codes.clone())
    }

    #[inline(always)]
    pub fn is_narrowed(&self) -> bool {
        self.only.is_some()
    }

    #[inline(always)]
    pub fn runs(&self, driver: Row<'a>, shortest: &'a [u32]) -> Runs<'a> {
        match self.only {
            Some(only) => Runs { rest: driver, guide: Some(shorter(only, shortest)) },
            None => Runs::new(driver, shortest),
        }
    }
}

/// Yields stretches of the driver: all of it at once, or each key that the guide has too.
pub struct Runs<'a> {
    rest: Row<'a>,
    guide: Option<&'a [u32]>,
}

impl<'a> Runs<'a> {
    #[inline(always)]
    pub fn new(driver: Row<'a>, shortest: &'a [u32]) -> Self {
        let skewed = driver.len() > SKEW * shortest.len();
        Self { rest: driver, guide: skewed.then_some(shortest) }
    }

    /// No more keys than this will come.
    #[inline(always)]
    pub fn most(&self) -> usize {
        self.guide.map_or(self.rest.len(), <[u32]>::len)
    }
}

impl<'a> Iterator for Runs<'a> {
    type Item = Row<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Row<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let Some(guide) = self.guide else {
            return Some(std::mem::replace(&mut self.rest, Row::EMPTY));
        };
        let (skipped, used) = leap(self.rest.keys, guide)?;
        let run = self.rest.slice(skipped..skipped + 1);
        self.rest = self.rest.slice(skipped + 1..self.rest.len());
        self.guide = Some(&guide[used + 1..]);
        Some(run)
    }
}

/// The indices of the first key in both.
#[cold]
#[inline(never)]
fn leap(keys: &[u32], guide: &[u32]) -> Option<(usize, usize)> {
    let (mut left, mut right) = (Row { keys, first: 0 }, Row { keys: guide, first: 0 });
    loop {
        step(1);
        left = left.skip_to(*right.keys.first()?);
        if let Some(used) = right.advance(*left.keys.first()?) {
            return Some((left.first, used));
        }
    }
}

impl<'a> Row<'a> {
    /// Each key with its position.
    #[inline(always)]
    pub fn entries(self) -> Entries<'a> {
        Entries { row: self, next: 0 }
    }
}

/// Spelled out, since a chain of adapters costs unoptimized builds several calls a key.
pub struct Entries<'a> {
    row: Row<'a>,
    next: usize,
}

impl Iterator for Entries<'_> {
    type Item = (usize, u32);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, u32)> {
        let index = self.next;
        if index >= self.row.keys.len() {
            return None;
        }
        step(1);
        self.next += 1;
        Some((self.row.first + index, self.row.keys[index]))
    }
}
