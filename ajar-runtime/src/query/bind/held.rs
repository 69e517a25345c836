//! The relation of one atom during a query: all of it, or an excerpt that stands in for it.

use super::input::Source;
use crate::key::Tuple;
use crate::relation::snapshot::{Snapshot, Stored};
use crate::relation::version::{Spliced, Version};
use crate::storage::{Changes, Trie, Work};
use std::cell::OnceCell;

pub struct Held<'a, T: Tuple, V> {
    version: Version<'a, T, V>,
    lent: Option<&'a [V]>,
    stand_in: OnceCell<StandIn<T, V>>,
}

/// What a query reads in place of the merged rows.
enum StandIn<T: Tuple, V> {
    Excerpt(Snapshot<T, V>),
    /// The trie as it is, for a reader that looks at the changes itself.
    Unmerged,
}

impl<T: Tuple, V> Held<'_, T, V> {
    /// The trie and the changes, if they were left apart.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn apart(&self) -> Option<(&Trie, &Changes)> {
        let is_apart = matches!(self.stand_in.get(), Some(StandIn::Unmerged));
        let pending = self.version.pending.filter(|_| is_apart)?;
        Some((&self.version.stored.coded.trie, pending.edits.changes(&[])))
    }
}

#[inline(always)]
pub fn hold<S: Source>(source: &S) -> Held<'_, S::Row, S::Value> {
    Held { version: source.version(), lent: source.lent(), stand_in: OnceCell::new() }
}

/// Whether edits wait beside the relation's trie.
#[inline(always)]
pub fn is_edited<T: Tuple, V>(held: &Held<'_, T, V>) -> bool {
    held.version.pending.is_some()
}

/// What `open` needs to give the columns in edit codes.
#[inline(always)]
pub fn unmerged<'a, T: Tuple, V>(held: &'a Held<'_, T, V>) -> &'a Version<'a, T, V> {
    &held.version
}

/// The rows of the trie alone.
#[diagnostic::do_not_recommend]
impl<T: Tuple, V: Clone> Source for Version<'_, T, V> {
    type Row = T;
    type Value = V;

    #[inline(always)]
    fn version(&self) -> Version<'_, T, V> {
        Version { stored: self.stored, pending: None }
    }

    #[inline(always)]
    fn new_keys(&self) -> Option<&T::NewKeys> {
        self.pending.map(|pending| &pending.new_keys)
    }
}

/// What the loops are to read.
#[diagnostic::do_not_recommend]
impl<T: Tuple, V: Clone> Source for Held<'_, T, V> {
    type Row = T;
    type Value = V;

    #[cfg_attr(optimized, inline(always))]
    fn version(&self) -> Version<'_, T, V> {
        let stored = match self.stand_in.get() {
            None => self.version.whole(),
            Some(StandIn::Excerpt(excerpt)) => excerpt,
            Some(StandIn::Unmerged) => self.version.stored,
        };
        Version { stored, pending: None }
    }

    #[inline(always)]
    fn lent(&self) -> Option<&[V]> {
        self.lent
    }
}

#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub(super) rows: usize,
    pub(super) is_edited: bool,
    pub(super) is_annotated: bool,
    /// Whether it is known how many of the annotations some queries refuse.
    pub(super) knows_flaws: bool,
}

/// `Held` without its types.
#[expect(private_interfaces, reason = "generated code only passes it on")]
pub trait Excerptable {
    fn summary(&self) -> Summary;

    /// The trie and the changes whose levels are the columns in `order`.
    fn rows(&self, order: &[u8]) -> (&Trie, Option<&Changes>);

    /// Has `spliced` stand in for the relation. Returns whether a column got new codes.
    fn keep(&self, spliced: Spliced<'_>, work: Work) -> bool;

    /// Spares the relation both an excerpt and a merge.
    fn leave_unmerged(&self);
}

#[expect(private_interfaces, reason = "generated code only passes it on")]
impl<T: Tuple, V: Clone> Excerptable for Held<'_, T, V> {
    fn summary(&self) -> Summary {
        Summary {
            rows: self.version.len(),
            is_edited: is_edited(self),
            is_annotated: size_of::<V>() > 0,
            knows_flaws: self.version.stored.coded.knows_flaws(),
        }
    }

    fn rows(&self, order: &[u8]) -> (&Trie, Option<&Changes>) {
        let Version { stored, pending } = self.version;
        let (coded, values) = (&stored.coded, self.lent.unwrap_or(&stored.coded.values));
        let (trie, _) = Stored { coded, values }.reordered(order, Trie::build_distinct);
        (trie, pending.map(|pending| pending.edits.changes(order)))
    }

    fn keep(&self, spliced: Spliced<'_>, work: Work) -> bool {
        if self.lent.is_some() {
            return false;
        }
        self.version.pending.inspect(|pending| pending.edits.charge(work));
        let (excerpt, is_renumbered) = self.version.excerpt(spliced);
        self.stand_in.set(StandIn::Excerpt(excerpt)).is_ok() && is_renumbered
    }

    fn leave_unmerged(&self) {
        self.version.pending.inspect(|pending| pending.edits.charge(Work::default()));
        let _ = self.stand_in.set(StandIn::Unmerged);
    }
}
