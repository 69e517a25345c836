//! Writes rows that arrive in ascending order straight into a trie.

use crate::error::Fault;
use crate::platform::{Reservation, Reusable};
use crate::semiring::Semiring;
use crate::storage::{Level, Trie};
use std::sync::Arc;

/// A bag's message or a query's result: `start`, then rows, then `seal`, then reading.
#[derive(Debug)]
pub struct Builder<K> {
    /// Until `seal`, only the levels above the last.
    trie: Trie,
    pub(super) leaves: Vec<u32>,
    pub(super) values: Vec<K>,
    pub(super) witnesses: Vec<u32>,
    pub(super) reservation: Reservation,
    arity: usize,
    /// The keys so far are 0, 1, 2 and so on, and are not being written down.
    counting: bool,
    /// All parents so far have the same leaves, and only those of the first are written down.
    repeating: bool,
    /// It builds a result, and has yet to look for the memory of a dropped one.
    wants_spare: bool,
    /// The place that a dropped result has left for the trie.
    shell: Option<Arc<Trie>>,
}

impl<K: Semiring> Reusable for Builder<K> {
    #[cfg_attr(optimized, inline(always))]
    fn new(reservation: Reservation) -> Self {
        let (leaves, values, witnesses) = Default::default();
        Self {
            trie: Trie::default(),
            leaves,
            values,
            witnesses,
            reservation,
            arity: 0,
            counting: false,
            repeating: false,
            wants_spare: false,
            shell: None,
        }
    }

    fn reset(&mut self) {}
}

impl<K: Semiring> Builder<K> {
    /// Empties it for rows of `arity` keys.
    #[cfg_attr(optimized, inline(always))]
    pub fn start(&mut self, arity: usize) {
        // A new builder has no levels, and needs none for one key.
        if arity != 1 || !self.trie.levels.is_empty() {
            self.clear_levels(arity);
        }
        // Leaves that are all counted stay, and `seal` need not write them again.
        if !(self.counting && arity == 1) {
            self.leaves.clear();
        }
        self.values.clear();
        self.witnesses.clear();
        (self.arity, self.counting) = (arity, arity == 1);
    }

    fn clear_levels(&mut self, arity: usize) {
        (self.repeating, self.trie.is_complete) = (false, false);
        if self.arity > 0 && self.trie.levels.len() == self.arity {
            self.leaves = self.trie.levels.pop().unwrap_or_default().keys.into_owned();
        }
        if self.wants_spare && arity > 1 {
            self.adopt_spare(arity);
        }
        self.trie.levels.resize_with(arity.saturating_sub(1), Level::default);
        for level in &mut self.trie.levels {
            level.keys.to_mut().clear();
            level.starts.clear();
        }
    }

    /// Makes room for as many rows as can come, unless a cap should only see those that do.
    #[cfg_attr(optimized, inline(always))]
    pub fn expect(&mut self, rows: usize) -> Result<(), Fault> {
        if self.reservation.budget().is_capped() {
            return Ok(());
        }
        self.reservation.reserve(&mut self.values, rows)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn push(&mut self, key: &[u32], value: K) -> Result<(), Fault> {
        if let [prefix @ .., last] = key {
            if prefix.is_empty() && self.counting && *last as usize == self.values.len() {
                return self.reservation.push(&mut self.values, value);
            }
            self.open(prefix)?;
            self.reservation.push(&mut self.leaves, *last)?;
        }
        self.reservation.push(&mut self.values, value)
    }

    /// Adds the outcome of an `argmax`, if it has one.
    #[cfg_attr(optimized, inline(always))]
    pub fn push_best(&mut self, key: &[u32], best: Option<(K, u32)>) -> Result<(), Fault> {
        let Some((value, witness)) = best else { return Ok(()) };
        self.reservation.push(&mut self.witnesses, witness)?;
        self.push(key, value)
    }

    /// Makes `prefix` the parent of the leaves that follow, of which there must be one.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn open(&mut self, prefix: &[u32]) -> Result<(), Fault> {
        if prefix.is_empty() && self.counting {
            self.write_counted()?;
            self.counting = false;
        }
        if self.repeating {
            self.write_repeated()?;
        }
        self.open_parents(prefix)
    }

    #[cfg_attr(optimized, inline(always))]
    fn open_parents(&mut self, prefix: &[u32]) -> Result<(), Fault> {
        let mut fresh = false;
        for (depth, &code) in prefix.iter().enumerate() {
            fresh = fresh || self.trie.levels[depth].keys.last() != Some(&code);
            if fresh {
                let start = self.length_below(depth);
                let level = &mut self.trie.levels[depth];
                self.reservation.push(level.keys.to_mut(), code)?;
                self.reservation.push(&mut level.starts, start)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn length_below(&self, depth: usize) -> u32 {
        self.trie.levels.get(depth + 1).map_or(self.values.len(), |next| next.keys.len()) as u32
    }

    #[cold]
    fn write_counted(&mut self) -> Result<(), Fault> {
        if self.wants_spare {
            self.adopt_spare(1);
        }
        let rows = self.values.len();
        self.leaves.truncate(rows);
        let written = self.leaves.len();
        self.reservation.reserve(&mut self.leaves, rows - written)?;
        self.leaves.extend(written as u32..rows as u32);
        Ok(())
    }

    #[cold]
    fn write_repeated(&mut self) -> Result<(), Fault> {
        let (width, rows) = (self.leaves.len(), self.values.len());
        self.reservation.reserve(&mut self.leaves, rows - width)?;
        (1..rows / width).for_each(|_| self.leaves.extend_from_within(..width));
        self.repeating = false;
        Ok(())
    }

    /// Ends the rows of a message, which can then be read.
    pub fn seal(&mut self) -> Result<(), Fault> {
        if self.counting {
            self.write_counted()?;
        }
        self.trie.rows = self.values.len();
        u32::try_from(self.trie.rows).map_err(|_| Fault::TooManyRows)?;
        for depth in 0..self.trie.levels.len() {
            let end = self.length_below(depth);
            self.reservation.push(&mut self.trie.levels[depth].starts, end)?;
        }
        if self.arity > 0 {
            let keys = std::mem::take(&mut self.leaves).into();
            self.trie.levels.push(Level { keys, starts: Vec::new() });
        }
        self.trie.is_complete = self.repeating;
        self.trie.assert_well_formed();
        self.trie.drop_repeated_keys();
        Ok(())
    }

    /// Ends the rows of a result.
    #[inline(always)]
    pub fn seal_result(&mut self) -> Result<(), Fault> {
        if self.counting { Ok(()) } else { self.seal() }
    }

    #[inline(always)]
    pub fn trie(&self) -> &Trie {
        &self.trie
    }

    #[inline(always)]
    pub fn values(&self) -> &[K] {
        &self.values
    }

    /// The best value of an `argmax` attribute under `key`, which the parent bag has found here.
    pub(crate) fn witness(&self, key: impl Iterator<Item = u32>) -> u32 {
        let row = key.enumerate().fold(0, |parent, (level, code)| {
            let above = level.checked_sub(1);
            let row = above.map_or(self.trie.root(), |up| self.trie.descent(up).child(parent));
            row.find(code).expect("a result row joins with every message")
        });
        self.witnesses[row]
    }
}

#[cfg(feature = "parallel")]
mod concatenate;
mod result;
mod runs;
mod whole;

pub(crate) use result::{recycle, take_recycled};
