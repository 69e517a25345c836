//! Builds a trie on rayon, a range of first keys on each thread. The trie does not depend on the
//! ranges, since there is one for a set of rows.
//!
//! Other threads block until the trie is built, and may be all the rest of the pool. So the builder
//! never waits for rayon, which could also hand it a query that needs this very trie. It only invites
//! idle threads to help, builds each range that none has started, and waits for those that are running.

use super::{Level, Trie};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// A range should take longer than waking a thread.
const LEAST_ROWS: usize = 1 << 15;

/// Each range costs a pass over the first column.
const MOST_RANGES: usize = 16;

impl Trie {
    /// As `build_distinct`.
    pub(crate) fn build_in_parallel(
        columns: Vec<Vec<u32>>,
        rows: usize,
        traced: bool,
    ) -> (Self, Vec<u32>) {
        let count = rayon::current_num_threads().min(rows / LEAST_ROWS).min(MOST_RANGES);
        // A transpose is one pass, which costs less than sharing out its rows.
        if count < 2 || matches!(&columns[..], [_, children] if children.is_sorted()) {
            return Self::build_distinct(columns, rows, traced);
        }
        let mut sample = Vec::from_iter(columns[0].iter().copied().step_by(rows / 1024));
        sample.sort_unstable();
        let cuts = (1..count).map(|range| sample[range * sample.len() / count]);
        let cuts = Vec::from_iter([0].into_iter().chain(cuts).chain([u32::MAX]));
        let parts = (0..count).map(|_| OnceLock::new()).collect();
        let job = Arc::new(Job { columns, cuts, traced, started: AtomicUsize::new(0), parts });
        for _ in 1..count {
            // A helper that comes too late must not keep the columns alive until then.
            let job = Arc::downgrade(&job);
            rayon::spawn(move || job.upgrade().iter().for_each(|job| job.work()));
        }
        job.work();
        let parts = Vec::from_iter((0..count).map(|range| job.part(range)));
        let levels = (0..job.columns.len()).map(|level| concatenate(&parts, level)).collect();
        let origins = Vec::from_iter(parts.iter().map(|(_, origins)| &origins[..])).concat();
        (Self::new(levels, rows), origins)
    }
}

/// The levels of one range, and the number that each of its rows had.
type Part = (Vec<Level>, Vec<u32>);

struct Job {
    columns: Vec<Vec<u32>>,
    cuts: Vec<u32>,
    traced: bool,
    started: AtomicUsize,
    parts: Vec<OnceLock<Part>>,
}

impl Job {
    fn work(&self) {
        while let range = self.started.fetch_add(1, Relaxed)
            && range < self.parts.len()
        {
            self.part(range);
        }
    }

    fn part(&self, range: usize) -> &Part {
        let codes = self.cuts[range]..self.cuts[range + 1];
        self.parts[range].get_or_init(|| build_range(&self.columns, codes, self.traced))
    }
}

fn build_range(columns: &[Vec<u32>], codes: Range<u32>, traced: bool) -> Part {
    let count = columns[0].iter().filter(|code| codes.contains(code)).count();
    let (mut rows, mut length) = (vec![0; count + 1], 0);
    for (row, code) in (0..).zip(&columns[0]) {
        rows[length] = row;
        length += usize::from(code.wrapping_sub(codes.start) < codes.end - codes.start);
    }
    let own = |column: &Vec<u32>| rows[..count].iter().map(|&row| column[row as usize]).collect();
    let (trie, order) = Trie::build_distinct(columns.iter().map(own).collect(), count, traced);
    let levels = if trie.is_complete { trie.listed_levels() } else { trie.levels };
    (levels, order.into_iter().map(|place| rows[place as usize]).collect())
}

/// One level of the whole trie. Each part's first keys come after those of the parts before it.
fn concatenate(parts: &[&Part], level: usize) -> Level {
    let own = || parts.iter().map(|(levels, _)| &levels[level]);
    let keys = Vec::from_iter(own().map(|part| &part.keys[..])).concat();
    let mut starts = Vec::new();
    if level + 1 < parts[0].0.len() {
        starts.reserve_exact(keys.len() + 1);
        starts.push(0);
        for part in own() {
            let below = starts[starts.len() - 1];
            starts.extend(part.starts[1..].iter().map(|start| below + start));
        }
    }
    Level::new(keys, starts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_threads_builds_the_serial_trie() {
        let rows = 5 * LEAST_ROWS;
        let column = |code: fn(u32) -> u32| Vec::from_iter((0..rows as u32).map(code));
        let distinct = column(|row| row.reverse_bits() >> (29 - LEAST_ROWS.ilog2()));
        // The second has one key in most rows, which leaves some ranges empty.
        for first in [column(|row| row * 7919 % 1009), column(|row| (row % 10).max(8))] {
            for columns in [
                vec![distinct.clone()],
                vec![first.clone(), distinct.clone()],
                vec![first.clone(), column(|row| row % 3), distinct.clone()],
            ] {
                for (threads, traced) in [(2, false), (3, true), (5, false), (5, true)] {
                    let pool =
                        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                    let built =
                        pool.install(|| Trie::build_in_parallel(columns.clone(), rows, traced));
                    assert!(built == Trie::build_distinct(columns.clone(), rows, traced));
                }
            }
        }
    }
}
