//! Builds a binary trie by counting, moving the codes themselves rather than row numbers.

use super::sort::into_offsets;
use super::{Level, Trie};
use std::hint::select_unpredictable;

/// Rows up to this long are sorted by a fixed network.
const NETWORK: usize = 4;

/// Where each code's group starts, if a table by code is affordable.
fn offsets(column: &[u32]) -> Option<Vec<u32>> {
    let extent = column.iter().copied().fold(0, u32::max) as usize + 1;
    let mut counts = vec![0; (extent <= 4 * column.len()).then_some(extent)? + 1];
    for &code in column {
        counts[code as usize] += 1;
    }
    into_offsets(&mut counts);
    Some(counts)
}

/// Writes each item at the next place of its group, which leaves `offsets` at the groups' ends.
fn distribute<T>(items: impl Iterator<Item = (u32, T)>, offsets: &mut [u32], places: &mut [T]) {
    for (group, item) in items {
        let next = &mut offsets[group as usize];
        places[*next as usize] = item;
        *next += 1;
    }
}

/// Sorts the first `length` keys of `window` without a branch, and leaves the rest as they are.
fn sort_few(window: &mut [u32; NETWORK], length: usize) {
    let mut keys: [u32; NETWORK] =
        std::array::from_fn(|at| select_unpredictable(at < length, window[at], u32::MAX));
    for (low, high) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
        (keys[low], keys[high]) = (keys[low].min(keys[high]), keys[low].max(keys[high]));
    }
    for (at, key) in window.iter_mut().enumerate() {
        *key = select_unpredictable(at < length, keys[at], *key);
    }
}

impl Trie {
    /// The trie of the pairs, and whether any repeats, in which case it has the repeats too.
    pub(super) fn from_pairs(parents: &[u32], children: &[u32]) -> Option<(Self, bool)> {
        let (mut ends, mut keys) = (offsets(parents)?, vec![0; parents.len()]);
        let pairs = parents.iter().copied().zip(children.iter().copied());
        // Long rows come out sorted from a pass by child first. Short ones are cheaper sorted in place.
        let by_child = (keys.len() > NETWORK * ends.len()).then(|| offsets(children)).flatten();
        let is_sorted = by_child.is_some();
        if let Some(mut by_child) = by_child {
            let mut ordered = vec![(0, 0); keys.len()];
            distribute(pairs.map(|pair| (pair.1, pair)), &mut by_child, &mut ordered);
            distribute(ordered.into_iter(), &mut ends, &mut keys);
        } else {
            distribute(pairs, &mut ends, &mut keys);
        }
        ends.rotate_right(1);
        ends[0] = 0;
        let (by_code, mut top) = (ends, Level::default());
        let count = by_code.windows(2).filter(|span| span[0] < span[1]).count();
        (top.keys, top.starts) = (vec![0; count + 1], vec![0; count + 2]);
        let mut length = 0;
        for (parent, span) in (0..).zip(by_code.windows(2)) {
            (top.keys[length], top.starts[length + 1]) = (parent, span[1]);
            length += usize::from(span[0] < span[1]);
        }
        top.keys.truncate(count);
        top.starts.truncate(count + 1);
        for span in top.starts.windows(2).filter(|_| !is_sorted) {
            let (start, length) = (span[0] as usize, (span[1] - span[0]) as usize);
            match keys[start..].first_chunk_mut() {
                Some(window) if length <= NETWORK => sort_few(window, length),
                _ => keys[start..start + length].sort_unstable(),
            }
        }
        let equal = keys.iter().zip(&keys[1..]).filter(|(a, b)| a == b).count();
        let across_rows = |start: &&u32| keys[**start as usize - 1] == keys[**start as usize];
        let repeats = equal > 0 && equal > top.starts[1..count].iter().filter(across_rows).count();
        let mut trie = Self::new(vec![top, Level { keys, starts: Vec::new() }], parents.len());
        if count + 1 < by_code.len() {
            trie.by_code = by_code.into();
        }
        Some((trie, repeats))
    }
}
