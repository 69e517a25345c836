//! A block of rows on its way through a scan, and the loops that generated steps run on it.

use super::Tables;
use super::index::Sieve;
use super::keys::Digest;
use super::workers::Steps;
use crate::platform::{Reservation, Reusable, step};
use std::ops::Range;

/// Few enough rows to stay in the cache from one step to the next, and enough to pay for its call.
pub(super) const BLOCK: usize = 512;

pub struct Block {
    pub(super) len: usize,
    /// For each table that has been joined, the position of each match's row.
    pub(super) rows: Vec<[u32; BLOCK]>,
    pub(super) digests: [i64; BLOCK],
    /// For each match, the number of the earlier one that it comes from.
    pub(super) origins: [u32; BLOCK],
}

/// A block for each stage of a pipeline.
pub(super) struct Blocks(Vec<Block>);

impl Reusable for Blocks {
    fn new(_: Reservation) -> Self {
        Self(Vec::new())
    }

    /// A stage writes each part before it reads it.
    fn reset(&mut self) {}
}

impl Blocks {
    pub fn for_tables(&mut self, tables: usize) -> &mut [Block] {
        let empty = || Block { len: 0, rows: Vec::new(), digests: [0; BLOCK], origins: [0; BLOCK] };
        self.0.resize_with(self.0.len().max(tables), empty);
        for block in &mut self.0[..tables] {
            block.rows.resize(block.rows.len().max(tables), [0; BLOCK]);
        }
        &mut self.0[..tables]
    }
}

pub(super) fn members(tables: Tables) -> impl Iterator<Item = usize> {
    (0..Tables::BITS - tables.leading_zeros()).filter(move |at| tables >> at & 1 == 1).map(|at| at as usize)
}

impl Block {
    /// Fills it with some rows of one table.
    #[inline]
    pub(super) fn load(&mut self, table: usize, rows: impl ExactSizeIterator<Item = u32>) {
        self.len = rows.len();
        self.rows[table].iter_mut().zip(rows).for_each(|(place, row)| *place = row);
    }

    /// Runs the steps of a test on matches of the `joined` tables.
    pub(super) fn test(&mut self, steps: Steps<'_>, numbers: Range<usize>, joined: Tables) {
        for number in numbers {
            step(self.len);
            steps(number, &mut Task { block: self, joined, sieve: None });
        }
    }

    /// Runs a side's step. It drops the rows that a `sieve` rules out, or else fills `digests`.
    pub(super) fn digest(&mut self, steps: Steps<'_>, number: usize, sieve: Option<&Sieve>) {
        step(self.len);
        steps(number, &mut Task { block: self, joined: 0, sieve });
    }

    #[inline(always)]
    pub(super) fn columns<const N: usize>(&self, tables: [usize; N]) -> [&[u32; BLOCK]; N] {
        tables.map(|table| &self.rows[table])
    }

    /// Keeps the first `count` matches that `origins` lists.
    fn compact(&mut self, joined: Tables, count: usize) {
        if count < self.len {
            for table in members(joined) {
                let rows = &mut self.rows[table];
                (0..count).for_each(|at| rows[at] = rows[self.origins[at] as usize]);
            }
        }
        self.len = count;
    }
}

/// What a step is given.
pub struct Task<'a> {
    block: &'a mut Block,
    joined: Tables,
    sieve: Option<&'a Sieve>,
}

impl Task<'_> {
    /// Keeps the matches that pass a `test` of their rows in `tables`.
    #[inline(always)]
    pub fn keep<const N: usize>(&mut self, tables: [usize; N], test: impl Fn([usize; N]) -> bool) {
        let Block { len, rows, origins, .. } = self.block;
        if const { N == 1 } {
            *len = retain(&mut rows[tables[0]], *len, &|row| test([row; N]));
        } else {
            let (columns, mut count) = (tables.map(|table| &rows[table]), 0);
            for at in 0..BLOCK.min(*len) {
                origins[count % BLOCK] = at as u32;
                count += usize::from(test(columns.map(|rows| rows[at] as usize)));
            }
            self.block.compact(self.joined, count);
        }
    }

    #[inline(always)]
    pub fn digest<T: ?Sized>(&mut self, [table]: [usize; 1], key: impl Fn([usize; 1]) -> Digest<T>) {
        let Block { len, rows, digests, .. } = self.block;
        match self.sieve {
            Some(sieve) => {
                let may_have = sieve.tester();
                *len = retain(&mut rows[table], *len, &|row| may_have(key([row]).number));
            }
            None => fill(digests, &rows[table][..*len], &|row| key([row]).number),
        }
    }
}

/// Without a branch, since the processor cannot predict most tests. Out of line, so that the
/// compiler knows that `rows` is none of the memory that `test` reads.
#[inline(never)]
fn retain(rows: &mut [u32; BLOCK], len: usize, test: &impl Fn(usize) -> bool) -> usize {
    let mut count = 0;
    for at in 0..BLOCK.min(len) {
        let row = rows[at];
        rows[count % BLOCK] = row;
        count += usize::from(test(row as usize));
    }
    count
}

#[inline(never)]
fn fill(digests: &mut [i64; BLOCK], rows: &[u32], key: &impl Fn(usize) -> i64) {
    digests.iter_mut().zip(rows).for_each(|(digest, &row)| *digest = key(row as usize));
}
