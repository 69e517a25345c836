//! The relation of one atom during a query: all of it, or an excerpt that stands in for it.

use super::input::{Opened, Source};
use crate::key::Tuple;
use crate::relation::snapshot::Snapshot;
use crate::relation::version::{Spliced, Version};
use crate::storage::{Changes, Trie, Work};
use std::cell::OnceCell;

pub struct Held<'a, T: Tuple, V> {
    version: Version<'a, T, V>,
    excerpt: OnceCell<Snapshot<T, V>>,
}

#[inline(always)]
pub fn hold<S: Source>(source: &S) -> Held<'_, S::Row, S::Value> {
    Held { version: source.version(), excerpt: OnceCell::new() }
}

/// Whether edits wait beside the relation's trie.
#[inline(always)]
pub fn is_edited<T: Tuple, V>(held: &Held<'_, T, V>) -> bool {
    held.version.pending.is_some()
}

/// The columns in edit codes, for `take_excerpts`.
#[inline(always)]
pub fn unmerged<'a, T: Tuple, V>(held: &Held<'a, T, V>) -> Opened<'a, T, V> {
    Opened(held.version.stored, held.version.pending.map(|pending| &pending.new_keys))
}

/// What the loops are to read: the excerpt if there is one, or else all rows.
#[inline(always)]
pub fn readable<'a, T: Tuple, V: Clone>(held: &'a Held<'_, T, V>) -> Opened<'a, T, V> {
    Opened(held.excerpt.get().unwrap_or_else(|| held.version.whole()), None)
}

/// All rows, for a query that takes no excerpts.
#[inline(always)]
pub fn whole<S: Source>(source: &S) -> Opened<'_, S::Row, S::Value> {
    Opened(source.snapshot(), None)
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
        let (trie, _) = stored.coded.reordered(order, Trie::build_distinct);
        (trie, pending.map(|pending| pending.edits.changes(order)))
    }

    fn keep(&self, spliced: Spliced<'_>, work: Work) -> bool {
        self.version.pending.inspect(|pending| pending.edits.charge(work));
        let (excerpt, is_renumbered) = self.version.excerpt(spliced);
        self.excerpt.set(excerpt).is_ok() && is_renumbered
    }
}
