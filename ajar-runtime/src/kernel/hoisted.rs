//! The tables for one row that inner loops do not change. A loop uses one or the other, depending on
//! whether its relations turn out to be annotated.

use super::count::Bitmap;
use super::marks::{Marks, Probe};
use crate::buffer::{Charge, Reusable};
use crate::error::Fault;
use crate::trie::Row;

pub struct Hoisted {
    marks: Marks,
    bitmap: Bitmap,
}

impl Reusable for Hoisted {
    fn new(charge: Charge) -> Self {
        Self { marks: Marks::new(charge.budget().charge()), bitmap: Bitmap::new(charge) }
    }

    /// Says that the row has changed.
    #[inline(always)]
    fn reset(&mut self) {
        self.marks.reset();
        self.bitmap.reset();
    }
}

impl Hoisted {
    #[inline(always)]
    pub fn probe<'a>(&'a mut self, row: Row<'a>, lookups: usize) -> Result<Probe<'a>, Fault> {
        self.marks.probe(row, lookups)
    }

    #[inline(always)]
    pub fn bitmap(&mut self) -> &mut Bitmap {
        &mut self.bitmap
    }
}
