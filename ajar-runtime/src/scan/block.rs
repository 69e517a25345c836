//! A block of matches on its way through a scan.

use super::sieve::Sieve;
use super::workers::Steps;
use super::{Tables, Task};
use crate::platform::{Reservation, Reusable, step};
use std::ops::Range;

/// The most matches that a step works on at once.
pub(super) const BLOCK: usize = 512;

pub(super) type Positions = [u32; BLOCK];

pub struct Block {
    pub(super) len: usize,
    /// The tables that its matches have rows of.
    pub(super) tables: Tables,
    /// By table, the position of each match's row.
    pub(super) rows: Vec<Positions>,
    /// Unless it is empty, the matches are these rows of one table, and `rows` are not written yet.
    pub(super) run: Range<usize>,
    pub(super) digests: [i64; BLOCK],
    /// A number for each match, whose meaning is up to the stage at work.
    pub(super) numbers: Positions,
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
    /// Two for the filters, one for each table, and a spare.
    pub fn for_tables(&mut self, tables: usize) -> &mut [Block] {
        let empty = || Block {
            len: 0,
            tables: 0,
            rows: Vec::new(),
            digests: [0; BLOCK],
            numbers: [0; BLOCK],
            run: 0..0,
        };
        self.0.resize_with(self.0.len().max(tables + 3), empty);
        for block in &mut self.0[..tables + 3] {
            block.rows.resize(block.rows.len().max(tables), [0; BLOCK]);
        }
        &mut self.0[..tables + 3]
    }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn members(mut tables: Tables) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (tables != 0).then(|| tables.trailing_zeros() as usize);
        tables &= tables.wrapping_sub(1);
        first
    })
}

impl Block {
    /// Empties it, for rows of one table.
    #[inline(always)]
    pub(super) fn clear(&mut self, table: usize) {
        self.load_run(table, 0..0);
    }

    #[inline(always)]
    pub(super) fn load_run(&mut self, table: usize, run: Range<usize>) {
        (self.len, self.tables, self.run) = (run.len(), 1 << table, run);
    }

    /// Fills it with rows of one table.
    pub(super) fn load_full(&mut self, table: usize, row: impl Fn(u32) -> u32) {
        (self.len, self.tables, self.run) = (BLOCK, 1 << table, 0..0);
        self.rows[table].iter_mut().zip(0..).for_each(|(place, at)| *place = row(at));
    }

    /// Writes the `rows` of a run.
    pub(super) fn list_run(&mut self) {
        let Range { start, end } = std::mem::take(&mut self.run);
        let rows = &mut self.rows[self.tables.trailing_zeros() as usize][..end - start];
        rows.iter_mut().zip(0..).for_each(|(place, at)| *place = start as u32 + at);
    }

    /// Moves the rows of `other` behind its own. Both have only this `table`, and no run.
    #[inline]
    pub(super) fn take_rows(&mut self, other: &mut Self, table: usize) {
        let count = std::mem::take(&mut other.len);
        if self.len == 0 {
            std::mem::swap(&mut self.rows, &mut other.rows);
        } else {
            self.rows[table][self.len..][..count].copy_from_slice(&other.rows[table][..count]);
        }
        self.len += count;
    }

    /// Fills `digests` by a side's step.
    pub(super) fn digest(&mut self, steps: Steps<'_>, number: usize) {
        self.keep(steps, number, None);
    }

    /// Keeps the matches that pass all steps of a test.
    pub(super) fn test(&mut self, steps: Steps<'_>, numbers: Range<usize>) {
        numbers.for_each(|number| self.keep(steps, number, None));
    }

    /// Keeps the matches that pass a test's step, or whose digests in a side's step pass a `sieve`.
    #[inline]
    pub(super) fn keep(&mut self, steps: Steps<'_>, number: usize, sieve: Option<&Sieve>) {
        if self.len > 0 {
            step(self.len);
            steps(number, &mut Task { block: self, sieve });
        }
    }

    /// Keeps the matches whose `digests` pass the sieve, if there is one.
    pub(super) fn sift(&mut self, sieve: Option<&Sieve>) {
        let Some(sieve) = sieve else { return };
        self.list_run();
        let count = sieve.list_passing(&self.digests[..self.len], &mut self.numbers);
        self.keep_numbered(count);
    }

    /// Keeps the matches whose ascending places are the first `count` of `numbers`.
    pub(super) fn keep_numbered(&mut self, count: usize) {
        if std::mem::replace(&mut self.len, count) == count {
            return;
        }
        for table in members(self.tables) {
            let (rows, kept) = (&mut self.rows[table], self.numbers[..count].iter());
            kept.zip(0..BLOCK).for_each(|(&from, to)| rows[to] = rows[from as usize % BLOCK]);
        }
    }
}
