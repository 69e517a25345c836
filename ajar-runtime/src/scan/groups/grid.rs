//! Numbers the integer keys inside a box, in their order.

use super::key::Integers;
use crate::key::MAX_COLUMNS;

/// The least and the greatest value of each column.
pub struct Extent([[i64; 2]; MAX_COLUMNS]);

impl Extent {
    pub const EMPTY: Self = Self([[i64::MAX, i64::MIN]; MAX_COLUMNS]);

    #[inline]
    pub fn include(&mut self, key: &[i64]) {
        for ([least, greatest], &value) in self.0.iter_mut().zip(key) {
            (*least, *greatest) = (value.min(*least), value.max(*greatest));
        }
    }
}

#[derive(Clone, Copy)]
pub struct Grid {
    columns: usize,
    least: Integers,
    /// The number of values of each column.
    sizes: [u64; MAX_COLUMNS],
    cells: usize,
}

impl Grid {
    pub fn empty(columns: usize) -> Self {
        Self { columns, least: Integers::default(), sizes: [0; MAX_COLUMNS], cells: 0 }
    }

    pub fn cells(&self) -> usize {
        self.cells
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn cell(&self, key: &[i64]) -> Option<usize> {
        let (mut cell, mut is_inside) = (0_u64, true);
        for (column, value) in key.iter().enumerate() {
            let offset = value.wrapping_sub(self.least[column]).cast_unsigned();
            is_inside &= offset < self.sizes[column];
            cell = cell.wrapping_mul(self.sizes[column]).wrapping_add(offset);
        }
        is_inside.then_some(cell as usize)
    }

    pub fn cell_of_inner(&self, key: &Integers) -> usize {
        self.cell(&key[..self.columns]).expect("the grid has grown to reach this key")
    }

    pub fn integers(&self, cell: usize) -> Integers {
        self.integers_of(self.columns, cell)
    }

    /// The key of a cell. With `columns` known at compile time, one column needs no division.
    #[cfg_attr(optimized, inline(always))]
    pub fn integers_of(&self, columns: usize, cell: usize) -> Integers {
        let (mut key, mut rest) = (Integers::default(), cell as u64);
        for column in (0..columns).rev() {
            let size = self.sizes[column];
            let (outer, offset) = if column == 0 { (0, rest) } else { (rest / size, rest % size) };
            (key[column], rest) = (self.least[column].wrapping_add_unsigned(offset), outer);
        }
        key
    }

    /// Whether each cell of `smaller` has the same number here.
    pub fn numbers_alike(&self, smaller: &Self) -> bool {
        self.least == smaller.least && self.sizes[1..] == smaller.sizes[1..]
    }

    /// A grid with this one's keys, those of `extent` and some room to spare, if it is small enough.
    pub fn grown(&self, extent: &Extent, most_cells: usize) -> Option<Self> {
        let mut grown = Self { cells: 1, ..*self };
        for (column, ends) in extent.0[..self.columns].iter().enumerate() {
            let [mut least, mut greatest] = ends.map(i128::from);
            if self.cells > 0 {
                let (own, size) = (i128::from(self.least[column]), i128::from(self.sizes[column]));
                // Cells are added at the end without moving any, so there a little room will do.
                let room = if column == 0 { size / 16 } else { size / 2 };
                least = if least < own { least - size / 2 } else { own };
                greatest = if greatest >= own + size { greatest + room } else { own + size - 1 };
            }
            let [least, greatest] = [least.max(i64::MIN.into()), greatest.min(i64::MAX.into())];
            let size = usize::try_from(greatest - least + 1).ok()?;
            (grown.least[column], grown.sizes[column]) = (least as i64, size as u64);
            grown.cells = grown.cells.checked_mul(size).filter(|&cells| cells <= most_cells)?;
        }
        Some(grown)
    }
}
