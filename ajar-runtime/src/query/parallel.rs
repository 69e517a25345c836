//! Runs a bag on rayon by cutting its outermost loop into ranges.
//!
//! The cuts depend on the data alone and partial results are combined in their order, so the bits of
//! the result do not depend on the number of threads. There are many more ranges than threads, each
//! with an equal share of rows, which lets work stealing even out skew.

use super::relay::Relay;
use crate::error::Fault;
use crate::kernel::KeyRange;
use crate::platform::{Path, took};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::{Builder, Total};
use crate::storage::Trie;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const MOST_PARTS: usize = 256;

/// The trie that drives the outermost loop, the constants above that level, and whether a row may
/// be costly: it opens further loops, or runs the caller's code.
pub struct Driver<'a>(pub &'a Trie, pub &'a [u32], pub bool);

/// The ranges to run, or `None` where the bag is too small to share.
#[inline]
fn cut<'a>(
    Driver(trie, constants, is_costly): Driver<'_>,
    whole: &KeyRange<'a>,
) -> Option<Vec<KeyRange<'a>>> {
    // The whole should take much longer than waking a thread, and a range than starting one.
    let (least_in_all, least_rows) = if is_costly { (1 << 10, 1 << 8) } else { (1 << 18, 1 << 15) };
    if trie.rows < least_in_all || whole.only.is_some() {
        return None;
    }
    took(Path::Threads);
    let row = trie.below(constants);
    let rows_before = |index: usize| trie.first_row(constants.len(), row.first + index);
    let (first, rows) = (rows_before(0), rows_before(row.len()) - rows_before(0));
    let count = (rows / least_rows).min(MOST_PARTS);
    let mut cuts = vec![0];
    let mut index = 0;
    for part in 1..count {
        // In 64 bits, since the product can pass a 32-bit `usize`.
        let share = (rows as u64 * part as u64 / count as u64) as usize;
        let mut end = row.len();
        while index < end {
            let middle = index.midpoint(end);
            if rows_before(middle) < first + share {
                index = middle + 1;
            } else {
                end = middle;
            }
        }
        cuts.extend(row.keys.get(index));
    }
    cuts.push(u32::MAX);
    cuts.dedup();
    let parts = cuts.windows(2).map(|pair| KeyRange { codes: pair[0]..pair[1], only: None });
    (cuts.len() > 2).then(|| parts.collect())
}

/// A bag whose outermost loop is aggregated with `O`.
#[inline]
pub fn parallel_total<K: Semiring, O: Operator<K>>(
    _: std::marker::PhantomData<O>,
    driver: Driver<'_>,
    whole: KeyRange<'_>,
    bag: impl Fn(KeyRange<'_>) -> Result<Option<K>, Fault> + Sync,
) -> Result<Option<K>, Fault> {
    let Some(parts) = cut(driver, &whole) else { return bag(whole) };
    let mut total = Total::<K, O>::empty();
    for outcome in parts.into_par_iter().with_max_len(1).map(&bag).collect::<Vec<_>>() {
        if let Some(value) = outcome? {
            total.add(value)?;
        }
    }
    Ok(total.finish())
}

/// A bag whose outermost loop is the first key of its rows.
#[inline]
pub fn parallel_rows<K: Semiring>(
    driver: Driver<'_>,
    whole: KeyRange<'_>,
    rows: &mut Builder<K>,
    bag: impl Fn(KeyRange<'_>, &mut Builder<K>) -> Result<(), Fault> + Sync,
) -> Result<(), Fault> {
    let Some(parts) = cut(driver, &whole) else { return bag(whole, rows) };
    let (relay, taken) = (Relay::new(rows), AtomicUsize::new(0));
    // Each task takes the first part that is left, so that parts finish roughly in order.
    (0..parts.len()).into_par_iter().with_max_len(1).for_each(|_| {
        let (number, mut own) = (taken.fetch_add(1, Relaxed), relay.start_part());
        relay.hand_in(number, bag(parts[number].clone(), &mut own).map(|()| own));
    });
    relay.finish()
}
