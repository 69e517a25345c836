//! Finds a table's rows by digest: directly where the digests lie close together, else by hashing.

use super::block::{BLOCK, Block};
use super::buffer::Buffer;
use super::selected::{Ends, Keyed};
use super::workers::Workers;
use crate::error::Fault;
use crate::platform::{Budget, prefetch};

/// 2⁶⁴ over the golden ratio. Its multiples spread regular keys evenly over the high bits.
pub(super) const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;

const NO_ROW: u32 = u32::MAX;

/// Maps digests to the slots of an array, by one formula for both ways.
#[derive(Clone, Copy)]
pub(super) struct Slots {
    pub least: i64,
    factor: u64,
    shift: u32,
    pub count: usize,
}

impl Slots {
    /// A slot for each number between the `ends`, if that makes at most `most_direct`.
    pub fn new(ends: Ends, most_direct: usize, hashed: usize) -> Self {
        if let Some(count) = ends.span(most_direct) {
            return Self { least: ends.0, factor: 1, shift: 0, count };
        }
        let count = hashed.next_power_of_two().max(2);
        Self { least: ends.0, factor: SCATTER, shift: u64::BITS - count.ilog2(), count }
    }

    #[inline(always)]
    pub fn is_direct(self) -> bool {
        self.factor == 1
    }

    /// What `of` gives if it is direct.
    #[inline(always)]
    fn offset(self, digest: i64) -> u64 {
        digest.wrapping_sub(self.least).cast_unsigned()
    }

    /// It is `count` or more for a digest outside the span.
    #[inline(always)]
    pub fn of(self, digest: i64) -> u64 {
        self.offset(digest).wrapping_mul(self.factor) >> self.shift
    }
}

pub(super) enum Index {
    Unique(Unique),
    Chains(Chains),
}

/// For digests that lie close together and all differ, as those of most primary keys do.
pub(super) struct Unique {
    slots: Slots,
    /// By slot, the row or `NO_ROW`.
    rows: Buffer<u32>,
}

/// Lists the rows with one digest. An **entry** is a row's place among them, plus one.
pub(super) struct Chains {
    slots: Slots,
    /// The first entry of each slot, or 0.
    first: Buffer<u32>,
    /// The entry that follows each in its slot. Empty if no slot has two.
    next: Buffer<u32>,
    /// By entry, as are the rows.
    digests: Buffer<i64>,
    rows: Buffer<u32>,
    /// About how many entries repeat the digest of another.
    repeats: usize,
}

/// The lists of `Chains`, in a form that a loop keeps in registers.
#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    next: &'a [u32],
    /// Empty if each digest has a slot of its own.
    digests: &'a [i64],
    rows: &'a [u32],
}

impl Index {
    /// It is to serve about so many `lookups`.
    pub fn new(
        parts: &[Keyed<'_>],
        lookups: usize,
        (workers, budget): (Workers<'_>, &Budget),
    ) -> Result<Self, Fault> {
        let rows: usize = parts.iter().map(|part| part.rows.len()).sum();
        let slots = Slots::new(Ends::of(parts), 16 * rows + 8 * lookups + 256, 4 * rows);
        if slots.is_direct()
            && rows <= slots.count
            && let Some(unique) = Unique::new(parts, slots, workers, budget)?
        {
            return Ok(Self::Unique(unique));
        }
        Chains::new(parts, slots, budget).map(Self::Chains)
    }

    /// About how many rows have one digest.
    pub fn rows_per_digest(&self) -> f64 {
        match self {
            Self::Unique(_) => 1.0,
            Self::Chains(it) => it.rows.len() as f64 / (it.rows.len() - it.repeats) as f64,
        }
    }
}

impl Unique {
    /// `None` if some digest repeats. Each thread fills its own share of the slots.
    fn new(
        parts: &[Keyed<'_>],
        slots: Slots,
        workers: Workers<'_>,
        budget: &Budget,
    ) -> Result<Option<Self>, Fault> {
        let mut rows = Buffer::filled(budget, slots.count, NO_ROW)?;
        let length = slots.count.div_ceil(workers.threads().min(parts.len()));
        let shares = (0..).step_by(length).zip(rows.chunks_mut(length)).collect();
        let verdicts = workers.map(shares, |_, (start, share): (u64, &mut [u32])| {
            let own = Slots { least: slots.least.wrapping_add_unsigned(start), ..slots };
            let last = own.least.wrapping_add_unsigned(share.len() as u64 - 1);
            let mut near = parts.iter().filter(|it| it.ends.0 <= last && own.least <= it.ends.1);
            near.all(|part| {
                let mut displaced = NO_ROW;
                for (&digest, &row) in part.digests.iter().zip(part.rows) {
                    let slot = usize::try_from(own.offset(digest)).ok();
                    if let Some(place) = slot.and_then(|slot| share.get_mut(slot)) {
                        displaced &= std::mem::replace(place, row);
                    }
                }
                displaced == NO_ROW
            })
        });
        Ok(verdicts.into_iter().all(|is_unique| is_unique).then_some(Self { slots, rows }))
    }

    /// Gives each match the row of `table` that has its digest, and drops those without one.
    pub fn join(&self, table: usize, block: &mut Block) {
        let (slots, known, mut count) = (self.slots, &self.rows[..], 0);
        let Block { len, digests, rows, numbers, tables, .. } = block;
        let rows = &mut rows[table][..*len];
        for (row, &digest) in rows.iter_mut().zip(&*digests) {
            let slot = usize::try_from(slots.offset(digest)).ok();
            *row = slot.and_then(|slot| known.get(slot)).map_or(NO_ROW, |&row| row);
        }
        *tables |= 1 << table;
        if rows.contains(&NO_ROW) {
            for (at, &row) in (0..).zip(&*rows) {
                numbers[count % BLOCK] = at;
                count += usize::from(row != NO_ROW);
            }
            block.keep_numbered(count);
        }
    }
}

impl Chains {
    fn new(parts: &[Keyed<'_>], slots: Slots, budget: &Budget) -> Result<Self, Fault> {
        let (mut digests, mut rows) = (Buffer::new(budget), Buffer::new(budget));
        for part in parts {
            digests.append(part.digests)?;
            rows.append(part.rows)?;
        }
        let (mut first, mut next) = (Buffer::filled(budget, slots.count, 0)?, Buffer::new(budget));
        let (heads, all, mut repeats) = (&mut first[..], &digests[..], 0);
        // Backwards, so that each slot lists its rows in their own order.
        for (place, &digest) in all.iter().enumerate().rev() {
            let later = std::mem::replace(&mut heads[slots.of(digest) as usize], place as u32 + 1);
            if later != 0 {
                next.lengthen(all.len(), 0)?;
                next[place] = later;
                repeats += usize::from(all[later as usize - 1] == digest);
            }
        }
        Ok(Self { slots, first, next, digests, rows, repeats })
    }

    /// Writes the first entry that may have each digest, or 0. All cache misses overlap, also those
    /// for the entries.
    pub fn find_first(&self, digests: &[i64], entries: &mut [u32]) {
        let (slots, first, lists) = (self.slots, &self.first[..], self.entries());
        for (entry, &digest) in entries.iter_mut().zip(digests) {
            let slot = usize::try_from(slots.of(digest)).ok();
            *entry = slot.and_then(|slot| first.get(slot)).copied().unwrap_or(0);
        }
        for place in entries[..digests.len()].iter().map(|&entry| entry.saturating_sub(1) as usize)
        {
            prefetch(lists.rows, place);
            if !lists.next.is_empty() {
                prefetch(lists.next, place);
            }
            if !lists.digests.is_empty() {
                prefetch(lists.digests, place);
            }
        }
    }

    #[inline(always)]
    pub fn entries(&self) -> Entries<'_> {
        let digests = if self.slots.is_direct() { &[] } else { &self.digests[..] };
        Entries { next: &self.next, digests, rows: &self.rows }
    }
}

impl Entries<'_> {
    /// The next entry of the same slot, or 0.
    #[inline(always)]
    pub fn after(self, entry: u32) -> u32 {
        self.next.get(entry as usize - 1).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn has(self, entry: u32, digest: i64) -> bool {
        self.digests.get(entry as usize - 1).is_none_or(|&own| own == digest)
    }

    #[inline(always)]
    pub fn row(self, entry: u32) -> u32 {
        self.rows[entry as usize - 1]
    }
}
