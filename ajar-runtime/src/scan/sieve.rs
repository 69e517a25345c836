//! The digests that a table has left, by which the rows of another are dropped before any join.

use super::block::{BLOCK, Positions};
use super::buffer::Buffer;
use super::index::Slots;
use super::selected::{Ends, Keyed};
use crate::error::Fault;
use crate::platform::Budget;

/// A set of digests, as bits. It may claim a few that it lacks.
pub(super) struct Sieve {
    slots: Slots,
    /// The last is empty, and stands for all that lie outside.
    words: Buffer<u64>,
}

impl Sieve {
    /// It is to test so many `rows`, and may spend a byte on each.
    pub fn new(parts: &[Keyed<'_>], rows: usize, budget: &Budget) -> Result<Self, Fault> {
        let hashed = 32 * parts.iter().map(|part| part.digests.len()).sum::<usize>();
        let slots = Slots::new(Ends::of(parts), hashed.max(8 * rows), hashed);
        let mut words = Buffer::filled(budget, slots.count.div_ceil(64) + 1, 0)?;
        let bits = &mut words[..];
        for part in parts {
            for slot in part.digests.iter().map(|&digest| slots.of(digest)) {
                bits[(slot / 64) as usize] |= 1 << (slot % 64);
            }
        }
        Ok(Self { slots, words })
    }

    /// If each digest has a bit of its own, the least digest and the words of bits from that on.
    #[inline]
    pub fn direct(&self) -> Option<(i64, &[u64])> {
        self.slots.is_direct().then(|| (self.slots.least, &self.words[..]))
    }

    /// Writes the places of the digests that it may have, and counts them.
    pub fn list_passing(&self, digests: &[i64], places: &mut Positions) -> usize {
        let (slots, words, mut count) = (self.slots, &self.words[..], 0);
        let Some(last) = words.len().checked_sub(1) else { return 0 };
        for (at, slot) in digests.iter().map(|&digest| slots.of(digest)).enumerate() {
            let word = words[(slot / 64).min(last as u64) as usize];
            places[count % BLOCK] = at as u32;
            count += usize::from(word >> (slot % 64) & 1 == 1);
        }
        count
    }
}
