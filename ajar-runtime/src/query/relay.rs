//! Collects the rows of parts in order, while later parts still run.
//!
//! Fresh memory costs about as much as the rows that fill it. So a thread that finishes a part moves
//! every part whose turn has come into the whole, and their builders serve again. No thread waits for
//! another: what one cannot move now, it leaves for the next, or for the end.

use crate::error::Fault;
use crate::platform::{Budget, Reusable};
use crate::semiring::Semiring;
use crate::sink::Builder;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

type Outcome<K> = Result<Builder<K>, Fault>;

pub(super) struct Relay<'a, K> {
    whole: Mutex<Whole<'a, K>>,
    finished: Mutex<BTreeMap<usize, Outcome<K>>>,
    spare: Mutex<Vec<Builder<K>>>,
    budget: Budget,
    arity: usize,
}

struct Whole<'a, K> {
    /// Or the first fault in the order of the parts.
    rows: Result<&'a mut Builder<K>, Fault>,
    next: usize,
}

/// A panic that poisons a lock also ends the query.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, K: Semiring> Relay<'a, K> {
    pub fn new(rows: &'a mut Builder<K>) -> Self {
        let (budget, arity) = rows.terms();
        let whole = Mutex::new(Whole { rows: Ok(rows), next: 0 });
        Self { whole, finished: Mutex::default(), spare: Mutex::default(), budget, arity }
    }

    pub fn start_part(&self) -> Builder<K> {
        let mut part =
            lock(&self.spare).pop().unwrap_or_else(|| Builder::new(self.budget.reservation()));
        part.start(self.arity);
        part
    }

    pub fn hand_in(&self, number: usize, outcome: Outcome<K>) {
        lock(&self.finished).insert(number, outcome);
        let Ok(mut whole) = self.whole.try_lock() else { return };
        // Only those that wait now: copying alone after the others have run out of parts would be slow.
        let waiting = lock(&self.finished).len();
        for _ in 0..waiting {
            let Some(outcome) = lock(&self.finished).remove(&whole.next) else { return };
            whole.next += 1;
            let Ok(rows) = &mut whole.rows else { continue };
            match outcome.and_then(|mut part| rows.append(&mut part).map(|()| part)) {
                Ok(part) => lock(&self.spare).push(part),
                Err(fault) => whole.rows = Err(fault),
            }
        }
    }

    pub fn finish(self) -> Result<(), Fault> {
        drop(self.spare);
        let left = std::mem::take(&mut *lock(&self.finished));
        let rows = self.whole.into_inner().unwrap_or_else(PoisonError::into_inner).rows?;
        rows.append_all(left.into_values().collect::<Result<_, _>>()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started(arity: usize) -> Builder<u32> {
        let mut rows = Builder::owned(&Budget::UNLIMITED);
        rows.start(arity);
        rows
    }

    /// Part 2 is empty, and part 3 is large enough to be copied by all threads.
    fn fill(rows: &mut Builder<u32>, arity: usize, part: usize) {
        for row in [0..30, 30..90, 90..90, 90..90_000, 90_000..90_030][part].clone() {
            rows.push(&[row / 30, row / 5, row][3 - arity..], 7 * row).unwrap();
        }
    }

    const ORDERS: [[usize; 5]; 4] =
        [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [1, 0, 4, 2, 3], [0, 3, 1, 4, 2]];

    /// `is_busy` tells for which parts another thread seems to hold the whole.
    fn assert_serial_rows(order: [usize; 5], is_busy: fn(usize) -> bool) {
        for arity in 1..=3 {
            let (mut serial, mut whole) = (started(arity), started(arity));
            (0..5).for_each(|part| fill(&mut serial, arity, part));
            let relay = Relay::new(&mut whole);
            for part in order {
                let (mut own, _held) =
                    (relay.start_part(), is_busy(part).then(|| lock(&relay.whole)));
                fill(&mut own, arity, part);
                relay.hand_in(part, Ok(own));
            }
            relay.finish().and(whole.seal()).and(serial.seal()).unwrap();
            assert!(whole.trie() == serial.trie() && whole.values() == serial.values());
        }
    }

    #[test]
    fn parts_that_finish_in_any_order_make_the_serial_rows() {
        for order in ORDERS {
            assert_serial_rows(order, |_| false);
        }
    }

    #[test]
    fn parts_left_for_the_end_are_joined_too() {
        assert_serial_rows(ORDERS[0], |part| part > 0);
    }

    #[test]
    fn the_fault_of_the_first_part_stands() {
        for order in ORDERS {
            let mut whole = started(1);
            let relay = Relay::new(&mut whole);
            for part in order {
                let fault = [None, Some(Fault::Overflow), None, Some(Fault::Negative), None][part];
                relay.hand_in(part, fault.map_or(Ok(started(1)), Err));
            }
            assert_eq!(relay.finish(), Err(Fault::Overflow));
        }
    }
}
