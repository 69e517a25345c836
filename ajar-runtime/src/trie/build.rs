//! Builds a trie from rows in any order, and takes one apart again.

use super::sort::{self, Sorter, into_offsets};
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
        counted.unwrap_or_else(|| Self::build_traced(columns, rows).0)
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

    /// Two counting passes that move the codes themselves, where tables by code are affordable.
    fn from_pairs(parents: &[u32], children: &[u32]) -> Option<Self> {
        let rows = parents.len();
        let offsets = |column: &[u32]| {
            let extent = column.iter().copied().fold(0, u32::max) as usize + 1;
            let mut counts = vec![0; (extent <= 4 * rows).then_some(extent)? + 1];
            for &code in column {
                counts[code as usize] += 1;
            }
            into_offsets(&mut counts);
            Some(counts)
        };
        let (mut ends, mut by_child) = (offsets(parents)?, offsets(children)?);
        let mut pairs = vec![(0, 0); rows];
        for (&parent, &child) in parents.iter().zip(children) {
            let next = &mut by_child[child as usize];
            pairs[*next as usize] = (parent, child);
            *next += 1;
        }
        let mut keys = vec![0; rows];
        for &(parent, child) in &pairs {
            let next = &mut ends[parent as usize];
            keys[*next as usize] = child;
            *next += 1;
        }
        let mut top = Level { keys: vec![0; ends.len() + 1], starts: vec![0; ends.len() + 1] };
        let (mut length, mut start, mut equal_across_rows) = (0, 0, 0);
        for (parent, &end) in (0..).zip(&ends) {
            (top.keys[length], top.starts[length + 1]) = (parent, end);
            length += usize::from(end > start);
            start = end;
        }
        top.keys.truncate(length);
        top.starts.truncate(length + 1);
        for &start in &top.starts[1..length] {
            equal_across_rows += usize::from(keys[start as usize - 1] == keys[start as usize]);
        }
        let equal = keys.iter().zip(&keys[1..]).filter(|(a, b)| a == b).count();
        top.keys.shrink_to_fit();
        top.starts.shrink_to_fit();
        let trie = Self::new(vec![top, Level { keys, starts: Vec::new() }], rows);
        Some(if equal == equal_across_rows {
            trie
        } else {
            Self::from_sorted(trie.columns(), rows).0
        })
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
