//! The rows of a table that have passed its filter, with their digests.

use super::Scan;
use super::block::Blocks;
use super::buffer::Buffer;
use super::filter::Filter;
use super::workers::{Steps, Workers};
use crate::error::Fault;
use crate::platform::Scratch;
use std::ops::Range;

/// Threads each fill some of its parts.
pub(super) struct Selected(Vec<Part>);

struct Part {
    rows: Buffer<u32>,
    /// For each of the table's `Scan::keys_of`.
    keys: Vec<(Buffer<i64>, Ends)>,
}

/// The least and the greatest of some digests.
#[derive(Clone, Copy)]
pub(super) struct Ends(pub i64, pub i64);

/// Some rows with the digests of one key.
#[derive(Clone, Copy)]
pub(super) struct Keyed<'a> {
    pub rows: &'a [u32],
    pub digests: &'a [i64],
    pub ends: Ends,
}

impl Ends {
    pub const NONE: Self = Self(i64::MAX, i64::MIN);

    pub fn of(parts: &[Keyed<'_>]) -> Self {
        let unite =
            |all: Self, part: &Keyed<'_>| Self(all.0.min(part.ends.0), all.1.max(part.ends.1));
        parts.iter().fold(Self::NONE, unite)
    }

    pub fn including(self, digests: &[i64]) -> Self {
        digests.iter().fold(self, |Self(least, most), &it| Self(least.min(it), most.max(it)))
    }

    /// How many numbers they span, if those are at most `most`.
    pub fn span(self, most: usize) -> Option<usize> {
        let gap = usize::try_from(self.1.abs_diff(self.0)).ok()?;
        (gap < most).then(|| gap + 1)
    }
}

impl Selected {
    pub fn read(scan: &Scan<'_>, workers: Workers<'_>, filter: &Filter) -> Result<Self, Fault> {
        // Buffers come from this thread's pool, as that is where they will go back to.
        let empty = |rows| {
            let keys = scan.keys_of(filter.table).map(|_| (Buffer::new(scan.budget), Ends::NONE));
            (rows, Part { rows: Buffer::new(scan.budget), keys: keys.collect() })
        };
        let parts = workers.cut(scan.rows[filter.table]).map(empty).collect();
        let filled = workers.map(parts, |steps, (rows, part)| part.fill(scan, steps, filter, rows));
        filled.into_iter().collect::<Result<_, _>>().map(Self)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|part| part.rows.len()).sum()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u32]> {
        self.0.iter().map(|part| &part.rows[..])
    }

    /// `key` is a place in the table's `Scan::keys_of`.
    pub fn by_key(&self, key: usize) -> Vec<Keyed<'_>> {
        let parts = self.0.iter().map(|part| (&part.rows, &part.keys[key]));
        parts.map(|(rows, (digests, ends))| Keyed { rows, digests, ends: *ends }).collect()
    }
}

impl Part {
    fn fill(
        mut self,
        scan: &Scan<'_>,
        steps: Steps<'_>,
        filter: &Filter,
        rows: Range<usize>,
    ) -> Result<Self, Fault> {
        let sides = Vec::from_iter(scan.keys_of(filter.table).map(|side| side.step));
        let mut blocks = Scratch::<Blocks>::take(scan.budget);
        filter.for_each_block((steps, blocks.for_tables(scan.rows.len())), rows, |blocks| {
            let block = &mut blocks[0];
            for ((digests, ends), &step) in self.keys.iter_mut().zip(&sides) {
                block.digest(steps, step);
                *ends = ends.including(&block.digests[..block.len]);
                digests.append(&block.digests[..block.len])?;
            }
            block.list_run();
            self.rows.append(&block.rows[filter.table][..block.len])
        })?;
        Ok(self)
    }
}
