//! An accumulator opened for one run of writes, with its state in registers.

use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::semiring::running::{self, has_extra};
use std::marker::PhantomData;

pub struct Cells<'a, K, O> {
    pub(super) hits: &'a mut [u32],
    pub(super) floor: u32,
    pub(super) flags: &'a mut [u8],
    pub(super) values: &'a mut [K],
    pub(super) extras: &'a mut [f64],
    pub(super) touched: &'a mut [u32],
    pub(super) length: usize,
    pub(super) home: &'a mut usize,
    pub(super) operator: PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Cells<'_, K, O> {
    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, code: u32, value: K, counting: bool) -> Result<(), Fault> {
        self.touched[self.length] = code;
        if counting {
            let hits = &mut self.hits[code as usize];
            self.length += usize::from(*hits <= self.floor);
            *hits = self.floor.max(*hits) + 1;
            return Ok(());
        }
        let cell = &mut self.values[code as usize];
        let flag = std::mem::replace(&mut self.flags[code as usize], 1);
        self.length += usize::from(flag ^ 1);
        if const { has_extra::<K, O>() } {
            let extra = &mut self.extras[code as usize];
            // An untouched cell's is left over from an earlier total.
            *extra = f64::from_bits(extra.to_bits() & u64::from(flag).wrapping_neg());
            running::add(cell, extra, value);
            return Ok(());
        }
        let first = O::identity().is_none() && flag == 0;
        *cell = if first { value } else { O::combine(cell, &value).ok_or(Fault::Overflow)? };
        Ok(())
    }
}

impl<K, O> Drop for Cells<'_, K, O> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home = self.length;
    }
}
