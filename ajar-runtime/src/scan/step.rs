//! The loops that a generated step runs.
//!
//! A test has no branch that the processor could mispredict: it writes down each row, and counts
//! only those that pass. A **run** of consecutive rows of a slice gets a loop of its own, which does
//! all its work while it waits for memory.

use super::ahead::{load_later_pages, load_later_row};
use super::block::{BLOCK, Block, Positions};
use super::keys::Digest;
use super::sieve::Sieve;
use std::ops::Range;

/// For a loop that does not read one slice, or that is not worth a second copy for runs.
pub const NO_SLICE: &[()] = &[];

/// What a step is given.
pub struct Task<'a> {
    pub(super) block: &'a mut Block,
    /// For a side's step, which then keeps the matches whose digests pass.
    pub(super) sieve: Option<&'a Sieve>,
}

impl Task<'_> {
    /// Tests each match by its rows in `tables`. `slice` is the only one of those, or `NO_SLICE`.
    #[cfg_attr(optimized, inline(always))]
    pub fn keep<'r, const N: usize, R>(
        &mut self,
        tables: [usize; N],
        slice: &'r [R],
        test: impl Fn([usize; N], &'r [R]) -> bool,
    ) {
        let block = &mut *self.block;
        if const { size_of::<R>() > 0 } && !block.run.is_empty() {
            let run = std::mem::take(&mut block.run);
            load_later_pages(slice, &run);
            block.len = keep_of_run(&mut block.rows[tables[0]], run, slice, &test);
            return;
        }
        block.list_run();
        let count =
            keep_listed(&mut block.numbers, block.len, (&block.rows, &tables), slice, &test);
        block.keep_numbered(count);
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn digest<'r, R, T: ?Sized>(
        &mut self,
        [table]: [usize; 1],
        slice: &'r [R],
        key: impl Fn([usize; 1], &'r [R]) -> Digest<T>,
    ) {
        let block = &mut *self.block;
        if const { size_of::<R>() > 0 } && !block.run.is_empty() {
            load_later_pages(slice, &block.run);
            if let Some(bits) = self.sieve.and_then(Sieve::direct) {
                let (run, rows) = (std::mem::take(&mut block.run), &mut block.rows[table]);
                block.len = sift_run(rows, run, slice, bits, &key);
                return;
            }
            digest_run(&mut block.digests, block.run.clone(), slice, &key);
        } else {
            block.list_run();
            digest_listed(&mut block.digests, &block.rows[table][..block.len], slice, &key);
        }
        block.sift(self.sieve);
    }
}

// These are out of line, so that the compiler knows that the output is none of the caller's data.

#[inline(never)]
fn keep_of_run<'r, R, const N: usize>(
    kept: &mut Positions,
    run: Range<usize>,
    slice: &'r [R],
    test: &impl Fn([usize; N], &'r [R]) -> bool,
) -> usize {
    let mut count = 0;
    for position in run.start..run.end.min(slice.len()) {
        load_later_row(slice, position);
        let passes = test([position; N], slice);
        kept[count % BLOCK] = position as u32;
        count += usize::from(passes);
    }
    count
}

/// `bits` are as `Sieve::direct` gives them.
#[inline(never)]
fn sift_run<'r, R, T: ?Sized>(
    kept: &mut Positions,
    run: Range<usize>,
    slice: &'r [R],
    (least, words): (i64, &[u64]),
    key: &impl Fn([usize; 1], &'r [R]) -> Digest<T>,
) -> usize {
    let mut count = 0;
    let Some(last) = words.len().checked_sub(1) else { return 0 };
    for position in run.start..run.end.min(slice.len()) {
        load_later_row(slice, position);
        let slot = key([position], slice).number.wrapping_sub(least).cast_unsigned();
        let word = words[(slot / 64).min(last as u64) as usize];
        kept[count % BLOCK] = position as u32;
        count += usize::from(word >> (slot % 64) & 1 == 1);
    }
    count
}

#[inline(never)]
fn digest_run<'r, R, T: ?Sized>(
    digests: &mut [i64; BLOCK],
    run: Range<usize>,
    slice: &'r [R],
    key: &impl Fn([usize; 1], &'r [R]) -> Digest<T>,
) {
    for position in run.start..run.end.min(slice.len()) {
        load_later_row(slice, position);
        digests[(position - run.start) % BLOCK] = key([position], slice).number;
    }
}

/// Writes the places of the matches that pass, and counts them.
#[inline(never)]
fn keep_listed<'r, R, const N: usize>(
    kept: &mut Positions,
    matches: usize,
    (rows, tables): (&[Positions], &[usize; N]),
    slice: &'r [R],
    test: &impl Fn([usize; N], &'r [R]) -> bool,
) -> usize {
    // Plain loops, since `array::map` would be compiled anew for each step.
    let (mut columns, mut positions, mut count) = ([&rows[0]; N], [0; N], 0);
    for place in 0..N {
        columns[place] = &rows[tables[place]];
    }
    #[allow(clippy::needless_range_loop, reason = "it indexes each column")]
    for at in 0..matches.min(BLOCK) {
        for place in 0..N {
            positions[place] = columns[place][at] as usize;
        }
        let passes = test(positions, slice);
        kept[count % BLOCK] = at as u32;
        count += usize::from(passes);
    }
    count
}

#[inline(never)]
fn digest_listed<'r, R, T: ?Sized>(
    digests: &mut [i64; BLOCK],
    rows: &[u32],
    slice: &'r [R],
    key: &impl Fn([usize; 1], &'r [R]) -> Digest<T>,
) {
    for at in 0..rows.len().min(BLOCK) {
        digests[at] = key([rows[at] as usize], slice).number;
    }
}
