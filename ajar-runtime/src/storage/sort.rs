//! A stable radix sort of rows that are stored as columns of codes.

use crate::error::Fault;
use crate::platform::Reservation;
use std::cmp::Ordering;

/// Below this, counting costs more than comparing.
const FEW_ROWS: usize = 48;

/// Keeps its buffers, so that sorting again allocates nothing.
#[derive(Debug, Default)]
pub struct Sorter {
    order: Vec<u32>,
    spare: Vec<u32>,
    counts: Vec<u32>,
}

pub(super) fn compare(columns: &[Vec<u32>], left: usize, right: usize) -> Ordering {
    let mut verdicts = columns.iter().map(|column| column[left].cmp(&column[right]));
    verdicts.find(|verdict| verdict.is_ne()).unwrap_or(Ordering::Equal)
}

pub(super) fn is_sorted(columns: &[Vec<u32>], rows: usize) -> bool {
    (1..rows).all(|row| compare(columns, row - 1, row).is_le())
}

impl Sorter {
    /// Takes the memory for sorting `rows` from a query's budget.
    pub(crate) fn reserve(
        &mut self,
        rows: usize,
        reservation: &mut Reservation,
    ) -> Result<(), Fault> {
        reservation.lengthen(&mut self.order, rows, 0)?;
        reservation.lengthen(&mut self.spare, rows, 0)?;
        self.counts.clear();
        reservation.reserve(&mut self.counts, 4 * rows)
    }

    /// The row numbers in lexicographic order of their codes.
    pub fn order(&mut self, columns: &[Vec<u32>], rows: usize) -> &[u32] {
        self.order.clear();
        self.order.extend(0..rows as u32);
        if rows < FEW_ROWS {
            let by_codes =
                |a: &u32, b: &u32| compare(columns, *a as usize, *b as usize).then(a.cmp(b));
            self.order.sort_unstable_by(by_codes);
            return &self.order;
        }
        // Passes run from the last column, and those on which the rows already ascend change nothing.
        let sorted_from = (0..columns.len()).find(|&from| is_sorted(&columns[from..], rows));
        for column in columns[..sorted_from.unwrap_or(columns.len())].iter().rev() {
            let bits = u32::BITS - column.iter().fold(0, |all, code| all | code).leading_zeros();
            let passes = bits.div_ceil(rows.ilog2() + 2);
            for pass in 0..passes {
                let width = bits.div_ceil(passes);
                self.pass(column, pass * width, width);
            }
        }
        &self.order
    }

    fn pass(&mut self, column: &[u32], shift: u32, width: u32) {
        let digit = |code: u32| (code >> shift) as usize & ((1 << width) - 1);
        self.counts.clear();
        self.counts.resize(1 << width, 0);
        for &code in column {
            self.counts[digit(code)] += 1;
        }
        into_offsets(&mut self.counts);
        self.spare.resize(column.len(), 0);
        for &row in &self.order {
            let next = &mut self.counts[digit(column[row as usize])];
            self.spare[*next as usize] = row;
            *next += 1;
        }
        std::mem::swap(&mut self.order, &mut self.spare);
    }
}

/// Replaces each count by the sum of those before it.
pub(super) fn into_offsets(counts: &mut [u32]) {
    let mut total = 0;
    for count in counts {
        total += std::mem::replace(count, total);
    }
}
