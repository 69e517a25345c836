//! Aggregates by a key that the loops meet in no order: an array by code, and a list of the cells
//! touched. Reading and clearing cost only what was touched, as in Gustavson's sparse product.

use super::order::Order;
use super::{Builder, Charge, Reusable};
use crate::error::Fault;
use crate::kernel::{count_squares, step};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::trie::Index;
use std::marker::PhantomData;

/// Where every contribution is one, cells only count them: `counting` is then true in every call.
pub struct Accumulator<K, O> {
    /// At most `floor` for an untouched cell, else that plus its contributions. Raising the floor
    /// clears them all at once.
    hits: Vec<u32>,
    floor: u32,
    /// No cell is above this. One loop over distinct codes feeds them, so it rises by less than 2³².
    ceiling: u32,
    /// The operator's identity, if it has one, in an untouched cell.
    values: Vec<K>,
    /// One longer than the cells, for the write that a branch-free append discards.
    touched: Vec<u32>,
    length: usize,
    /// What `tally` found. It lists no cell as touched.
    squares: u64,
    order: Order,
    charge: Charge,
    operator: PhantomData<fn() -> O>,
}

#[inline(always)]
fn blank<K: Semiring, O: Operator<K>>() -> K {
    O::identity().unwrap_or_else(K::zero)
}

impl<K: Semiring, O: Operator<K>> Reusable for Accumulator<K, O> {
    fn new(charge: Charge) -> Self {
        let (hits, values, touched, order) = Default::default();
        Self {
            hits,
            floor: 0,
            ceiling: 0,
            values,
            touched,
            length: 0,
            squares: 0,
            order,
            charge,
            operator: PhantomData,
        }
    }

    fn reset(&mut self) {
        for &code in &self.touched[..self.length] {
            if let Some(value) = self.values.get_mut(code as usize) {
                *value = blank::<K, O>();
            }
        }
        self.clear(true);
    }
}

impl<K: Semiring, O: Operator<K>> Accumulator<K, O> {
    #[inline(always)]
    pub fn clear(&mut self, counting: bool) {
        if !counting {
            for &code in &self.touched[..self.length] {
                self.values[code as usize] = blank::<K, O>();
            }
        }
        (self.length, self.squares, self.floor) = (0, 0, self.ceiling);
    }

    /// The cells for codes below `extent`, each of which may then be added to `turns` times.
    #[inline(always)]
    pub fn cells(
        &mut self,
        extent: usize,
        turns: usize,
        counting: bool,
    ) -> Result<Cells<'_, K, O>, Fault> {
        if extent > self.hits.len() || (!counting && self.values.len() < self.hits.len()) {
            self.grow(extent, counting)?;
        }
        if self.ceiling.checked_add(turns as u32).is_none() {
            self.lower();
        }
        self.ceiling += turns as u32;
        let size = self.hits.len();
        Ok(Cells {
            hits: &mut self.hits,
            floor: self.floor,
            values: &mut self.values[..if counting { 0 } else { size }],
            touched: &mut self.touched,
            length: self.length,
            home: &mut self.length,
            operator: PhantomData,
        })
    }

    /// Counts the keys below `parents` into cleared cells, where only `sum_of_squares` will be read.
    #[inline(always)]
    pub fn tally(
        &mut self,
        parents: &[u32],
        index: &Index<'_>,
        extent: usize,
    ) -> Result<(), Fault> {
        self.cells(extent, parents.len(), true)?;
        self.squares = count_squares(parents, index, &mut self.hits, self.floor);
        Ok(())
    }

    /// For cells that count. They were fed fewer than 2³² rows, so this fits.
    #[inline(always)]
    pub fn sum_of_squares(&self) -> u64 {
        let square = |&code: &u32| u64::from(self.hits[code as usize] - self.floor).pow(2);
        self.squares + self.codes().iter().map(square).sum::<u64>()
    }

    #[cold]
    fn lower(&mut self) {
        let floor = std::mem::take(&mut self.floor);
        self.hits.iter_mut().for_each(|hits| *hits = hits.saturating_sub(floor));
        self.ceiling -= floor;
    }

    #[cold]
    fn grow(&mut self, extent: usize, counting: bool) -> Result<(), Fault> {
        let extent = extent.max(self.hits.len());
        self.charge.lengthen(&mut self.touched, extent + 1, 0)?;
        self.charge.lengthen(&mut self.order.used, extent.div_ceil(64) + 1, 0)?;
        self.charge.lengthen(&mut self.order.bits, extent.div_ceil(64), 0)?;
        self.charge.lengthen(
            &mut self.values,
            if counting { 0 } else { extent },
            blank::<K, O>(),
        )?;
        self.charge.lengthen(&mut self.hits, extent, 0)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.length == 0 && self.squares == 0
    }

    #[inline(always)]
    pub fn extent(&self) -> usize {
        self.hits.len()
    }

    /// The touched codes, ascending only after `sort`.
    #[inline(always)]
    pub fn codes(&self) -> &[u32] {
        step(self.length);
        &self.touched[..self.length]
    }

    #[inline(always)]
    pub fn contains(&self, code: u32) -> bool {
        matches!(self.hits.get(code as usize), Some(&hits) if hits > self.floor)
    }

    #[inline(always)]
    pub fn get(&self, code: u32, counting: bool) -> Result<K, Fault> {
        if counting {
            O::ones((self.hits[code as usize] - self.floor).into()).ok_or(Fault::Overflow)
        } else {
            Ok(self.values[code as usize].clone())
        }
    }

    #[inline(always)]
    pub fn sort(&mut self) {
        self.order.sort(&mut self.touched[..self.length]);
    }

    /// Moves the cells, as rows below `prefix`, into `rows`.
    #[inline]
    pub fn drain(
        &mut self,
        prefix: &[u32],
        rows: &mut Builder<K>,
        counting: bool,
    ) -> Result<(), Fault> {
        if self.is_empty() {
            return Ok(());
        }
        self.sort();
        let codes = &self.touched[..self.length];
        rows.open(prefix)?;
        rows.charge.reserve(&mut rows.leaves, codes.len())?;
        rows.charge.reserve(&mut rows.values, codes.len())?;
        rows.leaves.extend_from_slice(codes);
        if counting {
            for &code in codes {
                rows.values.push(self.get(code, true)?);
            }
        } else {
            let values = &mut self.values[..];
            rows.values.extend(
                codes
                    .iter()
                    .map(|&code| std::mem::replace(&mut values[code as usize], blank::<K, O>())),
            );
        }
        self.clear(true);
        Ok(())
    }
}

/// An accumulator opened for one run of writes, with its state in registers.
pub struct Cells<'a, K, O> {
    hits: &'a mut [u32],
    floor: u32,
    values: &'a mut [K],
    touched: &'a mut [u32],
    length: usize,
    home: &'a mut usize,
    operator: PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Cells<'_, K, O> {
    /// The values of cells that have all been added to already.
    #[inline(always)]
    pub(crate) fn touched_values(&mut self, codes: std::ops::Range<usize>) -> &mut [K] {
        &mut self.values[codes]
    }

    #[inline(always)]
    pub fn add(&mut self, code: u32, value: K, counting: bool) -> Result<(), Fault> {
        let hits = &mut self.hits[code as usize];
        let before = *hits;
        self.touched[self.length] = code;
        self.length += usize::from(before <= self.floor);
        *hits = before.max(self.floor) + 1;
        if !counting {
            let cell = &mut self.values[code as usize];
            let first = O::identity().is_none() && before <= self.floor;
            *cell = if first { value } else { O::combine(cell, &value).ok_or(Fault::Overflow)? };
        }
        Ok(())
    }
}

impl<K, O> Drop for Cells<'_, K, O> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home = self.length;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::buffer::Budget;
    use crate::semiring::operator::Sum;

    #[test]
    fn counts_survive_the_floor_reaching_the_top() {
        let mut counts = Accumulator::<u64, Sum>::new(Budget::UNLIMITED.charge());
        counts.ceiling = u32::MAX - 4;
        for codes in [[3, 1, 3], [2, 3, 2], [0, 0, 0]] {
            counts.clear(true);
            for code in codes {
                counts.cells(4, 1, true).unwrap().add(code, 1, true).unwrap();
            }
            for code in 0..4 {
                let expected = codes.iter().filter(|&&other| other == code).count() as u64;
                let count = counts.contains(code).then(|| counts.get(code, true).unwrap());
                assert_eq!(count, (expected > 0).then_some(expected));
            }
        }
    }
}
