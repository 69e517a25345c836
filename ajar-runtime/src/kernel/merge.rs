//! Merges up to 64 keys of two rows at a time without branching, and then visits the keys of both.

use super::walk::{Keys, SKEW};
use crate::platform::simd::{EIGHT, Run, SimdKeys};
use crate::platform::{Cpu, dispatched, step};
use crate::storage::{Row, run_on};
use std::hint::select_unpredictable;

pub struct Merged<'a> {
    cpu: Cpu,
    walk: Keys<'a>,
    /// What is left of it.
    other: Row<'a>,
    /// For each row: the keys of its level, where the last merge started, and a bit for each key
    /// from there on that is still to be visited.
    levels: [&'a [u32]; 2],
    starts: [usize; 2],
    hits: [u64; 2],
}

impl<'a> Keys<'a> {
    /// Only the keys that `other` has, each with its position there too. `levels` have the two rows.
    #[inline(always)]
    pub fn merged(self, cpu: Cpu, other: Row<'a>, levels: [&'a [u32]; 2]) -> Merged<'a> {
        Merged { cpu, walk: self, other, levels, starts: [0; 2], hits: [0; 2] }
    }
}

impl Merged<'_> {
    /// Gives `None` once either row has ended.
    #[cfg_attr(optimized, inline(always))]
    fn merge_more(&mut self) -> Option<()> {
        let mut own = self.walk.keys.get(self.walk.next..)?;
        let first = *own.first()?;
        if self.other.len() > SKEW * own.len() {
            // A far longer row is searched for one key at a time.
            (own, self.other) = (&own[..1], self.other.skip_to(first));
        }
        self.other.keys.first()?;
        let run = |level, keys| Run { tail: run_on(level, keys), length: keys.len().min(64) };
        let (left, right) = (run(self.levels[0], own), run(self.levels[1], self.other.keys));
        let Progress { hits, passed: [mine, theirs] } = merge_runs(self.cpu, left, right);
        step(mine + theirs);
        (self.hits, self.starts) = (hits, [self.walk.next, self.other.first]);
        self.walk.next += mine;
        self.other = self.other.slice(theirs..self.other.len());
        Some(())
    }
}

impl Iterator for Merged<'_> {
    type Item = ((usize, u32), usize);

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            while self.hits[0] == 0 {
                self.merge_more()?;
            }
            let own = self.starts[0] + self.hits[0].trailing_zeros() as usize;
            let other = self.starts[1] + self.hits[1].trailing_zeros() as usize;
            self.hits = [self.hits[0] & (self.hits[0] - 1), self.hits[1] & (self.hits[1] - 1)];
            if let Some(entry) = self.walk.entry(own) {
                return Some((entry, other));
            }
        }
    }
}

/// For each of two runs: a bit for each key that the other has, and how many keys are done with.
pub struct Progress {
    hits: [u64; 2],
    passed: [usize; 2],
}

dispatched! {
    /// Merges until one of the runs ends.
    pub fn merge_runs(left: Run<'_>, right: Run<'_>) -> Progress = merge;
}

#[cfg_attr(optimized, inline(always))]
fn merge(cpu: Cpu, left: Run<'_>, right: Run<'_>) -> Progress {
    let (mut hits, mut mine, mut theirs) = ([0; 2], 0, 0);
    let stride = if cpu.has_avx2() { EIGHT } else { 1 };
    // So many keys of each against each other, then on past those that end lower.
    while mine < left.length && theirs < right.length {
        let (left, right) = (left.skip(mine), right.skip(theirs));
        let (own, others) = (left.length.min(stride), right.length.min(stride));
        let (a, b) = (left.tail[own - 1], right.tail[others - 1]);
        let found = match cpu.has_avx2() {
            true => [
                SimdKeys::<EIGHT>::new(cpu, right).matches(left),
                SimdKeys::<EIGHT>::new(cpu, left).matches(right),
            ],
            false => [u32::from(a == b); 2],
        };
        hits = [hits[0] | u64::from(found[0]) << mine, hits[1] | u64::from(found[1]) << theirs];
        mine += select_unpredictable(a <= b, own, 0);
        theirs += select_unpredictable(b <= a, others, 0);
    }
    Progress { hits, passed: [mine, theirs] }
}
