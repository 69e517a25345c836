//! The closure of a dense matrix: Floyd and Warshall's algorithm by halves, so that nearly all of
//! its `V³` steps fall to the tiled product. An absent edge is a zero.

use super::{PATHS, check_cycle, is_idempotent, overflow};
use crate::error::{Error, locate};
use crate::kernel::dense::{Matrix, MatrixMut, Write, matrix_product};
use crate::platform::{Budget, step};
use crate::semiring::Semiring;
use crate::semiring::operator::Sum;
use std::ops::Range;

/// Blocks of up to this many nodes are closed cell by cell, and larger ones split at a multiple of it.
const SMALLEST_BLOCK: usize = 16;

pub struct Square<K> {
    pub cells: Vec<K>,
    pub side: usize,
    /// The operands of a product, which may overlap its result.
    copies: Vec<K>,
}

impl<K: Semiring + PartialEq> Square<K> {
    pub fn zeros(side: usize) -> Result<Self, Error> {
        let (mut cells, mut copies) = (Vec::new(), Vec::new());
        let mut reservation = Budget::UNLIMITED.reservation();
        locate(reservation.lengthen(&mut cells, side * side, K::zero()), PATHS)?;
        locate(reservation.reserve(&mut copies, side * side / 2), PATHS)?;
        Ok(Self { cells, side, copies })
    }

    /// Turns the edges among `nodes` into the paths of one or more edges among them. Unless the
    /// semiring is idempotent, there must be no cycle.
    pub fn close(&mut self, nodes: Range<usize>) -> Result<(), Error> {
        if nodes.len() <= SMALLEST_BLOCK {
            return self.close_by_cells(nodes);
        }
        let middle = nodes.start + (nodes.len() / 2).next_multiple_of(SMALLEST_BLOCK);
        let (low, high) = (&(nodes.start..middle), &(middle..nodes.end));
        // First the paths that pass through only `low`, and then the rest. Each is added once.
        self.close(low.clone())?;
        self.add_paths([low, low, high])?;
        self.add_paths([high, low, high])?;
        self.add_paths([high, low, low])?;
        self.close(high.clone())?;
        self.add_paths([low, high, high])?;
        self.add_paths([low, high, low])?;
        self.add_paths([high, high, low])
    }

    /// Adds the block `from × via` times the block `via × to` to the block `from × to`.
    fn add_paths(&mut self, [from, via, to]: [&Range<usize>; 3]) -> Result<(), Error> {
        let Self { cells, side, copies } = self;
        step(from.len() * via.len() * to.len());
        copies.clear();
        for (rows, columns) in [(from, via), (via, to)] {
            for row in rows.clone() {
                copies.extend_from_slice(&cells[row * *side..][columns.clone()]);
            }
        }
        let (left, right) = copies.split_at(from.len() * via.len());
        let left = Matrix::new(left, from.len(), via.len());
        let right = Matrix::new(right, via.len(), to.len());
        let out = MatrixMut { cells: &mut cells[from.start * *side + to.start..], stride: *side };
        locate(
            matrix_product::<K, Sum>(out, left, right, Write::Combine, &Budget::UNLIMITED),
            PATHS,
        )
    }

    fn close_by_cells(&mut self, nodes: Range<usize>) -> Result<(), Error> {
        let (cells, side) = (&mut self.cells, self.side);
        for via in nodes.clone() {
            if is_idempotent::<K>() {
                check_cycle(&cells[via * side + via])?;
            }
            for from in nodes.clone().filter(|&from| from != via) {
                for to in nodes.clone().filter(|&to| to != via) {
                    let path = cells[from * side + via].times(&cells[via * side + to]);
                    let total = &mut cells[from * side + to];
                    *total = path.and_then(|path| total.plus(&path)).ok_or_else(overflow)?;
                }
            }
        }
        Ok(())
    }
}
