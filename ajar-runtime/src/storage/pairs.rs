//! Builds a binary trie by counting, moving the codes themselves and not only row numbers.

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

/// Sorts the first `length` items of `window` without a branch, and leaves the rest as they are.
fn sort_few<L: Copy + Ord>(window: &mut [L; NETWORK], length: usize, greatest: L) {
    let mut items: [L; NETWORK] =
        std::array::from_fn(|at| select_unpredictable(at < length, window[at], greatest));
    for (low, high) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
        (items[low], items[high]) = (items[low].min(items[high]), items[low].max(items[high]));
    }
    for (at, item) in window.iter_mut().enumerate() {
        *item = select_unpredictable(at < length, items[at], *item);
    }
}

/// Where each parent code's leaves start, and the leaves, ascending under each parent. `leaf` makes
/// one from a child and its row's number, and must not descend with either.
fn group<L: Copy + Default + Ord>(
    [parents, children]: [&[u32]; 2],
    leaf: impl Fn(u32, u32) -> L,
) -> Option<(Vec<u32>, Vec<L>)> {
    let (mut ends, mut leaves) = (offsets(parents)?, vec![L::default(); parents.len()]);
    let rows = parents.iter().zip(children).zip(0..);
    let pairs = rows.map(|((&parent, &child), row)| (parent, leaf(child, row)));
    // Long rows come out sorted from a pass by child first. Short ones are cheaper sorted in place.
    let (ascends, is_long) = (children.is_sorted(), leaves.len() > NETWORK * ends.len());
    let by_child = (is_long && !ascends).then(|| offsets(children)).flatten();
    let is_sorted = ascends || by_child.is_some();
    if let Some(mut by_child) = by_child {
        let mut ordered = vec![(0, L::default()); leaves.len()];
        distribute(children.iter().copied().zip(pairs), &mut by_child, &mut ordered);
        distribute(ordered.into_iter(), &mut ends, &mut leaves);
    } else {
        distribute(pairs, &mut ends, &mut leaves);
    }
    ends.rotate_right(1);
    ends[0] = 0;
    for span in ends.windows(2).filter(|_| !is_sorted) {
        let (start, length) = (span[0] as usize, (span[1] - span[0]) as usize);
        match leaves[start..].first_chunk_mut() {
            Some(window) if length <= NETWORK => sort_few(window, length, leaf(u32::MAX, u32::MAX)),
            _ => leaves[start..start + length].sort_unstable(),
        }
    }
    Some((ends, leaves))
}

impl Trie {
    /// The trie of one or more pairs, repeats included, and if `traced` the number that each had.
    pub(super) fn from_pairs(columns: [&[u32]; 2], traced: bool) -> Option<(Self, Vec<u32>)> {
        let (by_code, keys, order) = if traced {
            let (by_code, leaves) =
                group(columns, |child, row| u64::from(child) << 32 | u64::from(row))?;
            let half = |shift: u32| leaves.iter().map(|leaf| (leaf >> shift) as u32).collect();
            (by_code, half(32), half(0))
        } else {
            let (by_code, keys) = group(columns, |child, _| child)?;
            (by_code, keys, Vec::new())
        };
        let count = by_code.windows(2).filter(|span| span[0] < span[1]).count();
        let (mut parents, mut starts) = (vec![0; count + 1], vec![0; count + 2]);
        let mut length = 0;
        for (parent, span) in (0..).zip(by_code.windows(2)) {
            (parents[length], starts[length + 1]) = (parent, span[1]);
            length += usize::from(span[0] < span[1]);
        }
        parents.truncate(count);
        starts.truncate(count + 1);
        let levels = vec![Level::new(parents, starts), Level::new(keys, Vec::new())];
        let mut trie = Self { levels, rows: columns[0].len(), ..Self::default() };
        if count + 1 < by_code.len() {
            trie.by_code = by_code.into();
        }
        Some((trie, order))
    }

    /// Whether what `from_pairs` gave has a pair twice.
    pub(super) fn repeats_pairs(&self) -> bool {
        let (starts, keys) = (&self.levels[0].starts, self.keys(1));
        let equal = keys.iter().zip(&keys[1..]).filter(|(a, b)| a == b).count();
        let across_rows = |start: &&u32| keys[**start as usize - 1] == keys[**start as usize];
        equal > 0 && equal > starts[1..starts.len() - 1].iter().filter(across_rows).count()
    }
}
