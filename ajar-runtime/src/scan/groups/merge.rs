//! Adds up the groups that were found in the parts of a table, in the order of the parts.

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
    for part in parts.drain(..) {
        for (row, value) in part.values.iter().enumerate() {
            groups.add(&part.key(row)[..columns], value.clone())?;
        }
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
