//! The tables for one row that inner loops do not change. Each is filled only if it is asked for.

use super::Cpu;
use super::bitmap::Bitmap;
use super::cpu::dispatched;
use super::eight::{EIGHT, Few};
use super::marks::{Marks, Probe};
use super::step;
use crate::buffer::{Charge, Reusable};
use crate::error::Fault;
use crate::trie::Row;

pub struct Hoisted {
    pub(super) marks: Marks,
    pub(super) bitmap: Bitmap,
    pub(super) charge: Charge,
    /// What `filter` last kept, and more.
    kept: Vec<u32>,
}

impl Reusable for Hoisted {
    fn new(charge: Charge) -> Self {
        Self { marks: Marks::default(), bitmap: Bitmap::default(), charge, kept: Vec::new() }
    }

    /// Says that the row has changed.
    #[inline(always)]
    fn reset(&mut self) {
        self.marks.forget();
        self.bitmap.forget();
    }
}

impl Hoisted {
    /// Prepares to `find` about `lookups` keys in `row`.
    #[inline(always)]
    pub fn probe<'a>(&'a mut self, row: Row<'a>, lookups: usize) -> Result<Probe<'a>, Fault> {
        self.marks.prepare(row.keys, lookups, &mut self.charge)?;
        Ok(self.marks.probe(row))
    }

    /// Those of `keys` that `row` has.
    #[inline(always)]
    pub fn filter(&mut self, cpu: Cpu, row: Row<'_>, keys: &[u32]) -> Result<&[u32], Fault> {
        if cpu.has_avx2()
            && row.len() <= EIGHT
            && keys.len() <= EIGHT
            && !any_in_common(cpu, row.keys, keys)
        {
            return Ok(&[]);
        }
        let length = self.keep(row.keys, keys)?;
        Ok(&self.kept[..length])
    }

    #[inline(never)]
    fn keep(&mut self, row: &[u32], keys: &[u32]) -> Result<usize, Fault> {
        step(keys.len());
        if self.kept.len() < keys.len() {
            self.charge.lengthen(&mut self.kept, keys.len(), 0)?;
        }
        let marked = self.marks.prepare(row, keys.len(), &mut self.charge)?;
        let (probe, kept, mut length) =
            (self.marks.probe(Row { keys: row, first: 0 }), &mut self.kept[..], 0);
        for &key in keys {
            kept[length] = key;
            length += usize::from(if marked { probe.has(key) } else { probe.find(key).is_some() });
        }
        Ok(length)
    }
}

dispatched! {
    pub fn any_in_common(few: &[u32], keys: &[u32]) -> bool = overlap;
}

#[inline(always)]
fn overlap(cpu: Cpu, few: &[u32], keys: &[u32]) -> bool {
    match few.len() {
        ..=4 => Few::<4>::new(cpu, few).matches(keys) != 0,
        _ => Few::<EIGHT>::new(cpu, few).matches(keys) != 0,
    }
}
