//! Counts rows against one hoisted row, where both are bits in the order of their keys' frequency.

use super::Hoisted;
use super::common::count_by_search;
use super::count::word;
use crate::error::Fault;
use crate::kernel::walk::SKEW;
use crate::platform::{Path, step, took};
use crate::storage::{FrequentFirst, ListedIndex};

#[cfg_attr(optimized, inline(always))]
pub(super) fn count_by_frequency(
    parents: &[u32],
    index: ListedIndex<'_>,
    ranked: &FrequentFirst,
    tables: &mut Hoisted,
    row: &[u32],
) -> Result<u64, Fault> {
    took(Path::CountByFrequency);
    let marked =
        tables.bitmap.prepare_ranked(row, &ranked.ranks, parents.len(), &mut tables.reservation)?;
    let most = if marked { SKEW * (row.len() + 1) } else { 0 };
    let (words, mut total) = (tables.bitmap.words(), 0);
    for &parent in parents {
        let blocks = ranked.rows.of(parent);
        if blocks.len() > most {
            std::hint::cold_path();
            total += count_by_search(index.child(parent).keys, row);
            continue;
        }
        step(blocks.len());
        for block in blocks {
            total += u64::from((block.bits & word(words, block.index)).count_ones());
        }
    }
    Ok(total)
}
