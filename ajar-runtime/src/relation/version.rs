//! A relation as one query sees it, and the snapshots that are made from its trie and its edits.

use super::edits::{self, Edits};
use super::order::ColumnOrder;
use super::renumbering;
use super::snapshot::{Coded, Snapshot};
use crate::key::{Renumbering, Tuple, direct_limit};
use crate::storage::{Piece, Trie};
use std::sync::{Arc, OnceLock};

/// All that waits beside a relation's trie.
pub(crate) struct Pending<T: Tuple, V> {
    pub edits: Edits<V>,
    pub new_keys: T::NewKeys,
    /// Left by a reader that needed all rows. The next edit makes it the relation's snapshot.
    pub(super) merged: OnceLock<Snapshot<T, V>>,
}

impl<T: Tuple, V> Default for Pending<T, V> {
    fn default() -> Self {
        Self { edits: Edits::default(), new_keys: Default::default(), merged: OnceLock::new() }
    }
}

/// It does not change if another thread merges the edits meanwhile.
pub struct Version<'a, T: Tuple, V> {
    pub(crate) stored: &'a Snapshot<T, V>,
    pub(crate) pending: Option<&'a Pending<T, V>>,
}

/// A copy of some or all rows with their changes applied, in edit codes.
pub(crate) struct Spliced<'a> {
    pub trie: &'a mut Arc<Trie>,
    /// The column that each level holds, or nothing for the relation's own order.
    pub order: &'a [u8],
    pub pieces: &'a [Piece],
    /// For each column, the integers that may be their own codes are below this.
    pub limits: &'a dyn Fn(usize) -> u32,
}

/// Which columns of a spliced trie get new codes.
#[derive(Clone, Copy, PartialEq)]
enum Replace {
    /// Those that need them.
    Needy,
    /// All, if one needs them.
    AllOrNone,
    All,
}

impl<'a, T: Tuple, V: Clone> Version<'a, T, V> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        let stored = self.stored.coded.trie.rows;
        self.pending.map_or(stored, |pending| pending.edits.len(stored))
    }

    /// All rows, for which the edits are merged.
    #[inline(always)]
    pub(crate) fn whole(&self) -> &'a Snapshot<T, V> {
        self.pending.map_or(self.stored, |pending| Self::merged(self.stored, pending))
    }

    #[cold]
    fn merged(stored: &'a Snapshot<T, V>, pending: &'a Pending<T, V>) -> &'a Snapshot<T, V> {
        pending.merged.get_or_init(|| {
            let (version, old) = (Self { stored, pending: Some(pending) }, &*stored.coded.trie);
            let (edits, mut pieces) = (&pending.edits, Vec::new());
            let traced = (size_of::<V>() > 0).then_some(&mut pieces);
            let trie = old.merged(edits.changes(&[]), edits.added(), traced);
            // A relation that has lost most of its rows gives up the room for their keys.
            let has_shrunk = 2 * trie.rows < old.rows;
            let (known, rows) = (T::extents(&stored.domains), trie.rows);
            let limits = &|column: usize| match known[column] {
                (extent, true) if !has_shrunk => direct_limit(rows).max(extent),
                _ => direct_limit(rows),
            };
            let (trie, order) = (&mut Arc::new(trie), &[]);
            let replace = if has_shrunk { Replace::All } else { Replace::AllOrNone };
            version.assemble(Spliced { trie, order, pieces: &pieces, limits }, replace).0
        })
    }

    /// Some of the rows as a relation of their own, and whether a column got new codes.
    #[inline]
    pub(crate) fn excerpt(&self, spliced: Spliced<'_>) -> (Snapshot<T, V>, bool) {
        self.assemble(spliced, Replace::Needy)
    }

    fn assemble(&self, mut spliced: Spliced<'_>, replace: Replace) -> (Snapshot<T, V>, bool) {
        let Snapshot { domains, coded: stored } = self.stored;
        let edits = self.pending.map(|pending| &pending.edits);
        let values = match size_of::<V>() {
            0 => &stored.values,
            _ => stored.stored().reordered(spliced.order, Trie::build_distinct).1,
        };
        let mut values = edits::gather(values, edits, spliced.pieces, spliced.trie.rows);
        let known = T::extents(domains);
        let outgrows = |pending: &&Pending<T, V>| {
            replace == Replace::All
                || (0..T::ARITY).any(|at| pending.edits.extents[at] > known[at].0)
        };
        let (domains, is_renumbered) = match self.pending.filter(outgrows) {
            None => (domains.clone(), false),
            Some(pending) => Self::renumber(domains, pending, &mut spliced, &mut values, replace),
        };
        let mut coded = Coded::new(spliced.trie.clone(), values);
        coded.order = ColumnOrder::of(spliced.order);
        coded.inherit_flaws(stored, replace != Replace::Needy);
        (Snapshot { domains, coded }, is_renumbered)
    }

    #[inline(never)]
    fn renumber(
        domains: &T::Domains,
        pending: &Pending<T, V>,
        Spliced { trie, order, limits, .. }: &mut Spliced<'_>,
        values: &mut Vec<V>,
        replace: Replace,
    ) -> (T::Domains, bool) {
        let order = ColumnOrder::of(order);
        let mut plans = renumbering::plan((trie, order), &T::extents(domains), *limits);
        let is_needed = replace == Replace::All
            || plans.iter().any(|plan| matches!(plan, Renumbering::Replace { .. }));
        if !is_needed {
            return (T::renumber(domains, &pending.new_keys, &mut plans), false);
        }
        if replace != Replace::Needy {
            renumbering::replace_all(trie, &mut plans, *limits);
        }
        let before = plans.clone();
        let domains = T::renumber(domains, &pending.new_keys, &mut plans);
        let trie = Arc::get_mut(trie).expect("a spliced trie is not shared yet");
        if let Some(origins) = renumbering::apply((trie, order), &before, &plans) {
            *values = super::arrangement::gather(values, &origins);
        }
        (domains, true)
    }
}
