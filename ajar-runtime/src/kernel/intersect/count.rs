//! Counts the keys of one row, or of many, against a hoisted row, for innermost loops without annotations.
//!
//! A short hoisted row sits in vector registers. A longer one becomes a table by code, or a bitmap
//! where the rows that are counted against it come as bit blocks.

use super::common::count_by_search;
use super::frequent::count_by_frequency;
use super::{Hoisted, Operand};
use crate::error::Fault;
use crate::kernel::walk::SKEW;
use crate::platform::simd::{EIGHT, Run, SimdKeys};
use crate::platform::{Cpu, Path, dispatched, step, took};
use crate::storage::{BlockRows, FrequentFirst, ListedIndex, Row, Trie};

/// The rows to be counted, by their parents.
#[derive(Clone, Copy)]
pub enum Counted<'a> {
    One(Operand<'a>),
    Below(ListedIndex<'a>, &'a BlockRows, Option<&'a FrequentFirst>),
}

impl<'a> Counted<'a> {
    /// The rows of a binary trie, in the layouts that suit it if they are `wanted`.
    #[inline]
    pub fn below(trie: &'a Trie, wanted: bool) -> Self {
        let (blocks, ranked) =
            if wanted { (trie.blocks(), trie.frequent_first()) } else { (BlockRows::none(), None) };
        Self::Below(trie.listed_index(), blocks, ranked)
    }

    /// The same without any layout.
    #[inline(always)]
    pub(crate) fn in_lists(index: ListedIndex<'a>) -> Self {
        Self::Below(index, BlockRows::none(), None)
    }
}

impl Hoisted {
    /// The number of keys, in the rows of `parents`, that `row`, the hoisted one, has.
    #[cfg_attr(optimized, inline(always))]
    pub fn count(
        &mut self,
        cpu: Cpu,
        row: Operand<'_>,
        parents: &[u32],
        counted: &Counted<'_>,
    ) -> Result<u64, Fault> {
        let (mut total, mut done, Run { tail, length }) = (0, 0, row.run);
        if length <= EIGHT && cpu.has_avx2() {
            (total, done) = in_registers(cpu, parents, counted, tail, length);
            if done == parents.len() {
                return Ok(total);
            }
        }
        Ok(total + in_tables(cpu, self, &{ row }, &parents[done..], counted)?)
    }
}

dispatched! {
    /// Counts for as long as the rows are short too, and says for how many parents that was.
    pub fn in_registers(parents: &[u32], counted: &Counted<'_>, tail: &[u32], length: usize) -> (u64, usize) = short_rows;
}

#[cfg_attr(optimized, inline(always))]
fn short_rows(
    cpu: Cpu,
    parents: &[u32],
    counted: &Counted<'_>,
    tail: &[u32],
    length: usize,
) -> (u64, usize) {
    let row = Run { tail, length };
    match (*counted, row.length) {
        (Counted::One(only), _) => compare(
            SimdKeys::<EIGHT>::new(cpu, row),
            parents,
            #[inline(always)]
            move |_| only.run,
        ),
        (Counted::Below(index, ..), ..=4) => compare(
            SimdKeys::<4>::new(cpu, row),
            parents,
            #[inline(always)]
            move |at| below(index, at),
        ),
        (Counted::Below(index, ..), _) => compare(
            SimdKeys::<EIGHT>::new(cpu, row),
            parents,
            #[inline(always)]
            move |at| below(index, at),
        ),
    }
}

#[inline(always)]
fn below(index: ListedIndex<'_>, parent: u32) -> Run<'_> {
    let (tail, length) = index.tail(parent);
    Run { tail, length }
}

#[cfg_attr(optimized, inline(always))]
fn compare<'a, const LANES: usize>(
    few: SimdKeys<LANES>,
    parents: &[u32],
    below: impl Fn(u32) -> Run<'a>,
) -> (u64, usize) {
    let mut total = 0;
    for (done, &parent) in parents.iter().enumerate() {
        step(1);
        let mut row = below(parent);
        while row.length > EIGHT {
            if row.length > 4 * EIGHT {
                return (total, done);
            }
            total += u64::from(few.matches(row).count_ones());
            row = row.skip(EIGHT);
        }
        total += u64::from(few.matches(row).count_ones());
    }
    (total, parents.len())
}

dispatched! {
    pub fn in_tables(tables: &mut Hoisted, row: &Operand<'_>, parents: &[u32], counted: &Counted<'_>) -> Result<u64, Fault> = long_rows;
}

#[cfg_attr(optimized, inline(always))]
fn long_rows(
    _: Cpu,
    tables: &mut Hoisted,
    row: &Operand<'_>,
    parents: &[u32],
    counted: &Counted<'_>,
) -> Result<u64, Fault> {
    step(parents.len());
    match *counted {
        Counted::One(only) => count(
            tables,
            row,
            &[only.parent],
            #[inline(always)]
            move |_| only.keys(),
            only.rows,
        ),
        Counted::Below(index, _, Some(frequent)) => {
            count_by_frequency(parents, index, frequent, tables, row.keys())
        }
        Counted::Below(index, blocks, _) => count(
            tables,
            row,
            parents,
            #[inline(always)]
            move |at| index.child(at).keys,
            blocks,
        ),
    }
}

#[cfg_attr(optimized, inline(always))]
fn count<'a>(
    Hoisted { marks, bitmap, reservation, .. }: &mut Hoisted,
    row: &Operand<'_>,
    mut parents: &[u32],
    below: impl Fn(u32) -> &'a [u32],
    blocks: &BlockRows,
) -> Result<u64, Fault> {
    let (keys, mut total) = (row.keys(), 0);
    // Until the table has been worth filling, search.
    while let [parent, rest @ ..] = parents {
        let is_ready = match blocks.is_empty() {
            true => marks.prepare(keys, parents.len(), reservation)?,
            false => bitmap.prepare(*row, parents.len(), reservation)?,
        };
        if is_ready {
            break;
        }
        std::hint::cold_path();
        total += count_by_search(below(*parent), keys);
        parents = rest;
    }
    if blocks.is_empty() {
        took(Path::CountAgainstMarks);
        let probe = marks.probe(Row { keys, first: 0 });
        for &parent in parents {
            total += count_keys(
                below(parent),
                keys,
                #[inline(always)]
                |key| probe.has(key).into(),
            );
        }
        return Ok(total);
    }
    took(Path::CountAgainstBits);
    let words = bitmap.words();
    for &parent in parents {
        match blocks.of(parent) {
            blocks if (1..=SKEW * (keys.len() + 1)).contains(&blocks.len()) => {
                step(blocks.len());
                for block in blocks {
                    total += u64::from((block.bits & word(words, block.index)).count_ones());
                }
            }
            _ => {
                total += count_keys(
                    below(parent),
                    keys,
                    #[inline(always)]
                    |key| word(words, key / 64) >> (key % 64) & 1,
                )
            }
        }
    }
    Ok(total)
}

#[inline(always)]
pub(super) fn word(bitmap: &[u64], index: u32) -> u64 {
    if let Some(&word) = bitmap.get(index as usize) { word } else { 0 }
}

/// Adds up `hit` over `keys`, unless the `hoisted` row is so much shorter that it should be walked.
#[cfg_attr(optimized, inline(always))]
fn count_keys(keys: &[u32], hoisted: &[u32], hit: impl Fn(u32) -> u64) -> u64 {
    if keys.len() > SKEW * (hoisted.len() + 1) {
        std::hint::cold_path();
        return count_by_search(keys, hoisted);
    }
    step(keys.len());
    let mut total = 0;
    for &key in keys {
        total += hit(key);
    }
    total
}
