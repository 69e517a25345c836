//! An array as the loops over tries see it: a trie of its indices, beside its borrowed cells.

use super::snapshot::{Coded, Snapshot};
use crate::key::{MAX_COLUMNS, Tuple};
use crate::storage::SharedTrie;
use std::borrow::Cow;
use std::sync::OnceLock;

pub struct Lent<'a, T: Tuple, V: Clone> {
    /// It has no annotations.
    pub(crate) keys: Snapshot<T, V>,
    pub(crate) values: Cow<'a, [V]>,
    pub(crate) shape: Shape,
    copy: OnceLock<Snapshot<T, V>>,
}

pub struct Shape {
    pub(crate) lengths: [usize; MAX_COLUMNS],
    /// The array has more cells than a trie can number, and an empty one stands in for it.
    pub(crate) is_too_large: bool,
}

impl<'a, T: Tuple, V: Clone> Lent<'a, T, V> {
    /// `values` has an annotation for each row of `trie`.
    pub(crate) fn new(
        shape: &[usize],
        (domains, trie): (T::Domains, SharedTrie),
        values: Cow<'a, [V]>,
    ) -> Self {
        let mut lengths = [0; MAX_COLUMNS];
        lengths[..shape.len()].copy_from_slice(shape);
        let keys = Snapshot { domains, coded: Coded::new(trie, Vec::new()) };
        Self { keys, values, shape: Shape { lengths, is_too_large: false }, copy: OnceLock::new() }
    }

    /// `cells` are in row-major order.
    #[inline(never)]
    pub(crate) fn dense(shape: &[usize], cells: Cow<'a, [V]>) -> Self {
        let is_too_large = u32::try_from(cells.len()).is_err();
        let (indexed, cells) = match is_too_large || cells.is_empty() {
            true => (&[0; MAX_COLUMNS][..shape.len()], Cow::default()),
            false => (shape, cells),
        };
        let mut lent = Self::new(shape, (T::direct(indexed), SharedTrie::grid(indexed)), cells);
        lent.shape.is_too_large = is_too_large;
        lent
    }

    /// The same rows with annotations of their own, for a reader that makes a new relation anyway.
    pub(crate) fn copy(&self) -> &Snapshot<T, V> {
        self.copy.get_or_init(|| self.keys.with_values(self.values.to_vec()))
    }
}
