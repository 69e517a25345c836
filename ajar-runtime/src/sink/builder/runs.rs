//! Writes and changes whole runs of rows, for the kernels.

use super::Builder;
use crate::error::Fault;
use crate::platform::step;
use crate::semiring::{Annotation, Product, Semiring};
use crate::storage::{Row, Trie, same_keys};
use std::ops::Range;

/// The most attributes of a bag, and so the most keys of a message.
const MOST_LEVELS: usize = 32;

impl<K: Semiring> Builder<K> {
    /// Writes down `keys`, of which there are some, as all the leaves below `prefix`. With no prefix,
    /// others may come before and after them.
    #[cfg_attr(optimized, inline(always))]
    fn open_run(&mut self, prefix: &[u32], keys: &[u32]) -> Result<(), Fault> {
        let known = self.values.len();
        if prefix.is_empty() {
            if self.counting && keys.last().is_none_or(|&it| it as usize + 1 == known + keys.len())
            {
                return Ok(());
            }
        } else if self.repeating && same_keys(&self.leaves, keys) {
            return self.open_parents(prefix);
        }
        self.open(prefix)?;
        self.reservation.reserve(&mut self.leaves, keys.len())?;
        self.leaves.extend_from_slice(keys);
        self.repeating = known == 0 && !prefix.is_empty();
        Ok(())
    }

    /// Adds a row for each of `keys` below `prefix`, all with one annotation.
    #[cfg_attr(optimized, inline(always))]
    pub fn push_all(
        &mut self,
        prefix: &[u32],
        keys: &[u32],
        value: &Product<K>,
    ) -> Result<(), Fault> {
        if !keys.is_empty() {
            step(keys.len());
            self.open(prefix)?;
            self.reservation.reserve(&mut self.leaves, keys.len())?;
            self.reservation.reserve(&mut self.values, keys.len())?;
            self.leaves.extend_from_slice(keys);
            self.values.extend(keys.iter().map(|_| value.clone().value()));
        }
        Ok(())
    }

    /// Adds a row for each of `keys` below `prefix`, and returns their annotations to be filled in.
    #[inline(always)]
    pub(crate) fn extend_run(&mut self, prefix: &[u32], keys: &[u32]) -> Result<&mut [K], Fault> {
        self.extend_run_with(prefix, keys, keys.iter().map(|_| K::zero()))
    }

    /// The same, where they start as `values`.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn extend_run_with(
        &mut self,
        prefix: &[u32],
        keys: &[u32],
        values: impl Iterator<Item = K>,
    ) -> Result<&mut [K], Fault> {
        self.open_run(prefix, keys)?;
        let known = self.values.len();
        self.reservation.reserve(&mut self.values, keys.len())?;
        self.values.extend(values);
        Ok(&mut self.values[known..])
    }

    /// The same as `extend_run`, with their witnesses.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn extend_witnessed_run(
        &mut self,
        prefix: &[u32],
        keys: &[u32],
    ) -> Result<(&mut [K], &mut [u32]), Fault> {
        let known = self.values.len();
        self.extend_run(prefix, keys)?;
        self.reservation.lengthen(&mut self.witnesses, self.values.len(), 0)?;
        Ok((&mut self.values[known..], &mut self.witnesses[known..]))
    }

    /// The same for a matrix: all `columns` below each of `parents` below `prefix`.
    pub(crate) fn extend_block(
        &mut self,
        prefix: &[u32],
        parents: &[u32],
        columns: &[u32],
    ) -> Result<&mut [K], Fault> {
        let (known, mut path) = (self.values.len(), [0; MOST_LEVELS]);
        self.reservation.reserve(&mut self.values, parents.len().saturating_mul(columns.len()))?;
        path[..prefix.len()].copy_from_slice(prefix);
        for &parent in parents {
            path[prefix.len()] = parent;
            self.extend_run(&path[..=prefix.len()], columns)?;
        }
        Ok(&mut self.values[known..])
    }

    /// Gives an empty builder the keys of `trie` from `top`, a row of `level`, down to the level
    /// before the last. Returns their positions in that level, and their annotations to be filled in.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn copy_upper_levels(
        &mut self,
        trie: &Trie,
        level: usize,
        top: Row<'_>,
    ) -> Result<(Range<usize>, &mut [K]), Fault> {
        let mut span = top.first..top.first + top.len();
        for (own, source) in self.trie.levels.iter_mut().zip(&trie.levels[level..]) {
            let (first, end) = (source.starts[span.start], source.starts[span.end]);
            self.reservation.reserve(own.keys.to_mut(), span.len())?;
            self.reservation.reserve(&mut own.starts, span.len() + 1)?;
            own.keys.to_mut().extend_from_slice(&source.keys[span.clone()]);
            own.starts.extend(source.starts[span].iter().map(|start| start - first));
            span = first as usize..end as usize;
        }
        let keys = &trie.stored_keys(trie.levels.len() - 2)[span.clone()];
        Ok((span, self.extend_run(&[], keys)?))
    }

    /// Multiplies unsealed rows with one key each by the annotations of `row`, in place, and drops
    /// those whose key it lacks.
    #[cfg_attr(optimized, inline(always))]
    pub fn scale<V: Annotation<K>>(&mut self, row: Row<'_>, factors: &[V]) -> Result<(), Fault> {
        step(self.values.len());
        let times =
            |value: &K, factor: &V| Ok(Product::ONE.times_one(value)?.times_one(factor)?.value());
        if self.counting && row.extent() == row.len() && row.len() >= self.values.len() {
            for (value, factor) in self.values.iter_mut().zip(&factors[row.first..]) {
                *value = times(value, factor)?;
            }
            return Ok(());
        }
        let mut rest = row;
        self.filter_map(move |key, value| {
            rest.advance(key).map(|at| times(value, &factors[at])).transpose()
        })
    }

    /// Replaces the annotations of unsealed rows with one key each, or with `None` drops the row.
    #[inline(never)]
    pub(crate) fn filter_map(
        &mut self,
        mut change: impl FnMut(u32, &K) -> Result<Option<K>, Fault>,
    ) -> Result<(), Fault> {
        self.open(&[])?;
        let mut kept = 0;
        for index in 0..self.values.len() {
            if let Some(value) = change(self.leaves[index], &self.values[index])? {
                (self.values[kept], self.leaves[kept]) = (value, self.leaves[index]);
                kept += 1;
            }
        }
        self.values.truncate(kept);
        self.leaves.truncate(kept);
        Ok(())
    }
}
