//! Builds a trie on rayon, a range of first keys on each thread. The trie does not depend on the
//! ranges, since there is one for a set of rows.

use super::{Level, Trie};
use rayon::prelude::*;
use std::ops::Range;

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
        let parts: Vec<_> =
            cuts.par_windows(2).map(|cut| build_range(&columns, cut[0]..cut[1], traced)).collect();
        let mut parts = parts.into_iter();
        let (mut whole, mut origins) = parts.next().unwrap_or_default();
        for (part, more) in parts {
            append(&mut whole, &part);
            origins.extend(more);
        }
        (Self::new(whole, rows), origins)
    }
}

fn build_range(columns: &[Vec<u32>], codes: Range<u32>, traced: bool) -> (Vec<Level>, Vec<u32>) {
    let count = columns[0].iter().filter(|code| codes.contains(code)).count();
    let (mut rows, mut length) = (vec![0; count + 1], 0);
    for (row, code) in (0..).zip(&columns[0]) {
        rows[length] = row;
        length += usize::from(code.wrapping_sub(codes.start) < codes.end - codes.start);
    }
    let own = |column: &Vec<u32>| rows[..count].iter().map(|&row| column[row as usize]).collect();
    let (trie, order) = Trie::build_distinct(columns.iter().map(own).collect(), count, traced);
    (trie.levels, order.into_iter().map(|place| rows[place as usize]).collect())
}

/// `part`'s first keys come after all of `whole`'s.
fn append(whole: &mut [Level], part: &[Level]) {
    for (whole, part) in whole.iter_mut().zip(part) {
        whole.keys.reserve_exact(part.keys.len());
        whole.keys.extend(&part.keys);
        if let Some(&below) = whole.starts.last() {
            whole.starts.reserve_exact(part.keys.len());
            whole.starts.extend(part.starts[1..].iter().map(|start| below + start));
        }
    }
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
