//! A builder whose memory becomes a query's result.

use super::Builder;
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::semiring::Semiring;
use crate::storage::{Level, SharedTrie, Spare};
use std::borrow::Cow;

/// The annotations of the last result that `#[into]` was done with.
struct Recycled<K>(Vec<K>);

impl<K: Semiring> Reusable for Recycled<K> {
    fn new(_: Reservation) -> Self {
        Self(Vec::new())
    }

    fn reset(&mut self) {}
}

/// Leaves the memory of `values` to the thread's next query with `#[into]`.
pub(crate) fn recycle<K: Semiring>(mut values: Vec<K>) {
    if std::mem::needs_drop::<K>() {
        values.clear();
    }
    Scratch::<Recycled<K>>::take(&Budget::UNLIMITED).0 = values;
}

/// That memory, unless another result has taken it. It may still hold annotations.
pub(crate) fn take_recycled<K: Semiring>() -> Vec<K> {
    std::mem::take(&mut Scratch::<Recycled<K>>::take(&Budget::UNLIMITED).0)
}

impl<K: Semiring> Builder<K> {
    /// A builder outside the pool, whose memory can become a result.
    #[inline(always)]
    pub fn owned(budget: &Budget) -> Self {
        let reservation = budget.reservation().expecting(Spare::likely_rows());
        Self { wants_spare: !budget.is_capped(), ..Self::new(reservation) }
    }

    /// The same with the memory that `recycle` was given.
    #[inline]
    pub fn recycled(budget: &Budget) -> Self {
        let mut values = std::mem::take(&mut Scratch::<Recycled<K>>::take(budget).0);
        values.clear();
        Self { values, ..Self::owned(budget) }
    }

    /// Takes over the memory of a dropped result, before any key is written. There is then room for
    /// as many keys as annotations, if the allocator grants it.
    #[inline(never)]
    pub(super) fn adopt_spare(&mut self, arity: usize) {
        self.wants_spare = false;
        if let Some(Spare { mut levels, shell }) = Spare::take() {
            if let Some(Level { keys: Cow::Owned(keys), .. }) = levels.pop() {
                self.leaves = keys;
                self.leaves.clear();
            }
            levels.truncate(arity - 1);
            (self.trie.levels, self.shell) = (levels, Some(shell));
        }
        let rows = self.leaves.capacity().max(self.values.capacity());
        let _ = self.leaves.try_reserve_exact(rows);
        let _ = self.values.try_reserve_exact(rows - self.values.len());
    }

    /// Takes a sealed result away.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn take_parts(&mut self) -> (SharedTrie, Vec<K>) {
        trim(&mut self.values);
        let trie =
            if self.counting { SharedTrie::complete(self.values.len()) } else { self.take_trie() };
        (trie, std::mem::take(&mut self.values))
    }

    fn take_trie(&mut self) -> SharedTrie {
        for level in &mut self.trie.levels {
            trim(level.keys.to_mut());
            trim(&mut level.starts);
        }
        SharedTrie::new(std::mem::take(&mut self.trie), self.shell.take())
    }
}

/// Gives back room that was only expected to be needed.
#[cfg_attr(optimized, inline(always))]
fn trim<T>(vector: &mut Vec<T>) {
    if vector.capacity() > 2 * vector.len() + 4 {
        vector.shrink_to_fit();
    }
}
