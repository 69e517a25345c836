//! Joins the rows that several threads built for consecutive ranges of the first key.

use super::Builder;
use crate::error::Fault;
use crate::platform::Budget;
use crate::semiring::Semiring;
use rayon::prelude::*;

/// Fewer rows are copied sooner than threads are woken.
const SERIAL_ROWS: usize = 1 << 16;

impl<K: Semiring> Builder<K> {
    /// What the builder of a part must share with this one: the budget and the arity.
    pub(crate) fn terms(&self) -> (Budget, usize) {
        (self.reservation.budget().clone(), self.arity)
    }

    /// Moves the rows of an unsealed `part` behind those here, on the calling thread.
    pub(crate) fn append(&mut self, part: &mut Self) -> Result<(), Fault> {
        self.append_parents(part)?;
        self.reserve_rows(part.values.len())?;
        self.leaves.append(&mut part.leaves);
        self.values.append(&mut part.values);
        Ok(())
    }

    /// The same for many parts, on all threads.
    pub(crate) fn append_all(&mut self, mut parts: Vec<Self>) -> Result<(), Fault> {
        let rows: usize = parts.iter().map(|part| part.values.len()).sum();
        self.reserve_rows(rows)?;
        for part in &mut parts {
            if rows <= SERIAL_ROWS {
                self.append(part)?;
                continue;
            }
            self.append_parents(part)?;
            copy_in_parallel(&mut self.leaves, &part.leaves);
            copy_in_parallel(&mut self.values, &part.values);
        }
        Ok(())
    }

    fn reserve_rows(&mut self, rows: usize) -> Result<(), Fault> {
        self.reservation.reserve(&mut self.leaves, rows)?;
        self.reservation.reserve(&mut self.values, rows)
    }

    /// All but the leaves and their annotations.
    fn append_parents(&mut self, part: &mut Self) -> Result<(), Fault> {
        self.open(&[])?;
        part.open(&[])?;
        for (depth, level) in part.trie.levels.iter().enumerate() {
            let below = self.length_below(depth);
            let whole = &mut self.trie.levels[depth];
            self.reservation.reserve(whole.keys.to_mut(), level.keys.len())?;
            self.reservation.reserve(&mut whole.starts, level.starts.len())?;
            whole.keys.to_mut().extend_from_slice(&level.keys);
            whole.starts.extend(level.starts.iter().map(|start| start.wrapping_add(below)));
        }
        self.reservation.reserve(&mut self.witnesses, part.witnesses.len())?;
        self.witnesses.extend(&part.witnesses);
        Ok(())
    }
}

fn copy_in_parallel<T: Clone + Send + Sync>(whole: &mut Vec<T>, part: &[T]) {
    whole.par_extend(part.par_iter().with_min_len(SERIAL_ROWS / 8).cloned());
}
