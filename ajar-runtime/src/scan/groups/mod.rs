//! Aggregates a scan's matches by their keys, which arrive in any order.
//!
//! Integer keys that lie close together go to the cells of an array, the **grid**. All other keys
//! go to a list with a directory, and move to the grid if it grows to reach them.

mod directory;
mod grid;
mod key;

pub use key::GroupKey;

use super::Scan;
use super::block::{BLOCK, Block, fill};
use super::buffer::Buffer;
use crate::error::{Error, Fault, locate};
use crate::key::direct_limit;
use crate::platform::{Budget, Cpu, Reservation, list_flags};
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

/// Stands for the cell of a key that the grid does not reach.
const OUTSIDE: u32 = u32::MAX;

pub(super) struct Groups<T, K: 'static, O> {
    grid: Grid,
    cells: Buffer<K>,
    /// For each cell, 1 if it has a value. The length is a multiple of 64.
    is_used: Buffer<u8>,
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
            cells: Buffer::new(scan.budget),
            is_used: Buffer::new(scan.budget),
            extent: Extent::EMPTY,
            listed: Vec::new(),
            directory: Directory::default(),
            matches: scan.rows.iter().fold(0, |most, &rows| rows.max(most)).min(MATCHES_IN_ADVANCE),
            reservation: scan.budget.reservation(),
            operator: PhantomData,
        }
    }

    /// The cells of all matches are found first, so that no addition waits for its key.
    #[inline(never)]
    pub fn add_block<const N: usize>(
        &mut self,
        block: &mut Block,
        key: &(impl Fn([usize; N]) -> Option<T> + Copy),
        value: &impl Fn([usize; N]) -> Result<Option<K>, Fault>,
    ) -> Result<(), Fault> {
        let columns: [_; N] = std::array::from_fn(|table| &block.rows[table]);
        let rows = |at: usize| columns.map(|rows| rows[at % BLOCK] as usize);
        let (numbers, mut turns) = (&mut block.numbers[..block.len], 0..block.len);
        self.matches += block.len;
        if const { T::ARITY == 0 } {
            let mut total = Total::<K, O>::empty();
            turns.try_for_each(|at| value(rows(at))?.map_or(Ok(()), |value| total.add(value)))?;
            let key = T::from_integers(&Default::default());
            return total.finish().map_or(Ok(()), |total| self.add(key, total));
        }
        let mut numbered_for = None;
        loop {
            // The grid only grows, so its size tells whether it has changed.
            let grid = &self.grid;
            if numbered_for.replace(grid.cells()) != Some(grid.cells()) {
                let (own, key) = (*grid, *key);
                let cell = move |rows| Some(own.cell(&key(rows)?.integers()?[..T::ARITY])? as u32);
                match self.listed.len() < grid.cells() {
                    true => fill(numbers, columns, &move |rows| cell(rows).unwrap_or(OUTSIDE)),
                    false => numbers.fill(OUTSIDE),
                }
            }
            let outside =
                Self::add_inside(&mut self.cells, &mut self.is_used, numbers, &mut turns, &|at| {
                    value(rows(at))
                })?;
            let Some((at, value)) = outside else { return Ok(()) };
            key(rows(at)).map_or(Ok(()), |key| self.add(key, value))?;
        }
    }

    /// Adds matches to the cells that `numbers` give, until one has none, and gives that one. The
    /// arguments tell the compiler that the cells are none of the memory that `value` reads.
    #[cfg_attr(optimized, inline(always))]
    fn add_inside(
        cells: &mut [K],
        is_used: &mut [u8],
        numbers: &[u32],
        turns: &mut Range<usize>,
        value: &impl Fn(usize) -> Result<Option<K>, Fault>,
    ) -> Result<Option<(usize, K)>, Fault> {
        let is_used = &mut is_used[..cells.len()];
        for at in turns {
            let cell = numbers[at] as usize;
            match value(at)? {
                Some(value) if cell < cells.len() => {
                    Self::add_to_cell(&mut cells[cell], &mut is_used[cell], value)?
                }
                Some(value) => return Ok(Some((at, value))),
                None => {}
            }
        }
        Ok(None)
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_to_cell(cell: &mut K, is_used: &mut u8, value: K) -> Result<(), Fault> {
        let combines = O::identity().is_some() || *is_used == 1;
        *cell = if combines { O::combine(cell, &value).ok_or(Fault::Overflow)? } else { value };
        *is_used = 1;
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
        let place =
            self.directory.find_or_add(key.hash(), listed.len(), order, &mut self.reservation)?;
        if let Some((_, total)) = self.listed.get_mut(place) {
            return Self::add_to_cell(total, &mut 1, value);
        }
        self.reservation.push(&mut self.listed, (key, value))?;
        let Some(integers) = integers else { return Ok(()) };
        self.extent.include(&integers[..T::ARITY]);
        let most_cells = BYTES_PER_MATCH.saturating_mul(self.matches) / (size_of::<K>() + 1) + 1;
        self.grid
            .grown(&self.extent, most_cells.min(OUTSIDE as usize - 64))
            .map_or(Ok(()), |grid| self.move_to(grid))
    }

    /// Takes a grid that has a cell for every key so far.
    #[cold]
    fn move_to(&mut self, grid: Grid) -> Result<(), Fault> {
        let old = std::mem::replace(&mut self.grid, grid);
        let filler = O::identity().unwrap_or_else(K::zero);
        self.cells.lengthen(grid.cells(), filler)?;
        self.is_used.lengthen(grid.cells().next_multiple_of(64), 0)?;
        // No key's cell gets a lower number, so from the last one down none is overwritten.
        for from in (0..if grid.numbers_alike(&old) { 0 } else { old.cells() }).rev() {
            if self.is_used[from] == 1 {
                let to = grid.cell_of_inner(&old.integers(from));
                self.cells.swap(from, to);
                self.is_used.swap(from, to);
            }
        }
        self.directory.clear();
        for (key, value) in self.listed.drain(..) {
            let cell = grid.cell_of_inner(&key.integers().unwrap_or_default());
            (self.cells[cell], self.is_used[cell]) = (value, 1);
        }
        Ok(())
    }

    /// The rows of the grid, and then those of the list.
    fn drain(&mut self) -> Result<impl Iterator<Item = (T, K)>, Fault> {
        let (used, count) = used_cells(&self.is_used, self.reservation.budget())?;
        let (grid, cells) = (&self.grid, &self.cells[..]);
        let row = move |at: usize| {
            let cell = used[at] as usize;
            (T::from_integers(&grid.integers_of(T::ARITY, cell)), cells[cell].clone())
        };
        Ok((0..count).map(row).chain(self.listed.drain(..)))
    }

    #[cfg(feature = "parallel")]
    pub fn absorb(&mut self, mut other: Self) -> Result<(), Fault> {
        if self.cells.is_empty() && self.listed.is_empty() {
            *self = other;
            return Ok(());
        }
        self.matches += other.matches;
        other.drain()?.try_for_each(|(key, value)| self.add(key, value))
    }

    /// Keys that a wrong `Ord` has kept apart so far are merged here.
    pub fn into_relation(mut self, place: &str) -> Result<Relation<T, K>, Error> {
        let vector = if T::ARITY == 1 { locate(self.as_vector(), place)? } else { None };
        vector.map_or_else(|| Relation::aggregated::<O>(locate(self.drain(), place)?), Ok)
    }

    /// The relation, if the grid has all keys and they are their own codes. Nothing is then sorted.
    fn as_vector(&self) -> Result<Option<Relation<T, K>>, Fault> {
        let (used, count) = used_cells(&self.is_used, self.reservation.budget())?;
        let code =
            |cell: &u32| T::from_integers(&self.grid.integers_of(1, *cell as usize)).as_index();
        let (used, cells) = (&used[..count], &self.cells[..]);
        let ends = used.first().and_then(code).zip(used.last().and_then(code));
        let is_compact = |&(first, last): &(usize, usize)| {
            self.listed.is_empty() && first <= last && last < direct_limit(count) as usize
        };
        let Some((first, last)) = ends.filter(is_compact) else { return Ok(None) };
        let shift = (first as u32).wrapping_sub(used[0]);
        let codes = used.iter().map(|cell| cell.wrapping_add(shift)).collect();
        let values = used.iter().map(|&cell| cells[cell as usize].clone()).collect();
        Ok(Some(Relation::of_vector(T::direct_domains(last as u32 + 1), codes, values)))
    }
}

/// The numbers of the used cells, in the first places, and how many they are.
fn used_cells(is_used: &[u8], budget: &Budget) -> Result<(Buffer<u32>, usize), Fault> {
    // Small sums, which the compiler adds in vectors of bytes.
    let count = |flags: &[u8; 64]| usize::from(flags.iter().sum::<u8>());
    let count: usize = is_used.as_chunks().0.iter().map(count).sum();
    let mut used = Buffer::filled(budget, count + 8, 0)?;
    list_flags(Cpu::detect(), is_used, &mut used);
    Ok((used, count))
}
