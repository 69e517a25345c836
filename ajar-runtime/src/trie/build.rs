//! Builds a trie from rows in any order, and takes one apart again.

use super::sort::{self, Sorter};
use super::{Level, Trie};

/// Where the rows of a new trie came from.
pub(crate) struct Origins {
    /// The input's row numbers in sorted order, equal rows included.
    pub order: Vec<u32>,
    /// For each of those, whether it repeats the one before; empty if none does.
    pub repeats: Vec<bool>,
}

impl Trie {
    /// The distinct rows of `columns`, which all have `rows` codes.
    pub(crate) fn build(columns: Vec<Vec<u32>>, rows: usize) -> Self {
        if sort::is_sorted(&columns, rows) {
            return Self::from_sorted(columns, rows).0;
        }
        let counted = match &columns[..] {
            [parents, children] => Self::from_pairs(parents, children),
            _ => None,
        };
        match counted {
            Some((trie, false)) => trie,
            Some((repeating, true)) => Self::from_sorted(repeating.columns(), rows).0,
            None => Self::build_traced(columns, rows).0,
        }
    }

    /// As `build`, for rows whose annotations must follow them.
    pub(crate) fn build_traced(mut columns: Vec<Vec<u32>>, rows: usize) -> (Self, Origins) {
        let order = Sorter::default().order(&columns, rows).to_vec();
        for column in &mut columns {
            *column = order.iter().map(|&row| column[row as usize]).collect();
        }
        let (trie, repeats) = Self::from_sorted(columns, rows);
        (trie, Origins { order, repeats })
    }

    /// The trie of rows that all differ and, if `traced`, the number that each of its rows had.
    pub(crate) fn build_distinct(
        columns: Vec<Vec<u32>>,
        rows: usize,
        traced: bool,
    ) -> (Self, Vec<u32>) {
        if !traced {
            return (Self::build(columns, rows), Vec::new());
        }
        let (trie, origins) = Self::build_traced(columns, rows);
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
            levels.push(Level { keys, starts: Vec::new() });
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
            return self.levels[level].keys.clone();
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
