//! Finds a table's rows by digest: directly where the digests lie close together, else by hashing.

use crate::error::Fault;
use crate::platform::{Budget, Reservation};
use std::borrow::Cow;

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
    words: Vec<u64>,
    _reservation: Reservation,
}

impl Sieve {
    /// It is to test so many `rows`, and may spend a byte on each.
    pub fn new(digests: &[i64], rows: usize, budget: &Budget) -> Result<Self, Fault> {
        let hashed = 32 * digests.len();
        let slots = Slots::new(digests, hashed.max(8 * rows), hashed);
        let (mut words, mut reservation) = (Vec::new(), budget.reservation());
        reservation.lengthen(&mut words, slots.count.div_ceil(64) + 1, 0)?;
        for slot in digests.iter().map(|&digest| slots.of(digest)) {
            words[(slot / 64) as usize] |= 1 << (slot % 64);
        }
        Ok(Self { slots, words, _reservation: reservation })
    }

    #[inline(always)]
    pub fn tester(&self) -> impl Fn(i64) -> bool {
        let (slots, words) = (self.slots, &self.words[..]);
        move |digest| {
            let slot = slots.of(digest);
            words[(slot / 64).min(words.len() as u64 - 1) as usize] >> (slot % 64) & 1 == 1
        }
    }
}

/// Lists the entries with one digest. An entry is a place in `digests`, plus one.
pub(super) struct Index<'a> {
    slots: Slots,
    digests: Cow<'a, [i64]>,
    /// The first entry of each slot, or 0.
    first: Vec<u32>,
    /// The entry that follows each in its slot. Empty if no slot has two.
    next: Vec<u32>,
    /// About how many entries repeat the digest of another.
    pub repeats: usize,
    _reservation: Reservation,
}

impl<'a> Index<'a> {
    pub fn new(digests: Cow<'a, [i64]>, mut reservation: Reservation) -> Result<Self, Fault> {
        let slots = Slots::new(&digests, 16 * digests.len() + 256, 4 * digests.len());
        let (mut first, mut next, mut repeats) = (Vec::new(), Vec::new(), 0);
        reservation.lengthen(&mut first, slots.count, 0)?;
        // Backwards, so that each slot lists its rows in their own order.
        for (place, &digest) in digests.iter().enumerate().rev() {
            let later = std::mem::replace(&mut first[slots.of(digest) as usize], place as u32 + 1);
            if later != 0 {
                reservation.lengthen(&mut next, digests.len(), 0)?;
                next[place] = later;
                repeats += usize::from(digests[later as usize - 1] == digest);
            }
        }
        Ok(Self { slots, digests, first, next, repeats, _reservation: reservation })
    }

    /// The first entry that may have `digest`, or 0.
    #[inline(always)]
    pub fn first(&self, digest: i64) -> u32 {
        let slot = usize::try_from(self.slots.of(digest)).ok();
        slot.and_then(|slot| self.first.get(slot)).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn next(&self, entry: u32) -> u32 {
        self.next.get(entry as usize - 1).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn has(&self, entry: u32, digest: i64) -> bool {
        self.slots.factor == 1 || self.digests[entry as usize - 1] == digest
    }
}
