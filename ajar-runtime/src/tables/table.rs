//! An atom or a message, as sorted rows or as a cell for every key.

use crate::error::Fault;
use crate::platform::{Reservation, Threads, step};
use crate::semiring::Semiring;
pub(crate) use crate::storage::MAX_LEVELS as MAX_AXES;
use crate::storage::{Row, Trie};
use std::ops::Range;

/// Both forms are in lexicographic order, so a complete table has the same `values` in either.
pub struct Table<K> {
    /// Its attributes, the slowest first.
    pub axes: Vec<usize>,
    pub is_dense: bool,
    /// How many keys are present.
    pub rows: usize,
    /// Sparse: each row's codes, one row after another.
    pub codes: Vec<u32>,
    /// Dense: an absent cell holds the zero, which `present` keeps out of every result.
    pub values: Vec<K>,
    /// Dense: a flag for each cell, or none at all if the table is complete.
    pub present: Vec<bool>,
    pub reservation: Reservation,
}

/// The tables that one kernel multiplies.
pub struct Bag<'a, K> {
    /// For the dense kernel, the `aggregated` attributes and then the message's.
    pub axes: &'a [usize],
    pub aggregated: usize,
    pub extents: &'a [usize],
    pub tables: &'a [Table<K>],
    /// Places in `tables`.
    pub factors: &'a [usize],
    pub threads: Threads,
}

impl<K> Bag<'_, K> {
    #[inline(always)]
    pub fn extent(&self, place: usize) -> usize {
        self.extents[self.axes[place]]
    }

    /// How many products make one cell of the message.
    #[inline(always)]
    pub fn terms(&self) -> usize {
        cells(&self.axes[..self.aggregated], self.extents)
    }

    /// How far apart a factor's cells over the axes at `places` are, if they are evenly spaced.
    pub fn spacing(&self, strides: &[usize], places: Range<usize>) -> Option<usize> {
        let (mut spacing, mut size) = (None, 1);
        for place in places.rev().filter(|&place| self.extent(place) > 1) {
            (strides[place] == *spacing.get_or_insert(strides[place]) * size).then_some(())?;
            size *= self.extent(place);
        }
        Some(spacing.unwrap_or(1))
    }
}

/// The number of keys over `axes`. No allocation succeeds where it saturates.
pub fn cells(axes: &[usize], extents: &[usize]) -> usize {
    axes.iter().fold(1, |cells, &axis| cells.saturating_mul(extents[axis]))
}

impl<K: Semiring> Table<K> {
    pub fn new(reservation: Reservation) -> Self {
        let (axes, codes, values, present) = Default::default();
        Self { axes, is_dense: false, rows: 0, codes, values, present, reservation }
    }

    /// Makes it sparse and empty.
    pub fn start(&mut self, axes: &[usize]) {
        self.axes.clear();
        self.axes.extend(axes);
        self.codes.clear();
        self.values.clear();
        self.present.clear();
        (self.is_dense, self.rows) = (false, 0);
    }

    /// Makes it dense, with any values in its cells, and if it may have `gaps` with none present.
    pub fn start_dense(
        &mut self,
        axes: &[usize],
        extents: &[usize],
        gaps: bool,
    ) -> Result<(), Fault> {
        let (size, values) = (cells(axes, extents), std::mem::take(&mut self.values));
        self.start(axes);
        (self.values, self.is_dense) = (values, true);
        self.values.truncate(size);
        self.reservation.lengthen(&mut self.values, size, K::zero())?;
        self.reservation.lengthen(&mut self.present, if gaps { size } else { 0 }, false)
    }

    /// Whether its axes are among those of `bag`, and in the same order.
    pub fn lies_along(&self, bag: &[usize]) -> bool {
        let mut rest = bag.iter();
        self.axes.iter().all(|axis| rest.any(|other| other == axis))
    }

    pub fn is_complete(&self, extents: &[usize]) -> bool {
        self.rows == cells(&self.axes, extents)
    }

    /// Becomes the rows of `trie` that start with `constants`. `levels` names the attribute of each
    /// further level, and where one repeats, the codes must too.
    pub fn read(
        &mut self,
        (trie, constants): (&Trie, &[u32]),
        levels: &[usize],
        value: &dyn Fn(usize) -> K,
    ) -> Result<(), Fault> {
        self.start(levels);
        self.axes.dedup();
        if levels.is_empty() {
            return trie.position(constants).map_or(Ok(()), |row| self.push(&[], value(row)));
        }
        let reader = Reader { trie, constants: constants.len(), levels, value };
        reader.read(trie.below(constants), 0, (&mut [0; MAX_AXES], 0), self)
    }

    fn push(&mut self, key: &[u32], value: K) -> Result<(), Fault> {
        self.reservation.reserve(&mut self.codes, key.len())?;
        self.codes.extend(key.iter().copied());
        self.rows += 1;
        self.reservation.push(&mut self.values, value)
    }

    /// Becomes a copy of a sparse table, with the values that `change` gives.
    pub fn copy_rows<V>(&mut self, source: &Table<V>, change: fn(&V) -> K) -> Result<(), Fault> {
        self.start(&source.axes);
        let width = source.axes.len();
        let mut rows = source.values.iter().enumerate();
        rows.try_for_each(|(row, value)| {
            self.push(&source.codes[row * width..][..width], change(value))
        })
    }

    #[inline]
    pub fn code(&self, row: usize, column: usize) -> u32 {
        self.codes[row * self.axes.len() + column]
    }

    pub fn make_dense(&mut self, extents: &[usize]) -> Result<(), Fault> {
        let cells = cells(&self.axes, extents);
        if !self.is_dense && self.rows < cells {
            self.reservation.lengthen(&mut self.values, cells, K::zero())?;
            self.reservation.lengthen(&mut self.present, cells, false)?;
            // No row moves forwards, so from the back each one swaps with a zero.
            for row in (0..self.rows).rev() {
                let cell = self.cell(extents, |column| self.code(row, column));
                self.values.swap(row, cell);
                self.present[cell] = true;
            }
        }
        self.is_dense = true;
        Ok(())
    }

    pub fn make_sparse(&mut self, extents: &[usize]) -> Result<(), Fault> {
        if !self.is_dense {
            return Ok(());
        }
        self.codes.clear();
        self.reservation.reserve(&mut self.codes, self.rows * self.axes.len())?;
        let (mut key, mut row) = ([0; MAX_AXES], 0);
        let key = &mut key[..self.axes.len()];
        for cell in 0..self.values.len() {
            if self.present.get(cell) != Some(&false) {
                self.codes.extend_from_slice(key);
                self.values.swap(row, cell);
                row += 1;
            }
            for (code, &axis) in key.iter_mut().zip(&self.axes).rev() {
                *code += 1;
                if (*code as usize) < extents[axis] {
                    break;
                }
                *code = 0;
            }
        }
        self.values.truncate(row);
        self.present.clear();
        self.is_dense = false;
        Ok(())
    }

    fn cell(&self, extents: &[usize], code: impl Fn(usize) -> u32) -> usize {
        let axes = self.axes.iter().enumerate();
        axes.fold(0, |cell, (column, &axis)| cell * extents[axis] + code(column) as usize)
    }

    /// The first of `rows` with at least `code` in `column`, which ascends there. It gallops.
    #[inline]
    pub fn seek(&self, rows: Range<usize>, column: usize, code: u32) -> usize {
        step(1);
        let (mut low, mut stride) = (rows.start, 1);
        while low + stride <= rows.end && self.code(low + stride - 1, column) < code {
            low += stride;
            stride *= 2;
        }
        let mut high = rows.end.min(low + stride - 1);
        while low < high {
            let middle = low.midpoint(high);
            if self.code(middle, column) < code { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// The rows of a sparse table whose first `columns` agree with `assignment`.
    pub fn matching(&self, columns: usize, assignment: &[u32]) -> Range<usize> {
        (0..columns).fold(0..self.rows, |rows, column| {
            let code = assignment[self.axes[column]];
            let start = self.seek(rows.clone(), column, code);
            start..self.seek(start..rows.end, column, code + 1)
        })
    }

    /// `assignment` has a code for each attribute.
    pub fn get(&self, assignment: &[u32], extents: &[usize]) -> Option<&K> {
        if !self.is_dense {
            return self.values[self.matching(self.axes.len(), assignment)].first();
        }
        let cell = self.cell(extents, |column| assignment[self.axes[column]]);
        (self.present.get(cell) != Some(&false)).then(|| &self.values[cell])
    }
}

struct Reader<'a, K> {
    trie: &'a Trie,
    constants: usize,
    levels: &'a [usize],
    value: &'a dyn Fn(usize) -> K,
}

impl<K: Semiring> Reader<'_, K> {
    /// The levels above `level` have given the first `known` codes of `key`.
    fn read(
        &self,
        mut row: Row<'_>,
        level: usize,
        (key, mut known): (&mut [u32; MAX_AXES], usize),
        table: &mut Table<K>,
    ) -> Result<(), Fault> {
        if level > 0 && self.levels[level - 1] == self.levels[level] {
            known -= 1;
            row = row.within(key[known]..key[known] + 1);
        }
        step(row.len());
        for (position, &code) in (row.first..).zip(row.keys) {
            key[known] = code;
            if level + 1 == self.levels.len() {
                table.push(&key[..=known], (self.value)(position))?;
            } else {
                let below = self.trie.descent(self.constants + level).child(position);
                self.read(below, level + 1, (key, known + 1), table)?;
            }
        }
        Ok(())
    }
}
