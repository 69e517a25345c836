//! The tables for one row that inner loops do not change. Each is filled only if it is asked for.

use super::bitmap::Bitmap;
use super::marks::{Marks, Probe};
use crate::error::Fault;
use crate::platform::{Reservation, Reusable};
use crate::storage::Row;

pub struct Hoisted {
    pub(super) marks: Marks,
    pub(super) bitmap: Bitmap,
    pub(super) reservation: Reservation,
    /// What `list` last kept, and more.
    pub(super) kept: Vec<u32>,
}

impl Reusable for Hoisted {
    fn new(reservation: Reservation) -> Self {
        Self { marks: Marks::default(), bitmap: Bitmap::default(), reservation, kept: Vec::new() }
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
        self.marks.prepare(row.keys, lookups, &mut self.reservation)?;
        Ok(self.marks.probe(row))
    }
}
