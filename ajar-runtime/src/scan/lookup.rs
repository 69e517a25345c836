//! Picks the next table to join, and finds its rows for a block of matches.

use super::block::{BLOCK, Block, members};
use super::buffer::Buffer;
use super::index::{Entries, Index, SCATTER};
use super::selected::{Ends, Keyed, Selected};
use super::workers::{Steps, Workers};
use super::{Scan, Tables, Test};
use crate::error::Fault;
use crate::platform::sort_few;

/// Joins one more table to the matches so far.
pub(super) struct Lookup<'a> {
    pub table: usize,
    /// The tables before it.
    pub joined: Tables,
    /// For each class that it shares with those, the class and the step of one of their sides.
    pub keys: Vec<(usize, usize)>,
    pub index: Index,
    /// The tests that it completes.
    pub tests: Vec<&'a Test>,
}

/// Makes each of `all` the digest of one more class.
fn combine<'a>(all: &mut [i64], more: impl IntoIterator<Item = &'a i64>) {
    for (all, &own) in all.iter_mut().zip(more) {
        *all = (*all ^ *all >> 32).wrapping_mul(SCATTER.cast_signed()).wrapping_add(own);
    }
}

/// Whether `test` reads `table` and some of the `joined` tables, and no others.
pub(super) fn is_completed(test: &Test, joined: Tables, table: usize) -> bool {
    test.tables & !joined == 1 << table && test.tables & joined != 0
}

/// Indexes a table by several of its `Scan::keys_of`, or by none.
fn index(
    scan: &Scan<'_>,
    workers: Workers<'_>,
    (table, keys): (&Selected, &[usize]),
    lookups: usize,
) -> Result<Index, Fault> {
    if let [only] = *keys {
        return Index::new(&table.by_key(only), lookups, (workers, scan.budget));
    }
    let mut rows = Buffer::new(scan.budget);
    table.rows().try_for_each(|part| rows.append(part))?;
    let mut digests = Buffer::filled(scan.budget, rows.len(), 0)?;
    for &key in keys {
        combine(&mut digests, table.by_key(key).iter().flat_map(|part| part.digests));
    }
    let whole = Keyed { rows: &rows, digests: &digests, ends: Ends::NONE.including(&digests) };
    Index::new(&[whole], lookups, (workers, scan.budget))
}

impl Lookup<'_> {
    /// Of the tables that are left, the one with the fewest matches for a key. About so many
    /// `lookups` will come.
    pub fn next(
        scan: &Scan<'_>,
        workers: Workers<'_>,
        (selected, joined): (&[Option<Selected>], Tables),
        lookups: usize,
    ) -> Result<Option<Self>, Fault> {
        let partner = |class: usize| {
            scan.sides.iter().find(|side| side.class == class && joined >> side.table & 1 == 1)
        };
        let mut candidates = Vec::new();
        for (table, own) in selected.iter().enumerate().filter(|it| joined >> it.0 & 1 == 0) {
            let Some(own) = own else { continue };
            let shared = (scan.keys_of(table).enumerate())
                .filter_map(|(place, side)| Some(((side.class, partner(side.class)?.step), place)));
            let (keys, places): (Vec<_>, Vec<_>) = shared.unzip();
            let is_tested = scan.tests.iter().any(|test| is_completed(test, joined, table));
            let remoteness = (keys.is_empty(), keys.is_empty() && !is_tested);
            candidates.push((remoteness, table, own, keys, places));
        }
        sort_few(&mut candidates, |&(remoteness, _, own, ..)| (remoteness, own.len()));
        let nearest = candidates.first().map(|candidate| candidate.0);
        candidates.retain(|candidate| Some(candidate.0) == nearest);
        let mut best: Option<(f64, Self)> = None;
        for (_, table, own, keys, places) in candidates {
            let index = index(scan, workers, (own, &places), lookups)?;
            let matches = index.rows_per_digest();
            if best.as_ref().is_none_or(|(fewest, _)| matches < *fewest) {
                best = Some((matches, Self { table, joined, keys, index, tests: Vec::new() }));
            }
            if matches == 1.0 {
                break;
            }
        }
        Ok(best.map(|(_, lookup)| lookup))
    }

    /// Fills the block's `digests`.
    pub fn digest(&self, steps: Steps<'_>, block: &mut Block, spare: &mut [i64; BLOCK]) {
        if let [(_, only)] = self.keys[..] {
            return block.digest(steps, only);
        }
        let combined = &mut spare[..block.len];
        combined.fill(0);
        for &(_, number) in &self.keys {
            block.digest(steps, number);
            combine(combined, &block.digests);
        }
        block.digests[..block.len].copy_from_slice(combined);
    }

    /// Writes the next block of matches, and gives the number of entries that it visited. The first
    /// `done` of `input` are through, and its `numbers` are the entries to try next for the others.
    pub fn fill(
        &self,
        entries: Entries<'_>,
        [input, output]: [&mut Block; 2],
        done: &mut usize,
    ) -> usize {
        let (found, mut at, mut count, mut visited) = (&mut output.rows[self.table], *done, 0, 0);
        'block: while at < BLOCK.min(input.len) {
            let mut entry = input.numbers[at];
            while entry != 0 {
                if count >= BLOCK {
                    input.numbers[at] = entry;
                    break 'block;
                }
                (output.numbers[count], found[count]) = (at as u32, entries.row(entry));
                count += usize::from(entries.has(entry, input.digests[at]));
                (entry, visited) = (entries.after(entry), visited + 1);
            }
            at += 1;
        }
        for table in members(self.joined) {
            let (origins, earlier) = (output.numbers[..count].iter(), &input.rows[table]);
            let rows = origins.map(|&origin| earlier[origin as usize % BLOCK]);
            output.rows[table].iter_mut().zip(rows).for_each(|(place, row)| *place = row);
        }
        output.run = 0..0;
        (output.len, output.tables, *done) = (count, self.joined | 1 << self.table, at);
        visited
    }
}
