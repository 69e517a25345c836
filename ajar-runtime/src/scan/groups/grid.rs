//! Numbers the integer keys inside a box, in their order.

use super::key::Integers;
use crate::error::Fault;
use crate::key::MAX_COLUMNS;
use crate::scan::buffer::Buffer;

/// The least and the greatest value of each column.
#[derive(Clone, Copy)]
pub struct Extent([[i64; 2]; MAX_COLUMNS]);

impl Extent {
    pub const EMPTY: Self = Self([[i64::MAX, i64::MIN]; MAX_COLUMNS]);

    #[inline]
    pub fn include(&mut self, key: &[i64]) {
        for ([least, greatest], &value) in self.0.iter_mut().zip(key) {
            (*least, *greatest) = (value.min(*least), value.max(*greatest));
        }
    }

    pub fn include_columns(&mut self, columns: &[Buffer<i64>]) {
        for (ends, column) in self.0.iter_mut().zip(columns) {
            *ends = column.iter().fold(*ends, |[least, most], &it| [it.min(least), it.max(most)]);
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
        let mut cell = 0_u64;
        for (column, value) in key.iter().enumerate() {
            let offset = value.wrapping_sub(self.least[column]).cast_unsigned();
            if offset >= self.sizes[column] {
                return None;
            }
            cell = cell.wrapping_mul(self.sizes[column]).wrapping_add(offset);
        }
        Some(cell as usize)
    }

    /// The cell of each row of `columns`, if all have one.
    pub fn cells_of(&self, columns: &[Buffer<i64>]) -> Option<Vec<u32>> {
        let mut cells = vec![0; columns.first()?.len()];
        for ((column, least), size) in columns.iter().zip(self.least).zip(self.sizes) {
            for (cell, value) in cells.iter_mut().zip(&column[..]) {
                let offset =
                    Some(value.wrapping_sub(least).cast_unsigned()).filter(|&it| it < size)?;
                *cell = *cell * size as u32 + offset as u32;
            }
        }
        Some(cells)
    }

    /// The cell of the key in the first places.
    pub fn cell_of_inner(&self, key: &[i64]) -> usize {
        self.cell(&key[..self.columns]).expect("the grid has grown to reach this key")
    }

    /// The key of a cell.
    pub fn integers(&self, cell: usize) -> Integers {
        let (mut key, mut rest) = (Integers::default(), cell as u64);
        for column in (0..self.columns).rev() {
            let size = self.sizes[column];
            let (outer, offset) = if column == 0 { (0, rest) } else { (rest / size, rest % size) };
            (key[column], rest) = (self.least[column].wrapping_add_unsigned(offset), outer);
        }
        key
    }

    /// Appends one column of the keys of `cells`.
    pub fn write_column(
        &self,
        at: usize,
        cells: &[u32],
        column: &mut Buffer<i64>,
    ) -> Result<(), Fault> {
        let least = self.least[at];
        if self.columns == 1 {
            return column.extend(cells.iter().map(|&cell| least.wrapping_add(cell.into())));
        }
        let inner = self.sizes[at + 1..self.columns].iter().product::<u64>() as u32;
        let offset = |cell: &u32| cell / inner % self.sizes[at] as u32;
        column.extend(cells.iter().map(|cell| least.wrapping_add(offset(cell).into())))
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
                let room = if column == 0 { (size / 16).max(size.min(1024)) } else { size / 2 };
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
