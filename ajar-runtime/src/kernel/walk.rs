//! Walks the row that drives a loop, at the cost of the shortest row in the intersection.
//!
//! The plan fixes the driver, so that a loop's body exists once. When another row turns out to be
//! far shorter, the walk takes that one's keys and searches the driver for each. This is what keeps
//! every bag within its worst-case bound.

use super::intersect::Probe;
use crate::platform::{Path, step, took};
use crate::storage::{Extremes, Row, Trie, search};
use std::ops::Range;

/// How many times longer than another row a driver may be and still be walked whole.
pub(super) const SKEW: usize = 32;

#[inline(always)]
pub fn shorter<'a>(first: &'a [u32], second: &'a [u32]) -> &'a [u32] {
    if second.len() < first.len() { second } else { first }
}

/// The values of a bag's outermost attribute that one call is to cover.
#[derive(Clone, Debug)]
pub struct KeyRange<'a> {
    pub(crate) codes: Range<u32>,
    /// If known, the only codes that can join, ascending.
    pub(crate) only: Option<&'a [u32]>,
}

impl<'a> KeyRange<'a> {
    pub const ALL: Self = Self { codes: 0..u32::MAX, only: None };

    /// The most keys that are to be covered, if that is known.
    #[inline(always)]
    pub(crate) fn most(&self) -> Option<usize> {
        self.only.map(<[u32]>::len)
    }

    #[inline(always)]
    pub fn clip<'r>(&self, row: Row<'r>) -> Row<'r> {
        row.within(self.codes.clone())
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn walk(&self, driver: Row<'a>, shortest: &'a [u32]) -> Keys<'a> {
        match self.only {
            Some(only) => Keys { keys: shorter(only, shortest), next: 0, driver, guided: true },
            None => Keys::least(driver, shortest),
        }
    }
}

/// Yields keys of the driver with their positions. It is spelled out, since a chain of adapters
/// costs unoptimized builds several calls a key.
pub struct Keys<'a> {
    pub(super) keys: &'a [u32],
    pub(super) next: usize,
    driver: Row<'a>,
    /// Whether `keys` are another row's.
    guided: bool,
}

impl<'a> Keys<'a> {
    #[inline(always)]
    pub fn all(driver: Row<'a>) -> Self {
        Self { keys: driver.keys, next: 0, driver, guided: false }
    }

    /// May leave out keys that `shortest` lacks.
    #[cfg_attr(optimized, inline(always))]
    pub fn least(driver: Row<'a>, shortest: &'a [u32]) -> Self {
        if driver.keys.len() > SKEW && driver.keys.len() / SKEW > shortest.len() {
            std::hint::cold_path();
            took(Path::ShorterRowWalked);
            return Self { keys: shortest, next: 0, driver, guided: true };
        }
        Self::all(driver)
    }

    /// Whether these are all the driver's keys.
    #[inline(always)]
    pub fn is_whole(&self) -> bool {
        !self.guided
    }

    /// The keys to be tried. The driver may lack some of them.
    #[inline(always)]
    pub fn keys(&self) -> &'a [u32] {
        self.keys
    }

    /// May leave out the keys, of this `level` of `trie`, that have no child among `codes`. Those
    /// are all codes from some code on, or all before one.
    #[cfg_attr(optimized, inline(always))]
    pub fn reaching(self, trie: &'a Trie, level: usize, codes: Range<u32>) -> Reaching<'a> {
        let is_lower_bound = codes.end == u32::MAX;
        let extremes = (self.is_whole() && self.most() > SKEW).then(|| {
            took(Path::Lookahead);
            trie.extremes(level, is_lower_bound)
        });
        // A child is before `end` if its complement is above that of `end`.
        let least = if is_lower_bound { codes.start } else { (!codes.end).saturating_add(1) };
        Reaching { walk: self, extremes, least }
    }

    /// No more keys than this will come.
    #[inline(always)]
    pub fn most(&self) -> usize {
        self.keys.len()
    }

    /// Only the keys that `probe` has.
    #[inline(always)]
    pub fn sifted(self, probe: Probe<'a>) -> Sifted<'a> {
        Sifted { walk: self, probe, start: 0, hits: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn entry(&self, index: usize) -> Option<(usize, u32)> {
        let key = self.keys[index];
        let index = if self.guided { search(self.driver.keys, key)? } else { index };
        Some((self.driver.first + index, key))
    }
}

impl Iterator for Keys<'_> {
    type Item = (usize, u32);

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<(usize, u32)> {
        while self.next < self.keys.len() {
            step(1);
            self.next += 1;
            if let Some(entry) = self.entry(self.next - 1) {
                return Some(entry);
            }
        }
        None
    }
}

pub struct Reaching<'a> {
    walk: Keys<'a>,
    extremes: Option<&'a Extremes>,
    least: u32,
}

impl Iterator for Reaching<'_> {
    type Item = (usize, u32);

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<(usize, u32)> {
        if let Some(extremes) = self.extremes {
            let Keys { keys, next, driver: Row { first, .. }, .. } = &mut self.walk;
            *next = extremes.next(*first + *next, *first + keys.len(), self.least)? - *first;
        }
        self.walk.next()
    }
}

/// Tests up to 64 keys at a time without branching, and then visits the hits. A branch on each key
/// would be mispredicted about as often as it hits.
pub struct Sifted<'a> {
    walk: Keys<'a>,
    probe: Probe<'a>,
    start: usize,
    /// A bit for each key from `start` that is still to be visited.
    hits: u64,
}

impl Iterator for Sifted<'_> {
    type Item = (usize, u32);

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<(usize, u32)> {
        loop {
            while self.hits == 0 {
                let Keys { keys, next, .. } = &mut self.walk;
                if *next >= keys.len() {
                    return None;
                }
                self.start = *next;
                *next = keys.len().min(self.start + 64);
                step(*next - self.start);
                self.hits = self.probe.sift(&keys[self.start..*next]);
            }
            let index = self.start + self.hits.trailing_zeros() as usize;
            self.hits &= self.hits - 1;
            if let Some(entry) = self.walk.entry(index) {
                return Some(entry);
            }
        }
    }
}
