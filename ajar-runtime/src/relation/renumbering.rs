//! Turns the edit codes of a spliced trie into codes that loops can use: compact, and ascending
//! with their keys.

use super::order::ColumnOrder;
use crate::key::{FIRST_NEW, MAX_COLUMNS, Renumbering};
use crate::storage::Trie;

/// For each column, what must happen to its codes in `trie`. `domains` is as `Tuple::extents` gives
/// it, and integers below what `limits` gives for a column may be their own codes.
pub(super) fn plan(
    (trie, order): (&Trie, ColumnOrder),
    domains: &[(u32, bool); MAX_COLUMNS],
    limits: &dyn Fn(usize) -> u32,
) -> Vec<Renumbering> {
    let mut plans = Vec::from_iter(trie.levels.iter().map(|_| Renumbering::Keep { extent: 0 }));
    for level in 0..plans.len() {
        let column = order.column(level);
        let ((known, is_direct), limit) = (domains[column], limits(column));
        let extent =
            trie.stored_keys(level).iter().fold(known, |extent, &code| extent.max(code + 1));
        plans[column] = if extent == known || (is_direct && extent <= limit.min(FIRST_NEW)) {
            Renumbering::Keep { extent }
        } else {
            Renumbering::Replace { codes: trie.distinct_codes(level), limit }
        };
    }
    plans
}

/// Has every column of a trie in the relation's own order replaced. That drops the keys that no row
/// has, and lets columns share their codes again.
pub(super) fn replace_all(trie: &Trie, plans: &mut [Renumbering], limits: &dyn Fn(usize) -> u32) {
    for (level, plan) in plans.iter_mut().enumerate() {
        if let Renumbering::Keep { .. } = plan {
            *plan =
                Renumbering::Replace { codes: trie.distinct_codes(level), limit: limits(level) };
        }
    }
}

/// Rewrites `trie` from the codes in the plans `before` to those in the plans `after`. If that moves
/// its rows, returns the number that each had.
pub(super) fn apply(
    (trie, order): (&mut Trie, ColumnOrder),
    before: &[Renumbering],
    after: &[Renumbering],
) -> Option<Vec<u32>> {
    let mut stays_sorted = true;
    for level in 0..before.len() {
        let column = order.column(level);
        if let (Renumbering::Replace { codes: old, .. }, Renumbering::Replace { codes: new, .. }) =
            (&before[column], &after[column])
        {
            trie.replace_codes(level, old, new);
            stays_sorted &= new.is_sorted_by(|left, right| left < right);
        }
    }
    (!stays_sorted).then(|| {
        let (sorted, origins) = Trie::build_distinct(trie.columns(), trie.rows, true);
        assert_eq!(sorted.rows, trie.rows, "the order of a relation's keys is not consistent");
        *trie = sorted;
        origins
    })
}
