//! Counts keys against hoisted rows, for innermost loops without annotations.
//!
//! A short hoisted row sits in vector registers. A longer one becomes a table by code, or a bitmap
//! where the rows that are counted against it come as bit blocks.

use super::common::count_by_search;
use super::ranked::count_ranked;
use super::walk::SKEW;
use super::{Hoisted, Operand};
use crate::error::Fault;
use crate::platform::simd::{EIGHT, Run, SimdKeys};
use crate::platform::{Cpu, dispatched, step};
use crate::storage::{BlockRows, Index, Ranked, Row, Trie};

type Against<'a, 'r> = (&'a mut Hoisted, Operand<'r>);

/// The rows to be counted, by their parents.
#[derive(Clone, Copy)]
pub enum Counted<'a> {
    One(Operand<'a>),
    Below(Index<'a>, &'a BlockRows, Option<&'a Ranked>),
}

impl<'a> Counted<'a> {
    /// The rows of a binary trie, in the layouts that suit it if they are `wanted`.
    #[inline]
    pub fn below(trie: &'a Trie, wanted: bool) -> Self {
        let (blocks, ranked) =
            if wanted { (trie.blocks(), trie.ranked()) } else { (BlockRows::none(), None) };
        Self::Below(trie.index(), blocks, ranked)
    }
}

/// The number of keys, in the rows of `parents`, that all of one to three hoisted rows have.
#[inline(always)]
pub fn count_marked<const N: usize>(
    cpu: Cpu,
    parents: &[u32],
    counted: &Counted<'_>,
    against: [Against<'_, '_>; N],
) -> Result<u64, Fault> {
    let (mut total, mut done, Run { tail, length }) = (0, 0, against[0].1.run);
    if N == 1 && length <= EIGHT && cpu.has_avx2() {
        (total, done) = in_registers(cpu, parents, counted, tail, length);
        if done == parents.len() {
            return Ok(total);
        }
    }
    Ok(total + in_tables(cpu, &parents[done..], counted, &mut { against })?)
}

dispatched! {
    /// Counts for as long as the rows are short too, and says for how many parents that was.
    pub fn in_registers(parents: &[u32], counted: &Counted<'_>, tail: &[u32], length: usize) -> (u64, usize) = short_rows;
}

#[inline(always)]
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
fn below(index: Index<'_>, parent: u32) -> Run<'_> {
    let (tail, length) = index.tail(parent);
    Run { tail, length }
}

#[inline(always)]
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
    pub fn in_tables(parents: &[u32], counted: &Counted<'_>, against: &mut [Against<'_, '_>]) -> Result<u64, Fault> = long_rows;
}

#[inline(always)]
fn long_rows(
    _: Cpu,
    parents: &[u32],
    counted: &Counted<'_>,
    against: &mut [Against<'_, '_>],
) -> Result<u64, Fault> {
    step(parents.len());
    match *counted {
        Counted::One(only) => sized(
            &[only.parent],
            #[inline(always)]
            move |_| only.keys(),
            only.rows,
            against,
        ),
        Counted::Below(index, _, Some(ranked)) if let [(tables, row)] = against => {
            count_ranked(parents, index, ranked, tables, row.keys())
        }
        Counted::Below(index, blocks, _) => sized(
            parents,
            #[inline(always)]
            move |at| index.child(at).keys,
            blocks,
            against,
        ),
    }
}

#[inline(always)]
fn sized<'a>(
    parents: &[u32],
    below: impl Fn(u32) -> &'a [u32],
    blocks: &BlockRows,
    against: &mut [Against<'_, '_>],
) -> Result<u64, Fault> {
    match against.len() {
        1 => count::<1>(parents, below, blocks, &mut against[..1]),
        2 => count::<2>(parents, below, blocks, &mut against[..2]),
        _ => count::<3>(parents, below, blocks, &mut against[..3]),
    }
}

#[inline(always)]
fn count<'a, const N: usize>(
    mut parents: &[u32],
    below: impl Fn(u32) -> &'a [u32],
    blocks: &BlockRows,
    against: &mut [Against<'_, '_>],
) -> Result<u64, Fault> {
    let mut rows: [&[u32]; N] = [&[]; N];
    let (mut shortest, mut total) = (usize::MAX, 0);
    for (row, (_, members)) in rows.iter_mut().zip(&*against) {
        *row = members.keys();
        shortest = shortest.min(row.len());
    }
    // Until the tables have been worth filling, search.
    while let [parent, rest @ ..] = parents {
        let mut ready = true;
        for (Hoisted { marks, bitmap, reservation, .. }, row) in &mut *against {
            ready &= match blocks.is_empty() {
                true => marks.prepare(row.keys(), parents.len(), reservation)?,
                false => bitmap.prepare(*row, parents.len(), reservation)?,
            };
        }
        if ready {
            break;
        }
        std::hint::cold_path();
        total += count_by_search(below(*parent), rows);
        parents = rest;
    }
    let most = SKEW * (shortest + 1);
    if blocks.is_empty() {
        let mut probes = [against[0].0.marks.probe(Row::EMPTY); N];
        for (probe, (tables, row)) in probes.iter_mut().zip(&*against) {
            *probe = tables.marks.probe(Row { keys: row.keys(), first: 0 });
        }
        for &parent in parents {
            total += count_keys(
                below(parent),
                most,
                rows,
                #[inline(always)]
                |key| {
                    let mut everywhere = true;
                    for probe in &probes {
                        everywhere &= probe.has(key);
                    }
                    everywhere.into()
                },
            );
        }
        return Ok(total);
    }
    let mut bitmaps: [&[u64]; N] = [&[]; N];
    for (bitmap, (tables, _)) in bitmaps.iter_mut().zip(&*against) {
        *bitmap = tables.bitmap.words();
    }
    for &parent in parents {
        match blocks.of(parent) {
            blocks if (1..=most).contains(&blocks.len()) => {
                step(blocks.len());
                for block in blocks {
                    total += u64::from((block.bits & word(bitmaps, block.index)).count_ones());
                }
            }
            _ => {
                total += count_keys(
                    below(parent),
                    most,
                    rows,
                    #[inline(always)]
                    |key| word(bitmaps, key / 64) >> (key % 64) & 1,
                )
            }
        }
    }
    Ok(total)
}

#[inline(always)]
pub(super) fn word<const N: usize>(bitmaps: [&[u64]; N], index: u32) -> u64 {
    let mut common = u64::MAX;
    for bitmap in bitmaps {
        common &= if let Some(&word) = bitmap.get(index as usize) { word } else { 0 };
    }
    common
}

/// Adds up `hit` over `keys`, unless there are more than `most` and `rows` should be walked instead.
#[inline(always)]
fn count_keys<const N: usize>(
    keys: &[u32],
    most: usize,
    rows: [&[u32]; N],
    hit: impl Fn(u32) -> u64,
) -> u64 {
    if keys.len() > most {
        std::hint::cold_path();
        return count_by_search(keys, rows);
    }
    step(keys.len());
    let mut total = 0;
    for &key in keys {
        total += hit(key);
    }
    total
}
