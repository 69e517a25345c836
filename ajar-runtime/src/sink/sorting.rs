//! Aggregates by several keys that the loops meet in no order, and keeps `argmax` witnesses.
//!
//! Rows pile up and are sorted and merged whenever their number has doubled, so memory follows the
//! distinct keys and not the join. The sort is stable, which makes sums and ties repeatable.

use super::Builder;
use crate::error::Fault;
use crate::platform::{Reservation, Reusable};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::semiring::running;
use crate::storage::Sorter;
use std::marker::PhantomData;

const FIRST_MERGE: usize = 1 << 14;

/// What becomes of two rows with one key.
pub trait Merge<K>: 'static {
    const WITNESSED: bool;

    /// Returns whether the witness of `next` is now the one to keep. `wide` is `None` for the first
    /// merge into a `total`, and may then hold it with more digits.
    fn merge(total: &mut K, wide: &mut Option<f64>, next: &K) -> Result<bool, Fault>;
}

pub struct Add<O>(PhantomData<O>);

impl<K: Semiring, O: Operator<K>> Merge<K> for Add<O> {
    const WITNESSED: bool = false;

    #[cfg_attr(optimized, inline(always))]
    fn merge(total: &mut K, wide: &mut Option<f64>, next: &K) -> Result<bool, Fault> {
        *total = if const { running::sums_singles::<K, O>() } {
            let sum = wide.unwrap_or_else(|| running::extra_of(total)) + running::extra_of(next);
            running::finish(next.clone(), *wide.insert(sum))
        } else {
            O::combine(total, next).ok_or(Fault::Overflow)?
        };
        Ok(false)
    }
}

/// Keeps the first of the best rows.
pub struct Best<O>(PhantomData<O>);

impl<K: Semiring + PartialEq, O: Operator<K>> Merge<K> for Best<O> {
    const WITNESSED: bool = true;

    #[inline(always)]
    fn merge(total: &mut K, _: &mut Option<f64>, next: &K) -> Result<bool, Fault> {
        let best = O::combine(total, next).ok_or(Fault::Overflow)?;
        Ok(std::mem::replace(total, best) != *total)
    }
}

struct Rows<K> {
    columns: Vec<Vec<u32>>,
    values: Vec<K>,
    witnesses: Vec<u32>,
    /// For merges into the last row.
    wide: Option<f64>,
}

impl<K: Semiring> Rows<K> {
    fn clear(&mut self, arity: usize) {
        if self.columns.len() < arity {
            self.columns.resize_with(arity, Vec::new);
        }
        self.columns.iter_mut().for_each(Vec::clear);
        self.values.clear();
        self.witnesses.clear();
    }

    /// Adds a row, merging it into the last one if that has its key.
    #[cfg_attr(optimized, inline(always))]
    fn add<M: Merge<K>>(
        &mut self,
        key: &[u32],
        witness: u32,
        value: K,
        reservation: &mut Reservation,
    ) -> Result<(), Fault> {
        let repeats =
            key.iter().zip(&self.columns).all(|(code, column)| column.last() == Some(code));
        if let Some(total) = self.values.last_mut().filter(|_| repeats) {
            if M::merge(total, &mut self.wide, &value)? {
                self.witnesses[self.values.len() - 1] = witness;
            }
            return Ok(());
        }
        self.wide = None;
        for (&code, column) in key.iter().zip(&mut self.columns) {
            reservation.push(column, code)?;
        }
        if M::WITNESSED {
            reservation.push(&mut self.witnesses, witness)?;
        }
        reservation.push(&mut self.values, value)
    }

    fn key<'a>(&self, row: usize, key: &'a mut [u32]) -> &'a [u32] {
        for (code, column) in key.iter_mut().zip(&self.columns) {
            *code = column[row];
        }
        key
    }
}

pub struct SortingAggregator<K, M> {
    rows: Rows<K>,
    merged: Rows<K>,
    sorter: Sorter,
    key: Vec<u32>,
    merge_at: usize,
    reservation: Reservation,
    merge: PhantomData<fn() -> M>,
}

impl<K: Semiring, M: Merge<K>> Reusable for SortingAggregator<K, M> {
    fn new(reservation: Reservation) -> Self {
        let empty =
            || Rows { columns: Vec::new(), values: Vec::new(), witnesses: Vec::new(), wide: None };
        let (sorter, key) = Default::default();
        Self {
            rows: empty(),
            merged: empty(),
            sorter,
            key,
            merge_at: 0,
            reservation,
            merge: PhantomData,
        }
    }

    fn reset(&mut self) {}
}

impl<K: Semiring, M: Merge<K>> SortingAggregator<K, M> {
    /// Empties it for rows of `arity` keys.
    pub fn start(&mut self, arity: usize) {
        self.rows.clear(arity);
        self.key.resize(arity, 0);
        self.merge_at = FIRST_MERGE;
    }

    #[inline(always)]
    pub fn add(&mut self, key: &[u32], witness: u32, value: K) -> Result<(), Fault> {
        self.rows.add::<M>(key, witness, value, &mut self.reservation)?;
        if self.rows.values.len() < self.merge_at { Ok(()) } else { self.compact() }
    }

    #[inline(never)]
    fn compact(&mut self) -> Result<(), Fault> {
        let Self { rows, merged, sorter, key, reservation, .. } = self;
        u32::try_from(rows.values.len()).map_err(|_| Fault::TooManyRows)?;
        merged.clear(key.len());
        sorter.reserve(rows.values.len(), reservation)?;
        for &row in sorter.order(&rows.columns[..key.len()], rows.values.len()) {
            let row = row as usize;
            let witness = if M::WITNESSED { rows.witnesses[row] } else { 0 };
            merged.add::<M>(rows.key(row, key), witness, rows.values[row].clone(), reservation)?;
        }
        // Copied back rather than swapped, so that each buffer keeps the capacity of its role.
        for (column, codes) in rows.columns.iter_mut().zip(&merged.columns) {
            column.clone_from(codes);
        }
        rows.values.clone_from(&merged.values);
        rows.witnesses.clone_from(&merged.witnesses);
        rows.wide = merged.wide;
        self.merge_at = FIRST_MERGE.max(2 * rows.values.len());
        Ok(())
    }

    /// Moves the merged rows into `builder`, after those that it has, and starts again.
    #[inline(never)]
    pub fn drain(&mut self, builder: &mut Builder<K>) -> Result<(), Fault> {
        self.compact()?;
        for (row, value) in self.rows.values.iter().enumerate() {
            builder.push(self.rows.key(row, &mut self.key), value.clone())?;
        }
        builder.reservation.reserve(&mut builder.witnesses, self.rows.witnesses.len())?;
        builder.witnesses.extend(&self.rows.witnesses);
        self.start(self.key.len());
        Ok(())
    }
}
