//! Aggregates by a key that the loops meet in no order: an array by code, and a list of the cells
//! touched. Reading and clearing cost only what was touched, as in Gustavson's sparse product.

use super::{Builder, Charge, Reusable};
use crate::error::Fault;
use crate::kernel::step;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use std::marker::PhantomData;

/// Where every contribution is one, cells only count them: `counting` is then true in every call.
/// One loop feeds a cell, once a code, so a count fits 32 bits.
pub struct Accumulator<K, O> {
    /// 0 for an untouched cell.
    hits: Vec<u32>,
    /// The operator's identity, if it has one, in an untouched cell.
    values: Vec<K>,
    /// One longer than the cells, for the write that a branch-free append discards.
    touched: Vec<u32>,
    length: usize,
    /// All zero outside `sort`.
    bits: Vec<u64>,
    charge: Charge,
    operator: PhantomData<fn() -> O>,
}

#[inline(always)]
fn blank<K: Semiring, O: Operator<K>>() -> K {
    O::identity().unwrap_or_else(K::zero)
}

impl<K: Semiring, O: Operator<K>> Reusable for Accumulator<K, O> {
    fn new(charge: Charge) -> Self {
        let (hits, values, touched, bits) = Default::default();
        Self { hits, values, touched, length: 0, bits, charge, operator: PhantomData }
    }

    fn reset(&mut self) {
        for &code in &self.touched[..std::mem::take(&mut self.length)] {
            self.hits[code as usize] = 0;
            if let Some(value) = self.values.get_mut(code as usize) {
                *value = blank::<K, O>();
            }
        }
    }
}

impl<K: Semiring, O: Operator<K>> Accumulator<K, O> {
    #[inline(always)]
    pub fn clear(&mut self, counting: bool) {
        let hits = &mut self.hits[..];
        for &code in &self.touched[..self.length] {
            hits[code as usize] = 0;
            if !counting {
                self.values[code as usize] = blank::<K, O>();
            }
        }
        self.length = 0;
    }

    /// The cells for codes below `extent`.
    #[inline(always)]
    pub fn cells(&mut self, extent: usize, counting: bool) -> Result<Cells<'_, K, O>, Fault> {
        if extent > self.hits.len() || (!counting && self.values.len() < self.hits.len()) {
            self.grow(extent, counting)?;
        }
        let size = self.hits.len();
        Ok(Cells {
            hits: &mut self.hits,
            values: &mut self.values[..if counting { 0 } else { size }],
            touched: &mut self.touched,
            length: self.length,
            home: &mut self.length,
            operator: PhantomData,
        })
    }

    #[cold]
    fn grow(&mut self, extent: usize, counting: bool) -> Result<(), Fault> {
        let extent = extent.max(self.hits.len());
        self.charge.lengthen(&mut self.touched, extent + 1, 0)?;
        self.charge.lengthen(&mut self.bits, extent.div_ceil(64), 0)?;
        self.charge.lengthen(
            &mut self.values,
            if counting { 0 } else { extent },
            blank::<K, O>(),
        )?;
        self.charge.lengthen(&mut self.hits, extent, 0)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.length == 0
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
        self.hits.get(code as usize).is_some_and(|&hits| hits > 0)
    }

    #[inline(always)]
    pub fn get(&self, code: u32, counting: bool) -> Result<K, Fault> {
        if counting {
            O::ones(self.hits[code as usize].into()).ok_or(Fault::Overflow)
        } else {
            Ok(self.values[code as usize].clone())
        }
    }

    #[inline(always)]
    pub fn sort(&mut self) {
        sort(&mut self.touched[..self.length], &mut self.bits);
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
        let (hits, values) = (&mut self.hits[..], &mut self.values[..]);
        if counting {
            for &code in codes {
                let count = std::mem::take(&mut hits[code as usize]);
                rows.values.push(O::ones(count.into()).ok_or(Fault::Overflow)?);
            }
        } else {
            rows.values.extend(codes.iter().map(|&code| {
                hits[code as usize] = 0;
                std::mem::replace(&mut values[code as usize], blank::<K, O>())
            }));
        }
        self.length = 0;
        Ok(())
    }
}

/// Sorts distinct codes, through the bitmap where reading it back is cheaper than comparing.
fn sort(codes: &mut [u32], bits: &mut [u64]) {
    if codes.len() <= 20 || bits.len() > 16 * codes.len() {
        return codes.sort_unstable();
    }
    for &code in &*codes {
        bits[code as usize / 64] |= 1 << (code % 64);
    }
    let mut next = codes.iter_mut();
    for (base, word) in (0..).step_by(64).zip(bits) {
        while *word != 0 {
            if let Some(code) = next.next() {
                *code = base + word.trailing_zeros();
            }
            *word &= *word - 1;
        }
    }
}

/// An accumulator opened for one run of writes, with its state in registers.
pub struct Cells<'a, K, O> {
    hits: &'a mut [u32],
    values: &'a mut [K],
    touched: &'a mut [u32],
    length: usize,
    home: &'a mut usize,
    operator: PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Cells<'_, K, O> {
    #[inline(always)]
    pub fn add(&mut self, code: u32, value: K, counting: bool) -> Result<(), Fault> {
        let hits = &mut self.hits[code as usize];
        let before = *hits;
        self.touched[self.length] = code;
        self.length += usize::from(before == 0);
        *hits = before + 1;
        if !counting {
            let cell = &mut self.values[code as usize];
            let first = O::identity().is_none() && before == 0;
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
