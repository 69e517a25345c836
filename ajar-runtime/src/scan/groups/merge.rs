//! Adds up the groups that were found in the parts of a table, in the order of the parts.

use super::grid::Extent;
use super::key::Integers;
use super::{Groups, Totals};
use crate::error::Fault;
use crate::scan::Scan;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;

impl<K: Semiring> Totals<K> {
    #[inline]
    fn key(&self, row: usize) -> Integers {
        let mut key = Integers::default();
        key.iter_mut().zip(&self.columns).for_each(|(number, column)| *number = column[row]);
        key
    }

    fn last_key(&self) -> Integers {
        self.key(self.values.len() - 1)
    }

    /// Whether its keys and then those of `next` are known not to descend.
    pub(in crate::scan) fn precedes(&self, next: &Self) -> bool {
        let has_empty = self.values.is_empty() || next.values.is_empty();
        self.is_sorted && next.is_sorted && (has_empty || self.last_key() <= next.key(0))
    }
}

impl<K: Semiring, O: Operator<K>> Groups<K, O> {
    /// With a grid that has all keys, the cells are found first, so that their cache misses overlap.
    fn add_totals(&mut self, part: &Totals<K>) -> Result<(), Fault> {
        let mut rows = part.values.iter().enumerate();
        let Some(numbers) = self.grid.cells_of(&part.columns) else {
            let columns = part.columns.len();
            return rows
                .try_for_each(|(row, value)| self.add(&part.key(row)[..columns], value.clone()));
        };
        let (cells, is_used) = (&mut self.cells[..], &mut self.is_used[..]);
        rows.try_for_each(|(row, value)| {
            let cell = numbers[row] as usize;
            Self::add_to_cell(&mut cells[cell], &mut is_used[cell], value.clone())
        })
    }
}

/// Leaves no key in two of the `parts`, which have the same numbers for the same keys.
pub(in crate::scan) fn merge<K: Semiring, O: Operator<K>>(
    scan: &Scan<'_>,
    parts: &mut Vec<Totals<K>>,
) -> Result<(), Fault> {
    parts.retain(|part| !part.values.is_empty());
    if parts.is_sorted_by(Totals::precedes) {
        return merge_at_borders::<K, O>(parts);
    }
    let columns = parts[0].columns.len();
    let mut groups = Groups::<K, O>::new(scan, columns);
    groups.expect(parts.iter().map(|part| part.values.len()).sum());
    let mut extent = Extent::EMPTY;
    parts.iter().for_each(|part| extent.include_columns(&part.columns));
    groups.try_to_cover(&extent)?;
    for part in parts.drain(..) {
        groups.add_totals(&part)?;
    }
    parts.push(Totals::new(columns, scan.budget));
    groups.finish(&mut parts[0])
}

/// Where a table is sorted by the key, parts share at most the group at their border.
fn merge_at_borders<K: Semiring, O: Operator<K>>(parts: &mut [Totals<K>]) -> Result<(), Fault> {
    for at in 1..parts.len() {
        let [left, right] = &mut parts[at - 1..=at] else { continue };
        if left.last_key() == right.key(0) {
            let last = left.values.len() - 1;
            let total = O::combine(&left.values[last], &right.values[0]);
            right.values[0] = total.ok_or(Fault::Overflow)?;
            left.values.truncate(last);
            left.columns.iter_mut().for_each(|column| column.truncate(last));
        }
    }
    Ok(())
}
