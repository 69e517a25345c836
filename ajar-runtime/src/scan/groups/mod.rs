//! Aggregates a scan's matches by their keys, which arrive in any order.
//!
//! Integer keys that lie close together go to the cells of an array, the **grid**. All other keys
//! go to a list with a directory, and move to the grid if it grows to reach them.

mod directory;
mod grid;
mod key;

pub(super) use key::GroupKey;

use super::block::{BLOCK, Block};
use super::{Match, Scan};
use crate::error::{Error, Fault};
use crate::platform::Reservation;
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::Total;
use directory::Directory;
use grid::{Extent, Grid};
use std::marker::PhantomData;
use std::ops::Range;

/// The grid may take this many bytes for each match so far, and for some more at the start.
const BYTES_PER_MATCH: usize = 64;
const MATCHES_IN_ADVANCE: usize = 4096;

pub(super) struct Groups<T, K, O> {
    grid: Grid,
    cells: Vec<K>,
    is_used: Vec<bool>,
    /// Of all integer keys so far.
    extent: Extent,
    listed: Vec<(T, K)>,
    directory: Directory,
    /// With those in advance.
    matches: usize,
    reservation: Reservation,
    operator: PhantomData<fn() -> O>,
}

impl<T: GroupKey, K: Semiring, O: Operator<K>> Groups<T, K, O> {
    pub fn new(scan: &Scan<'_>) -> Self {
        Self {
            grid: Grid::empty(T::ARITY),
            cells: Vec::new(),
            is_used: Vec::new(),
            extent: Extent::EMPTY,
            listed: Vec::new(),
            directory: Directory::default(),
            matches: scan.rows.iter().fold(0, |most, &rows| rows.max(most)).min(MATCHES_IN_ADVANCE),
            reservation: scan.budget.reservation(),
            operator: PhantomData,
        }
    }

    #[inline(never)]
    pub fn add_block<const N: usize>(
        &mut self,
        block: &Block,
        grouped: &impl Fn([usize; N]) -> Match<T, K>,
    ) -> Result<(), Fault> {
        let columns = block.columns(std::array::from_fn(|table| table));
        let mut turns = 0..BLOCK.min(block.len);
        self.matches += block.len;
        if const { T::ARITY == 0 } {
            let mut total = Total::<K, O>::empty();
            for at in turns {
                grouped(columns.map(|rows| rows[at] as usize))?.map_or(Ok(()), |it| total.add(it.1))?;
            }
            let key = T::from_integers(&Default::default());
            return total.finish().map_or(Ok(()), |total| self.add(key, total));
        }
        while let Some((key, value)) =
            Self::add_to_grid(&self.grid, &mut self.cells, &mut self.is_used, columns, &mut turns, grouped)?
        {
            self.add(key, value)?;
        }
        Ok(())
    }

    /// Adds matches until one lies outside the grid, and gives that one. The arguments tell the
    /// compiler that the cells are none of the memory that `grouped` reads.
    #[inline(always)]
    fn add_to_grid<const N: usize>(
        grid: &Grid,
        cells: &mut [K],
        is_used: &mut [bool],
        columns: [&[u32; BLOCK]; N],
        turns: &mut Range<usize>,
        grouped: &impl Fn([usize; N]) -> Match<T, K>,
    ) -> Match<T, K> {
        let is_used = &mut is_used[..cells.len()];
        for at in turns {
            let Some((key, value)) = grouped(columns.map(|rows| rows[at % BLOCK] as usize))? else {
                continue;
            };
            match key.integers().and_then(|integers| grid.cell(&integers[..T::ARITY])) {
                Some(cell) if cell < cells.len() => {
                    Self::add_to_cell(&mut cells[cell], &mut is_used[cell], value)?;
                }
                _ => return Ok(Some((key, value))),
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn add_to_cell(cell: &mut K, is_used: &mut bool, value: K) -> Result<(), Fault> {
        let combines = O::identity().is_some() || *is_used;
        *cell = if combines { O::combine(cell, &value).ok_or(Fault::Overflow)? } else { value };
        *is_used = true;
        Ok(())
    }

    #[inline(never)]
    fn add(&mut self, key: T, value: K) -> Result<(), Fault> {
        let integers = key.integers();
        let cell = integers.and_then(|integers| self.grid.cell(&integers[..T::ARITY]));
        if let Some(cell) = cell.filter(|&cell| cell < self.cells.len()) {
            return Self::add_to_cell(&mut self.cells[cell], &mut self.is_used[cell], value);
        }
        let listed = &self.listed;
        let key_at = |place: u32| listed.get(place as usize).map_or(&key, |row| &row.0);
        let order = |left: u32, right: u32| key_at(left).cmp(key_at(right));
        let place = self.directory.find_or_add(key.hash(), listed.len(), order, &mut self.reservation)?;
        if let Some((_, total)) = self.listed.get_mut(place) {
            return Self::add_to_cell(total, &mut true, value);
        }
        self.reservation.push(&mut self.listed, (key, value))?;
        let Some(integers) = integers else { return Ok(()) };
        self.extent.include(&integers[..T::ARITY]);
        let most_cells = BYTES_PER_MATCH.saturating_mul(self.matches) / (size_of::<K>() + 1) + 1;
        self.grid.grown(&self.extent, most_cells).map_or(Ok(()), |grid| self.move_to(grid))
    }

    /// Takes a grid that has a cell for every key so far.
    #[cold]
    fn move_to(&mut self, grid: Grid) -> Result<(), Fault> {
        let old = std::mem::replace(&mut self.grid, grid);
        let filler = O::identity().unwrap_or_else(K::zero);
        self.reservation.lengthen(&mut self.cells, grid.cells(), filler)?;
        self.reservation.lengthen(&mut self.is_used, grid.cells(), false)?;
        // No key's cell gets a lower number, so from the last one down none is overwritten.
        for from in (0..if grid.numbers_alike(&old) { 0 } else { old.cells() }).rev() {
            if self.is_used[from] {
                let to = grid.cell_of_inner(&old.integers(from));
                self.cells.swap(from, to);
                self.is_used.swap(from, to);
            }
        }
        self.directory.clear();
        for (key, value) in self.listed.drain(..) {
            let cell = grid.cell_of_inner(&key.integers().unwrap_or_default());
            (self.cells[cell], self.is_used[cell]) = (value, true);
        }
        Ok(())
    }

    /// The rows of the grid, and then those of the list.
    fn drain(&mut self) -> impl Iterator<Item = (T, K)> {
        let (grid, is_used) = (&self.grid, &self.is_used);
        let used = self.cells.drain(..).enumerate().filter(move |&(cell, _)| is_used[cell]);
        let rows = used.map(|(cell, value)| (T::from_integers(&grid.integers_of(T::ARITY, cell)), value));
        rows.chain(self.listed.drain(..))
    }

    #[cfg(feature = "parallel")]
    pub fn absorb(&mut self, mut other: Self) -> Result<(), Fault> {
        if self.cells.is_empty() && self.listed.is_empty() {
            *self = other;
            return Ok(());
        }
        self.matches += other.matches;
        other.drain().try_for_each(|(key, value)| self.add(key, value))
    }

    /// Keys that a wrong `Ord` has kept apart so far are merged here.
    pub fn into_relation(mut self) -> Result<Relation<T, K>, Error> {
        Relation::aggregated::<O>(self.drain())
    }
}
