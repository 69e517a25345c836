//! Aggregates a scan's matches by their keys, which arrive in any order and as numbers (`key`).
//!
//! Keys that lie close together go to the cells of an array, the **grid**. The others go to a list
//! with a directory, and move to the grid if it grows to reach them.

mod add;
mod directory;
mod grid;
mod key;
mod merge;
mod outliers;
mod totals;

pub(super) use add::Terms;
pub use key::GroupKey;
pub(super) use merge::merge;
pub(super) use totals::{Totals, into_relation};

use super::Scan;
use super::buffer::Buffer;
use crate::error::Fault;
use crate::platform::{Budget, Cpu, Reservation, list_flags};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use grid::{Extent, Grid};
use outliers::Outliers;
use std::marker::PhantomData;

/// The grid may take this many bytes for each match so far, and for some more at the start.
const BYTES_PER_MATCH: usize = 64;
const MATCHES_IN_ADVANCE: usize = 4096;

/// Beyond so many outliers, growing the grid is tried only once for so many new ones.
const OUTLIERS_PER_TRY: usize = 64;

/// Keys in random order seldom make the grid grow at its end so many times in a row.
const TELLING_EXTENSIONS: usize = 16;

/// `list_flags` numbers the cells with `u32`s, 64 at a time.
const MOST_CELLS: usize = u32::MAX as usize - 64;

pub(super) struct Groups<K: 'static, O> {
    grid: Grid,
    cells: Buffer<K>,
    /// For each cell, 1 if it has a value. The length is a multiple of 64.
    is_used: Buffer<u8>,
    outliers: Outliers,
    /// The value of each outlier.
    listed: Vec<K>,
    /// With those in advance.
    matches: usize,
    /// How often the grid has grown at its end since it last grew in another way.
    extensions: usize,
    reservation: Reservation,
    operator: PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Groups<K, O> {
    #[inline(never)]
    pub fn new(scan: &Scan<'_>, columns: usize) -> Self {
        Self {
            grid: Grid::empty(columns),
            cells: Buffer::new(scan.budget),
            is_used: Buffer::new(scan.budget),
            outliers: Outliers::new(columns, scan.budget.reservation()),
            listed: Vec::new(),
            matches: scan.rows.iter().fold(0, |most, &rows| rows.max(most)).min(MATCHES_IN_ADVANCE),
            extensions: 0,
            reservation: scan.budget.reservation(),
            operator: PhantomData,
        }
    }

    pub fn seem_to_ascend(&self) -> bool {
        self.extensions >= TELLING_EXTENSIONS && self.listed.is_empty()
    }

    /// Announces so many more matches, for which the grid may grow.
    #[inline(always)]
    fn expect(&mut self, matches: usize) {
        self.matches += matches;
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_to_cell(cell: &mut K, is_used: &mut u8, value: K) -> Result<(), Fault> {
        let combines = O::identity().is_some() || *is_used == 1;
        *cell = if combines { O::combine(cell, &value).ok_or(Fault::Overflow)? } else { value };
        *is_used = 1;
        Ok(())
    }

    #[inline(never)]
    fn add(&mut self, key: &[i64], value: K) -> Result<(), Fault> {
        if let Some(cell) = self.grid.cell(key).filter(|&cell| cell < self.cells.len()) {
            return Self::add_to_cell(&mut self.cells[cell], &mut self.is_used[cell], value);
        }
        let place = self.outliers.place(key)?;
        if let Some(total) = self.listed.get_mut(place) {
            return Self::add_to_cell(total, &mut 1, value);
        }
        self.reservation.push(&mut self.listed, value)?;
        if place >= OUTLIERS_PER_TRY && place % OUTLIERS_PER_TRY != 0 {
            return Ok(());
        }
        let extent = self.outliers.extent;
        self.try_to_cover(&extent)
    }

    /// Grows the grid to reach `extent`, which has all outliers, unless that takes too many cells.
    fn try_to_cover(&mut self, extent: &Extent) -> Result<(), Fault> {
        let most_cells = BYTES_PER_MATCH.saturating_mul(self.matches) / (size_of::<K>() + 1) + 1;
        self.grid
            .grown(extent, most_cells.min(MOST_CELLS))
            .map_or(Ok(()), |grid| self.move_to(grid))
    }

    /// Takes a grid that has a cell for every key so far.
    #[cold]
    fn move_to(&mut self, grid: Grid) -> Result<(), Fault> {
        let old = std::mem::replace(&mut self.grid, grid);
        let is_extension = grid.numbers_alike(&old);
        self.extensions = if is_extension { self.extensions + 1 } else { 0 };
        let filler = O::identity().unwrap_or_else(K::zero);
        self.cells.lengthen(grid.cells(), filler)?;
        self.is_used.lengthen(grid.cells().next_multiple_of(64), 0)?;
        // No key's cell gets a lower number, so from the last one down none is overwritten.
        for from in (0..if is_extension { 0 } else { old.cells() }).rev() {
            if self.is_used[from] == 1 {
                let to = grid.cell_of_inner(&old.integers(from));
                self.cells.swap(from, to);
                self.is_used.swap(from, to);
            }
        }
        while let Some(value) = self.listed.pop() {
            let cell = grid.cell_of_inner(self.outliers.key(self.listed.len()));
            (self.cells[cell], self.is_used[cell]) = (value, 1);
        }
        self.outliers.clear();
        Ok(())
    }

    /// Fills `totals` with the rows of the grid, and then the outliers.
    #[inline(never)]
    pub fn finish(self, totals: &mut Totals<K>) -> Result<(), Fault> {
        let (used, cells) =
            (used_cells(&self.is_used, self.reservation.budget())?, &self.cells[..]);
        write_keys((&self.grid, &used), &self.outliers, &mut totals.columns)?;
        totals.is_sorted = self.listed.is_empty();
        totals.values.extend(used.iter().map(|&cell| cells[cell as usize].clone()))?;
        totals.values.append(&self.listed)
    }
}

fn used_cells(is_used: &[u8], budget: &Budget) -> Result<Buffer<u32>, Fault> {
    // Small sums, which the compiler adds in vectors of bytes.
    let count = |flags: &[u8; 64]| usize::from(flags.iter().sum::<u8>());
    let count: usize = is_used.as_chunks().0.iter().map(count).sum();
    let mut used = Buffer::filled(budget, count + 8, 0)?;
    list_flags(Cpu::detect(), is_used, &mut used);
    used.truncate(count);
    Ok(used)
}

fn write_keys(
    (grid, used): (&Grid, &[u32]),
    outliers: &Outliers,
    columns: &mut [Buffer<i64>],
) -> Result<(), Fault> {
    for (at, column) in columns.iter_mut().enumerate() {
        grid.write_column(at, used, column)?;
        column.extend(outliers.column(at))?;
    }
    Ok(())
}
