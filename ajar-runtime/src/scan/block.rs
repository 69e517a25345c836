//! A block of rows on its way through a scan, and the loops that generated steps run on it.
//!
//! A step writes a flag for each row, and has no branch that the processor could mispredict. Nor
//! does the place of a write depend on the data, which would hold up the reads of later rows.

use super::Tables;
use super::index::Sieve;
use super::keys::Digest;
use super::select::STRIDE;
use super::workers::Steps;
use crate::platform::{Cpu, Reservation, Reusable, list_flags, prefetch, step};
use std::ops::Range;

/// The most matches that a step works on at once.
pub(super) const BLOCK: usize = 512;

pub struct Block {
    pub(super) len: usize,
    /// The tables that its matches have rows of. The rows of one alone ascend.
    pub(super) tables: Tables,
    /// By table, the position of each match's row.
    pub(super) rows: Vec<[u32; BLOCK]>,
    pub(super) digests: [i64; BLOCK],
    /// A number for each match, whose meaning is up to the stage at work. `list_flags` needs 8 more.
    pub(super) numbers: [u32; BLOCK + 8],
    passes: [u8; BLOCK],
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
    /// One for the filters, and then one for each table.
    pub fn for_tables(&mut self, tables: usize) -> &mut [Block] {
        let empty = || Block {
            len: 0,
            tables: 0,
            rows: Vec::new(),
            digests: [0; BLOCK],
            numbers: [0; BLOCK + 8],
            passes: [0; BLOCK],
        };
        self.0.resize_with(self.0.len().max(tables + 1), empty);
        for block in &mut self.0[..=tables] {
            block.rows.resize(block.rows.len().max(tables), [0; BLOCK]);
        }
        &mut self.0[..=tables]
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
    /// Fills it with `count` ascending rows of one table.
    #[inline(always)]
    pub(super) fn load(&mut self, table: usize, count: usize, row: impl Fn(u32) -> u32) {
        (self.len, self.tables) = (count, 1 << table);
        self.rows[table][..count].iter_mut().zip(0..).for_each(|(place, at)| *place = row(at));
    }

    /// Keeps the matches that pass all steps of a test.
    pub(super) fn test(&mut self, steps: Steps<'_>, numbers: Range<usize>) {
        numbers.for_each(|number| self.keep(steps, number, None));
    }

    /// Keeps the matches that pass a test's step, or whose digests in a side's step pass a `sieve`.
    pub(super) fn keep(&mut self, steps: Steps<'_>, number: usize, sieve: Option<&Sieve>) {
        if self.len == 0 {
            return;
        }
        self.run(steps, number, sieve);
        let (len, padded) = (self.len, self.len.next_multiple_of(64));
        self.passes[len..padded].fill(0);
        self.len = list_flags(Cpu::detect(), &self.passes[..padded], &mut self.numbers);
        let kept = &self.numbers[..self.len];
        for table in members(self.tables).filter(|_| kept.len() < len) {
            let rows = &mut self.rows[table];
            let first = rows[0];
            if self.tables == 1 << table && rows[len - 1] - first == len as u32 - 1 {
                rows.iter_mut().zip(kept).for_each(|(row, at)| *row = first + at);
            } else {
                kept.iter()
                    .zip(0..BLOCK)
                    .for_each(|(&from, to)| rows[to] = rows[from as usize % BLOCK]);
            }
        }
    }

    /// Fills `digests` by a side's step.
    pub(super) fn digest(&mut self, steps: Steps<'_>, number: usize) {
        self.run(steps, number, None);
    }

    fn run(&mut self, steps: Steps<'_>, number: usize, sieve: Option<&Sieve>) {
        step(self.len);
        steps(number, &mut Task { block: self, sieve });
    }
}

/// What a step is given.
pub struct Task<'a> {
    block: &'a mut Block,
    sieve: Option<&'a Sieve>,
}

impl Task<'_> {
    /// Tests each match by its rows in `tables`.
    #[cfg_attr(optimized, inline(always))]
    pub fn keep<const N: usize>(&mut self, tables: [usize; N], test: impl Fn([usize; N]) -> bool) {
        let Block { len, rows, passes, .. } = self.block;
        fill(&mut passes[..*len], tables.map(|table| &rows[table]), &move |rows| {
            u8::from(test(rows))
        });
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn digest<T: ?Sized>(
        &mut self,
        [table]: [usize; 1],
        key: impl Fn([usize; 1]) -> Digest<T>,
    ) {
        let Block { len, rows, digests, passes, .. } = self.block;
        match self.sieve.map(Sieve::tester) {
            Some(may_have) => {
                fill(&mut passes[..*len], [&rows[table]], &move |row| {
                    u8::from(may_have(key(row).number))
                });
            }
            None => fill(&mut digests[..*len], [&rows[table]], &move |row| key(row).number),
        }
    }
}

/// Out of line, so that the compiler knows that `out` is none of the memory that `compute` reads.
#[inline(never)]
pub(super) fn fill<T, const N: usize>(
    out: &mut [T],
    columns: [&[u32; BLOCK]; N],
    compute: &impl Fn([usize; N]) -> T,
) {
    for at in 0..BLOCK.min(out.len()) {
        out[at] = compute(columns.map(|rows| rows[at] as usize));
    }
}

/// Starts loading later rows, which memory can deliver while these are computed.
#[inline(always)]
pub fn read_ahead<T>(rows: &[T], position: usize) {
    prefetch(rows, position + 2 * STRIDE);
}
