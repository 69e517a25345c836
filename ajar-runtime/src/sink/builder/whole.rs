//! Fills a builder in one step, from `start` to `seal`.

use super::Builder;
use crate::error::Fault;
use crate::platform::step;
use crate::semiring::Semiring;

impl<K: Semiring> Builder<K> {
    pub fn leave_empty(&mut self, arity: usize) -> Result<(), Fault> {
        self.start(arity);
        self.seal()
    }

    /// One row without keys, or none.
    pub fn store_total(&mut self, total: Option<K>) -> Result<(), Fault> {
        self.start(0);
        total.map_or(Ok(()), |total| self.push(&[], total))?;
        self.seal()
    }

    /// What `store_total` stored.
    pub fn total(&self) -> Option<K> {
        self.values.first().cloned()
    }

    /// The rows of a sealed `other`, with annotations that `change` gives, or `None` on overflow.
    pub(crate) fn copy_mapped<V: Semiring>(
        &mut self,
        other: &Builder<V>,
        change: impl Fn(&V) -> Option<K>,
    ) -> Result<(), Fault> {
        step(other.values.len());
        self.start(other.arity);
        if let Some((leaves, above)) = other.trie.levels.split_last() {
            self.open(&[])?;
            self.reservation.reserve(&mut self.leaves, leaves.keys.len())?;
            self.leaves.extend_from_slice(&leaves.keys);
            self.repeating = other.trie.is_complete;
            for (own, level) in self.trie.levels.iter_mut().zip(above) {
                self.reservation.reserve(own.keys.to_mut(), level.keys.len())?;
                self.reservation.reserve(&mut own.starts, level.starts.len())?;
                own.keys.to_mut().extend_from_slice(&level.keys);
                own.starts.extend_from_slice(&level.starts[..level.keys.len()]);
            }
        }
        self.reservation.reserve(&mut self.values, other.values.len())?;
        for value in &other.values {
            self.values.push(change(value).ok_or(Fault::Overflow)?);
        }
        self.seal()
    }
}
