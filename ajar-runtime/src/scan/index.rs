//! Finds a table's rows by digest: directly where the digests lie close together, else by hashing.

use super::buffer::Buffer;
use crate::error::Fault;
use crate::platform::{Budget, prefetch};

/// 2⁶⁴ over the golden ratio. Its multiples spread regular keys evenly over the high bits.
pub(super) const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Maps digests to the slots of an array, by one formula for both ways.
#[derive(Clone, Copy)]
struct Slots {
    least: i64,
    factor: u64,
    shift: u32,
    count: usize,
}

impl Slots {
    /// A slot for each number that `digests` span, if that makes at most `most_direct`.
    fn new(digests: &[i64], most_direct: usize, hashed: usize) -> Self {
        let ends = |[least, most]: [i64; 2], &digest: &i64| [least.min(digest), most.max(digest)];
        let [least, most] = digests.iter().fold([digests.first().copied().unwrap_or(0); 2], ends);
        if most.abs_diff(least) < most_direct as u64 {
            return Self { least, factor: 1, shift: 0, count: most.abs_diff(least) as usize + 1 };
        }
        let count = hashed.next_power_of_two().max(2);
        Self { least, factor: SCATTER, shift: u64::BITS - count.ilog2(), count }
    }

    /// It is `count` or more for a digest outside the span.
    #[inline(always)]
    fn of(self, digest: i64) -> u64 {
        digest.wrapping_sub(self.least).cast_unsigned().wrapping_mul(self.factor) >> self.shift
    }
}

/// A set of digests, as bits. It may claim a few that it lacks.
pub(super) struct Sieve {
    slots: Slots,
    /// The last is empty, and stands for all that lie outside.
    words: Buffer<u64>,
}

impl Sieve {
    /// It is to test so many `rows`, and may spend a byte on each.
    pub fn new(digests: &[i64], rows: usize, budget: &Budget) -> Result<Self, Fault> {
        let hashed = 32 * digests.len();
        let slots = Slots::new(digests, hashed.max(8 * rows), hashed);
        let mut words = Buffer::filled(budget, slots.count.div_ceil(64) + 1, 0)?;
        for slot in digests.iter().map(|&digest| slots.of(digest)) {
            words[(slot / 64) as usize] |= 1 << (slot % 64);
        }
        Ok(Self { slots, words })
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn tester(&self) -> impl Fn(i64) -> bool {
        let (slots, words) = (self.slots, &self.words[..]);
        move |digest| {
            let slot = slots.of(digest);
            let word = words.get((slot / 64).min(words.len() as u64 - 1) as usize);
            word.is_some_and(|word| word >> (slot % 64) & 1 == 1)
        }
    }
}

/// Lists the rows with one digest. An **entry** is a row's place among them, plus one.
pub(super) struct Index {
    slots: Slots,
    /// The first entry of each slot, or 0.
    first: Buffer<u32>,
    /// The entry that follows each in its slot. Empty if no slot has two.
    next: Buffer<u32>,
    /// By entry. Empty if each digest has a slot of its own.
    digests: Buffer<i64>,
    /// About how many entries repeat the digest of another.
    pub repeats: usize,
}

/// An index's lists, in a form that a loop keeps in registers.
#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    next: &'a [u32],
    digests: &'a [i64],
}

impl Index {
    pub fn new(digests: &[i64], budget: &Budget) -> Result<Self, Fault> {
        let slots = Slots::new(digests, 16 * digests.len() + 256, 4 * digests.len());
        let (mut first, mut next) = (Buffer::filled(budget, slots.count, 0)?, Buffer::new(budget));
        let (heads, mut repeats) = (&mut first[..], 0);
        // Backwards, so that each slot lists its rows in their own order.
        for (place, &digest) in digests.iter().enumerate().rev() {
            let later = std::mem::replace(&mut heads[slots.of(digest) as usize], place as u32 + 1);
            if later != 0 {
                next.lengthen(digests.len(), 0)?;
                next[place] = later;
                repeats += usize::from(digests[later as usize - 1] == digest);
            }
        }
        let mut kept = Buffer::new(budget);
        kept.append(if slots.factor == 1 { &[] } else { digests })?;
        Ok(Self { slots, first, next, digests: kept, repeats })
    }

    /// Writes the first entry that may have each digest, or 0. All cache misses overlap, also those
    /// for the entries and their `rows`.
    pub fn find_first(&self, digests: &[i64], entries: &mut [u32], rows: &[u32]) {
        let (slots, first, lists) = (self.slots, &self.first[..], self.entries());
        for (entry, &digest) in entries.iter_mut().zip(digests) {
            let slot = usize::try_from(slots.of(digest)).ok();
            *entry = slot.and_then(|slot| first.get(slot)).copied().unwrap_or(0);
        }
        for place in entries[..digests.len()].iter().map(|&entry| entry.saturating_sub(1) as usize)
        {
            prefetch(rows, place);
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
        Entries { next: &self.next, digests: &self.digests }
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
}
