//! Counts keys against hoisted rows, for innermost loops without annotations.
//!
//! A short hoisted row sits in vector registers. A longer one becomes a table by code, or a bitmap
//! where the rows that are counted against it come as bit blocks.

use super::common::count_by_search;
use super::cpu::dispatched;
use super::eight::{EIGHT, Few};
use super::walk::SKEW;
use super::{Cpu, Hoisted, step};
use crate::error::Fault;
use crate::trie::{Block, BlockRows, Index, Row};

/// A row's keys, and where to find the same as bit blocks.
#[derive(Clone, Copy)]
pub struct Members<'a> {
    pub(super) keys: &'a [u32],
    blocks: &'a BlockRows,
    parent: u32,
}

impl<'a> Members<'a> {
    #[inline(always)]
    pub fn plain(row: Row<'a>) -> Self {
        Self::blocked(row, BlockRows::none(), 0)
    }

    #[inline(always)]
    pub fn blocked(row: Row<'a>, blocks: &'a BlockRows, parent: u32) -> Self {
        Self { keys: row.keys, blocks, parent }
    }

    /// Empty for a row that is short or sparse.
    #[inline(always)]
    pub(super) fn blocks(self) -> &'a [Block] {
        self.blocks.of(self.parent)
    }
}

/// One to three hoisted rows, each with its tables.
pub type Against<'a, 'r> = [(&'a mut Hoisted, Members<'r>)];

macro_rules! for_each_size {
    ($against:ident, $call:expr) => {
        match $against {
            [_] => sized::<1, _>(
                $against,
                #[inline(always)]
                |$against| $call,
            ),
            [_, _] => sized::<2, _>(
                $against,
                #[inline(always)]
                |$against| $call,
            ),
            _ => sized::<3, _>(
                $against,
                #[inline(always)]
                |$against| $call,
            ),
        }
    };
}

#[inline(always)]
fn sized<const N: usize, T>(
    items: &mut [T],
    call: impl FnOnce(&mut [T; N]) -> Result<u64, Fault>,
) -> Result<u64, Fault> {
    call(items.try_into().expect("at most three hoisted rows"))
}

dispatched! {
    /// The number of keys of `driver` that every hoisted row has.
    pub fn count_marked(driver: Members<'_>, against: &mut Against<'_, '_>) -> Result<u64, Fault> = one_row;
}

#[inline(always)]
fn one_row(cpu: Cpu, driver: Members<'_>, against: &mut Against<'_, '_>) -> Result<u64, Fault> {
    for_each_size!(
        against,
        count(
            cpu,
            &[driver.parent],
            #[inline(always)]
            |_| driver.keys,
            driver.blocks,
            against
        )
    )
}

dispatched! {
    /// The same, summed over the rows of a binary trie that lie below `parents`.
    pub fn count_below(
        parents: &[u32],
        trie: &(Index<'_>, &BlockRows),
        against: &mut Against<'_, '_>,
    ) -> Result<u64, Fault> = many_rows;
}

#[inline(always)]
fn many_rows(
    cpu: Cpu,
    parents: &[u32],
    trie: &(Index<'_>, &BlockRows),
    against: &mut Against<'_, '_>,
) -> Result<u64, Fault> {
    let (index, blocks) = *trie;
    step(parents.len());
    for_each_size!(
        against,
        count(
            cpu,
            parents,
            #[inline(always)]
            move |parent| index.child(parent).keys,
            blocks,
            against
        )
    )
}

#[inline(always)]
fn count<'a, const N: usize>(
    cpu: Cpu,
    parents: &[u32],
    below: impl Fn(u32) -> &'a [u32] + Copy,
    blocks: &BlockRows,
    against: &mut [(&mut Hoisted, Members<'_>); N],
) -> Result<u64, Fault> {
    let mut rows: [&[u32]; N] = [&[]; N];
    let (mut shortest, mut longest) = (usize::MAX, 0);
    for (row, (_, members)) in rows.iter_mut().zip(&*against) {
        *row = members.keys;
        (shortest, longest) = (shortest.min(row.len()), longest.max(row.len()));
    }
    let (mut total, mut parents) = (0, parents);
    if cpu.has_avx2() && longest <= EIGHT {
        (total, parents) = match longest {
            ..=4 => in_registers::<4, N>(cpu, parents, below, rows),
            _ => in_registers::<EIGHT, N>(cpu, parents, below, rows),
        };
    }
    // Until the tables have been worth filling, search.
    while let [parent, rest @ ..] = parents {
        let (keys, mut ready) = (below(*parent), true);
        let lookups = keys.len().min(SKEW * shortest) + parents.len();
        for (Hoisted { marks, bitmap, charge, .. }, row) in &mut *against {
            ready &= if blocks.is_empty() {
                marks.prepare(row.keys, lookups, charge)?
            } else {
                bitmap.prepare(*row, lookups, charge)?
            };
        }
        if ready {
            break;
        }
        total += count_by_search(keys, rows);
        parents = rest;
    }
    let most = SKEW * (shortest + 1);
    if blocks.is_empty() {
        let mut probes = [against[0].0.marks.probe(Row::EMPTY); N];
        for (probe, (tables, row)) in probes.iter_mut().zip(&*against) {
            *probe = tables.marks.probe(Row { keys: row.keys, first: 0 });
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
fn word<const N: usize>(bitmaps: [&[u64]; N], index: u32) -> u64 {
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
    let (mut total, (groups, rest)) = (0, keys.as_chunks::<2>());
    for &[first, second] in groups {
        total += hit(first) + hit(second);
    }
    if let [last] = rest { total + hit(*last) } else { total }
}

/// Counts for as long as the rows below are short too, and returns the parents that remain.
#[inline(always)]
fn in_registers<'a, 'p, const LANES: usize, const N: usize>(
    cpu: Cpu,
    mut parents: &'p [u32],
    below: impl Fn(u32) -> &'a [u32],
    rows: [&[u32]; N],
) -> (u64, &'p [u32]) {
    let mut few = [Few::<LANES>::new(cpu, rows[0]); N];
    for (few, row) in few.iter_mut().zip(rows).skip(1) {
        *few = Few::new(cpu, row);
    }
    let mut total = 0;
    while let [parent, rest @ ..] = parents {
        let mut keys = below(*parent);
        if keys.len() > 4 * EIGHT {
            break;
        }
        loop {
            let mut common = u32::MAX;
            for few in &few {
                common &= few.matches(keys);
            }
            total += u64::from(common.count_ones());
            if keys.len() <= EIGHT {
                break;
            }
            keys = &keys[EIGHT..];
        }
        parents = rest;
    }
    (total, parents)
}
