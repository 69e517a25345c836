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
    /// The position and length of the row that `probe_any` was last given.
    last: (usize, usize),
}

impl Reusable for Hoisted {
    fn new(reservation: Reservation) -> Self {
        let (marks, bitmap, kept, last) = Default::default();
        Self { marks, bitmap, reservation, kept, last }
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

    /// The same for any row of one level, whether or not it has changed.
    #[cfg_attr(optimized, inline(always))]
    pub fn probe_any<'a>(&'a mut self, row: Row<'a>, lookups: usize) -> Result<Probe<'a>, Fault> {
        if std::mem::replace(&mut self.last, (row.first, row.len())) != self.last {
            self.reset();
        }
        self.probe(row, lookups)
    }
}
