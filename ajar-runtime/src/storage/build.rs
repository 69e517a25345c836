//! Builds a trie from rows in any order, and takes one apart again.

use super::sort::{self, Sorter};
use super::{Level, Trie};

/// Where the rows of a new trie came from.
pub(crate) struct Origins {
    /// The input's row numbers in sorted order, equal rows included; empty unless asked for.
    pub order: Vec<u32>,
    /// For each of those, whether it repeats the one before; empty if none does.
    pub repeats: Vec<bool>,
}

impl Trie {
    /// The distinct rows of `columns`, which all have `rows` codes.
    pub(crate) fn build(columns: Vec<Vec<u32>>, rows: usize) -> Self {
        Self::build_with_origins(columns, rows, false).0
    }

    /// `traced` asks for the order, so that annotations can follow their rows.
    pub(crate) fn build_with_origins(
        mut columns: Vec<Vec<u32>>,
        rows: usize,
        traced: bool,
    ) -> (Self, Origins) {
        let is_sorted = sort::is_sorted(&columns, rows);
        let counted = match &columns[..] {
            [parents, children] if !is_sorted => Self::from_pairs([parents, children], traced),
            _ => None,
        };
        let order = match counted {
            Some((trie, order)) if !trie.repeats_pairs() => {
                return (trie.finished(), Origins { order, repeats: Vec::new() });
            }
            Some((repeating, order)) => {
                columns = repeating.columns();
                order
            }
            None if is_sorted => (0..if traced { rows as u32 } else { 0 }).collect(),
            None => {
                let order = Sorter::default().order(&columns, rows).to_vec();
                for column in &mut columns {
                    *column = order.iter().map(|&row| column[row as usize]).collect();
                }
                if traced { order } else { Vec::new() }
            }
        };
        let (trie, repeats) = Self::from_sorted(columns, rows);
        (trie, Origins { order, repeats })
    }

    /// The trie of one column whose codes ascend and all differ.
    pub(crate) fn of_ascending(mut keys: Vec<u32>) -> Self {
        if keys.capacity() > 2 * keys.len() + 4 {
            keys.shrink_to_fit();
        }
        let rows = keys.len();
        Self::new(vec![Level::new(keys, Vec::new())], rows)
    }

    /// The trie of rows that all differ and, if `traced`, the number that each of its rows had.
    pub(crate) fn build_distinct(
        columns: Vec<Vec<u32>>,
        rows: usize,
        traced: bool,
    ) -> (Self, Vec<u32>) {
        let (trie, origins) = Self::build_with_origins(columns, rows, traced);
        (trie, origins.order)
    }

    fn from_sorted(columns: Vec<Vec<u32>>, rows: usize) -> (Self, Vec<bool>) {
        // Whether each row agrees with the one before on all the columns seen so far.
        let mut repeats: Vec<bool> = (0..rows).map(|row| row > 0).collect();
        let mut levels: Vec<Level> = Vec::new();
        for mut keys in columns {
            let mut starts =
                Vec::with_capacity(levels.last().map_or(0, |above| above.keys.len()) + 1);
            let (mut length, mut previous) = (0, 0);
            for (row, repeat) in repeats.iter_mut().enumerate() {
                if !*repeat {
                    starts.push(length as u32);
                }
                let key = keys[row];
                *repeat &= key == previous;
                previous = key;
                keys[length] = key;
                length += usize::from(!*repeat);
            }
            starts.push(length as u32);
            if let Some(above) = levels.last_mut() {
                above.starts = starts;
            }
            keys.truncate(length);
            keys.shrink_to_fit();
            levels.push(Level::new(keys, Vec::new()));
        }
        let distinct = levels.last().map_or(rows.min(1), |last| last.keys.len());
        if distinct == rows {
            repeats = Vec::new();
        }
        (Self::new(levels, distinct), repeats)
    }

    /// Every row's code at each level.
    pub(crate) fn columns(&self) -> Vec<Vec<u32>> {
        (0..self.levels.len()).map(|level| self.column(level)).collect()
    }

    pub(crate) fn column(&self, level: usize) -> Vec<u32> {
        if level + 1 == self.levels.len() {
            return self.listed_leaves();
        }
        let mut column = Vec::with_capacity(self.rows);
        for (position, &key) in self.levels[level].keys.iter().enumerate() {
            column.resize(self.first_row(level, position + 1), key);
        }
        column
    }

    /// The number of rows before those under `position` of `level`.
    pub(crate) fn first_row(&self, level: usize, position: usize) -> usize {
        let inner = &self.levels[level..self.levels.len() - 1];
        inner.iter().fold(position, |position, level| level.starts[position] as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// Rows with small and large extents, which may already ascend from some column on.
    fn rows() -> impl Strategy<Value = Vec<Vec<u32>>> {
        let extent = prop::sample::select(vec![3_u32, 40, 300, 1 << 20]);
        (prop::collection::vec(extent, 1..=3), 0..4_usize).prop_flat_map(|(extents, from)| {
            let row = Vec::from_iter(extents.iter().map(|&extent| 0..extent));
            prop::collection::vec(row, 1..400).prop_map(move |mut rows| {
                rows.sort_by(|left, right| left.get(from..).cmp(&right.get(from..)));
                rows
            })
        })
    }

    fn columns(rows: &[Vec<u32>]) -> Vec<Vec<u32>> {
        (0..rows[0].len()).map(|at| rows.iter().map(|row| row[at]).collect()).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 600,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn every_way_of_building_agrees_with_a_stable_sort(mut rows in rows()) {
            let set = Trie::build(columns(&rows), rows.len());
            let (trie, origins) = Trie::build_with_origins(columns(&rows), rows.len(), true);
            let mut order = Vec::from_iter(0..rows.len() as u32);
            order.sort_by_key(|&row| &rows[row as usize]);
            assert_eq!(origins.order, order);
            rows.sort();
            for place in 1..rows.len() {
                let repeats = origins.repeats.get(place) == Some(&true);
                assert_eq!(repeats, rows[place - 1] == rows[place]);
            }
            rows.dedup();
            assert_eq!(trie.columns(), columns(&rows));
            assert_eq!(set, trie);
        }
    }
}
