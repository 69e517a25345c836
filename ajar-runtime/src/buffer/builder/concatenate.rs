//! Joins the rows that several threads built for consecutive ranges of the first key.

use super::Builder;
use crate::error::Fault;
use crate::semiring::Semiring;
use rayon::prelude::*;

/// Fewer rows are copied sooner than threads are woken.
const SERIAL_ROWS: usize = 1 << 16;

impl<K: Semiring> Builder<K> {
    /// A started builder for one range of this one's rows.
    pub(crate) fn part(&self) -> Self {
        let mut part = Self::owned(self.charge.budget());
        part.start(self.arity);
        part
    }

    /// Takes the rows of unsealed `parts` into this builder, which has none yet.
    pub(crate) fn concatenate(&mut self, mut parts: Vec<Self>) -> Result<(), Fault> {
        self.open(&[])?;
        let mut rows = 0;
        for part in &mut parts {
            part.open(&[])?;
            for (depth, level) in part.trie.levels.iter().enumerate() {
                let below = self.trie.levels.get(depth + 1).map_or(rows, |next| next.keys.len());
                let whole = &mut self.trie.levels[depth];
                self.charge.reserve(&mut whole.keys, level.keys.len())?;
                self.charge.reserve(&mut whole.starts, level.starts.len())?;
                whole.keys.extend(&level.keys);
                whole
                    .starts
                    .extend(level.starts.iter().map(|start| start.wrapping_add(below as u32)));
            }
            self.charge.reserve(&mut self.witnesses, part.witnesses.len())?;
            self.witnesses.extend(&part.witnesses);
            rows += part.values.len();
        }
        self.charge.reserve(&mut self.leaves, rows)?;
        self.charge.reserve(&mut self.values, rows)?;
        append(&mut self.leaves, parts.iter().map(|part| &part.leaves[..]).collect());
        append(&mut self.values, parts.iter().map(|part| &part.values[..]).collect());
        Ok(())
    }
}

fn append<T: Clone + Send + Sync>(whole: &mut Vec<T>, parts: Vec<&[T]>) {
    let large = parts.iter().map(|part| part.len()).sum::<usize>() > SERIAL_ROWS;
    for part in parts {
        if large {
            whole.par_extend(part.par_iter().with_min_len(SERIAL_ROWS / 8).cloned());
        } else {
            whole.extend_from_slice(part);
        }
    }
}
