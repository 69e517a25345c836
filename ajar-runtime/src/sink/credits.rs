//! The cells of a ranked node: one for each key of its graph, or one for each row.

use super::Builder;
use crate::error::Fault;
use crate::platform::{Path, Reservation, Reusable, step, took};
use crate::semiring::operator::Operator;
use crate::semiring::{Semiring, repeat};
use crate::storage::Ranks;
use std::marker::PhantomData;

pub struct Credits<K, O> {
    /// By rank, or by position in the graph as it is stored.
    cells: Vec<Option<K>>,
    reservation: Reservation,
    operator: PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Reusable for Credits<K, O> {
    fn new(reservation: Reservation) -> Self {
        Self { cells: Vec::new(), reservation, operator: PhantomData }
    }

    fn reset(&mut self) {}
}

impl<K: Semiring, O: Operator<K>> Credits<K, O> {
    /// Empties the cells, for keys of `arity` 1 or 2.
    pub fn start(&mut self, ranks: Ranks<'_>, arity: usize) -> Result<(), Fault> {
        took(if arity == 1 { Path::CreditsByNode } else { Path::CreditsByEdge });
        let length = if arity == 1 { ranks.count() } else { ranks.graph.rows };
        step(length);
        self.cells.clear();
        self.reservation.lengthen(&mut self.cells, length, None)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, cell: usize, value: &K, times: u64) -> Result<(), Fault> {
        let value = repeat(value.clone(), times, O::combine).ok_or(Fault::Overflow)?;
        match &mut self.cells[cell] {
            Some(total) => *total = O::combine(total, &value).ok_or(Fault::Overflow)?,
            empty => *empty = Some(value),
        }
        Ok(())
    }

    /// Moves the cells into `rows`, keyed by the codes of one column.
    pub fn drain_nodes(
        &mut self,
        ranks: Ranks<'_>,
        column: usize,
        rows: &mut Builder<K>,
    ) -> Result<(), Fault> {
        for (code, &rank) in (0..).zip(ranks.of_column(column)) {
            if let Some(value) = self.cells.get_mut(rank as usize).and_then(Option::take) {
                rows.push(&[code], value)?;
            }
        }
        Ok(())
    }

    /// The same for rows of the graph. If `both_ways`, each gets its mirror image's cell too.
    pub fn drain_edges(
        &mut self,
        ranks: Ranks<'_>,
        both_ways: bool,
        rows: &mut Builder<K>,
    ) -> Result<(), Fault> {
        let mirrors = if both_ways { ranks.graph.mirrors() } else { &[] };
        for (parent, row) in ranks.graph.children() {
            for (position, &child) in (row.first..).zip(row.keys) {
                let mirrored =
                    mirrors.get(position).and_then(|&it| self.cells[it as usize].as_ref());
                let value = match (self.cells[position].as_ref(), mirrored) {
                    (Some(own), Some(other)) => O::combine(own, other).ok_or(Fault::Overflow)?,
                    (Some(only), None) | (None, Some(only)) => only.clone(),
                    (None, None) => continue,
                };
                rows.push(&[parent, child], value)?;
            }
        }
        Ok(())
    }
}
