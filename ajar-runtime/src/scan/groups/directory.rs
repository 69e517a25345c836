//! Finds a key's place in a list: by its hash, or where hashes tell keys apart badly, by its order.

use crate::error::Fault;
use crate::platform::{Reservation, step};
use std::cmp::Ordering;

/// Hashing is given up after a search meets so many other keys with its hash, or so many slots.
const MOST_TWINS: usize = 4;
const MOST_SLOTS: usize = 1024;

/// A sorted run is split in two at this length.
const LONGEST_RUN: usize = 256;

const VACANT: u32 = u32::MAX;

#[derive(Default)]
pub struct Directory {
    /// Hashes with their places, each at or after the slot that its high bits give.
    slots: Vec<(u32, u32)>,
    /// Once hashing is given up, the places by ascending key. No run is empty.
    runs: Vec<Vec<u32>>,
}

impl Directory {
    pub fn clear(&mut self) {
        self.slots.clear();
        self.runs.clear();
    }

    /// The place of a key in a list of `count` others, or `count` if it is new there. `order`
    /// compares the keys at two places, and takes `count` for this key.
    #[cfg_attr(optimized, inline(always))]
    pub fn find_or_add(
        &mut self,
        hash: u32,
        count: usize,
        order: impl Fn(u32, u32) -> Ordering,
        reservation: &mut Reservation,
    ) -> Result<usize, Fault> {
        let new =
            u32::try_from(count).ok().filter(|&new| new < VACANT).ok_or(Fault::TooManyRows)?;
        if self.runs.is_empty() {
            if self.slots.len() < 2 * (count + 1) {
                self.grow(reservation)?;
            }
            let (mask, first, mut twins) = (self.slots.len() - 1, self.home(hash), 0);
            for at in first..first + MOST_SLOTS {
                step(1);
                let slot = &mut self.slots[at & mask];
                if slot.1 == VACANT {
                    *slot = (hash, new);
                    return Ok(count);
                }
                if slot.0 == hash && order(slot.1, new).is_eq() {
                    return Ok(slot.1 as usize);
                }
                twins += usize::from(slot.0 == hash);
                if twins > MOST_TWINS {
                    break;
                }
            }
        }
        self.find_in_order(new, &order, reservation)
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[cold]
    fn grow(&mut self, reservation: &mut Reservation) -> Result<(), Fault> {
        let taken = Vec::from_iter(self.slots.iter().copied().filter(|slot| slot.1 != VACANT));
        let length = (4 * self.slots.len()).max(16);
        self.slots.clear();
        reservation.lengthen(&mut self.slots, length, (0, VACANT))?;
        for slot in taken {
            let mut at = self.home(slot.0);
            while self.slots[at].1 != VACANT {
                at = (at + 1) % length;
            }
            self.slots[at] = slot;
        }
        Ok(())
    }

    #[inline(never)]
    fn find_in_order(
        &mut self,
        new: u32,
        order: &dyn Fn(u32, u32) -> Ordering,
        reservation: &mut Reservation,
    ) -> Result<usize, Fault> {
        if self.runs.is_empty() {
            self.runs.push(vec![0]);
            (1..new).try_for_each(|old| self.find_in_order(old, order, reservation).map(drop))?;
        }
        let number = self.runs[1..].partition_point(|run| order(run[0], new).is_le());
        let run = &mut self.runs[number];
        match run.binary_search_by(|&place| order(place, new)) {
            Ok(at) => return Ok(run[at] as usize),
            Err(at) => run.insert(at, new),
        }
        if run.len() == LONGEST_RUN {
            reservation.take(LONGEST_RUN * size_of::<u32>())?;
            let upper = run.split_off(LONGEST_RUN / 2);
            self.runs.insert(number + 1, upper);
        }
        Ok(new as usize)
    }
}
