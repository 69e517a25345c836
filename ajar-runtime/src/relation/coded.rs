//! The part of a snapshot that does not depend on the key types, with all that is derived from it.

use super::arrangement::{Arranged, Arrangement, Build, Recoding};
use super::cache::Cache;
use super::order::ColumnOrder;
use super::recoded::Recoded;
use crate::key::MAX_COLUMNS;
use crate::storage::{SharedTrie, Trie};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const UNCOUNTED: u64 = u64::MAX;

/// So many annotations are counted again sooner than their count is kept up.
const FEW_VALUES: usize = 64;

/// Counts the annotations that some queries refuse. The counts of parts add up to that of the whole.
type CountFlaws<V> = fn(&[V]) -> u64;

#[derive(Debug)]
pub struct Coded<V> {
    pub(crate) trie: SharedTrie,
    pub(crate) values: Vec<V>,
    /// Of `trie`. Only an excerpt has another than the relation's own.
    pub(crate) order: ColumnOrder,
    derived: OnceLock<Box<Derived<V>>>,
    /// Of the whole relation, with the edits that wait beside these rows.
    flaws: AtomicU64,
}

/// The rows that a query reads. The annotations are those in `coded`, or else a borrowed array's.
pub struct Stored<'a, V> {
    pub(crate) coded: &'a Coded<V>,
    pub(crate) values: &'a [V],
}

impl<V> Clone for Stored<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Stored<'_, V> {}

#[derive(Debug)]
struct Derived<V> {
    reordered: Cache<ColumnOrder, Arrangement<V>>,
    recoded: Recoded<V>,
    /// Left here by a query, since an edit does not know that the annotations are a semiring's.
    count_flaws: OnceLock<CountFlaws<V>>,
}

impl<V> Coded<V> {
    #[inline]
    pub(crate) fn new(trie: impl Into<SharedTrie>, values: Vec<V>) -> Self {
        let (derived, flaws) = (OnceLock::new(), AtomicU64::new(UNCOUNTED));
        Self { trie: trie.into(), values, order: ColumnOrder::OWN, derived, flaws }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn row_of(&self, codes: &[u32]) -> Option<usize> {
        match codes {
            [only] => self.trie.row_of_only(*only),
            [first, second] => self.trie.index().child(*first).find(*second),
            _ => self.trie.position(codes),
        }
    }

    #[inline]
    fn derived(&self) -> &Derived<V> {
        self.derived.get_or_init(|| {
            let (reordered, recoded, count_flaws) = Default::default();
            Box::new(Derived { reordered, recoded, count_flaws })
        })
    }

    #[inline(always)]
    pub(crate) fn stored(&self) -> Stored<'_, V> {
        Stored { coded: self, values: &self.values }
    }

    /// The annotations, to be changed in any way. The other column orders are dropped.
    #[inline]
    pub(super) fn values_mut(&mut self) -> &mut [V] {
        *self.flaws.get_mut() = UNCOUNTED;
        self.derived.take();
        &mut self.values
    }

    #[inline]
    pub(crate) fn knows_flaws(&self) -> bool {
        self.flaws.load(Relaxed) != UNCOUNTED
    }

    #[inline]
    fn count_flaws(&self) -> Option<CountFlaws<V>> {
        self.derived.get()?.count_flaws.get().copied()
    }

    /// The count once the relation has lost the annotation `old` and gained `new`.
    #[inline]
    fn flaws_after(&self, old: Option<&V>, new: Option<&V>) -> u64 {
        let Some(count) = self.count_flaws().filter(|_| self.knows_flaws()) else {
            return UNCOUNTED;
        };
        let of = |value: Option<&V>| value.map_or(0, |value| count(std::slice::from_ref(value)));
        self.flaws.load(Relaxed).wrapping_sub(of(old)).wrapping_add(of(new))
    }

    #[inline]
    pub(super) fn recount_flaws(&mut self, old: Option<&V>, new: Option<&V>) {
        if size_of::<V>() > 0 {
            *self.flaws.get_mut() = self.flaws_after(old, new);
        }
    }

    /// Takes over the count of `original`, whose relation these rows stand for. Rows that are to be
    /// edited in their turn also need the way of counting.
    #[inline]
    pub(super) fn inherit_flaws(&mut self, original: &Self, will_be_edited: bool) {
        *self.flaws.get_mut() = original.flaws.load(Relaxed);
        if let Some(count) = original.count_flaws().filter(|_| will_be_edited) {
            self.derived().count_flaws.get_or_init(|| count);
        }
    }
}

impl<V> Stored<'_, V> {
    /// What `count` gives for the relation's annotations. It is kept, and follows single edits.
    #[inline]
    pub(crate) fn flaws(self, count: CountFlaws<V>) -> u64 {
        let Self { coded, values } = self;
        let mut flaws = coded.flaws.load(Relaxed);
        if flaws == UNCOUNTED {
            flaws = count(values);
            coded.flaws.store(flaws, Relaxed);
            if values.len() > FEW_VALUES {
                coded.derived().count_flaws.get_or_init(|| count);
            }
        }
        flaws
    }
}

impl<'a, V: Clone> Stored<'a, V> {
    /// The trie whose levels are the columns in `order`, in the columns' own codes, and its values.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn reordered(self, order: &[u8], build: Build) -> (&'a Trie, &'a [V]) {
        let name = ColumnOrder::of(order);
        if name == self.coded.order {
            return (&self.coded.trie, self.values);
        }
        let known = self.coded.derived.get().and_then(|derived| derived.reordered.get(&name));
        let Arrangement { trie, values, .. } = known.unwrap_or_else(|| self.reorder(order, build));
        (trie, values)
    }

    #[cold]
    #[inline(never)]
    fn reorder(self, order: &[u8], build: Build) -> &'a Arrangement<V> {
        let arrange = || Arrangement::new(self, order, &[], build);
        self.coded.derived().reordered.get_or_build(ColumnOrder::of(order), arrange)
    }

    /// The same in the codes of `recodings`, which are by column and not by level.
    #[inline(never)]
    pub(crate) fn recoded(
        self,
        order: &[u8],
        recodings: &[&dyn Recoding],
        build: Build,
    ) -> Arranged<'a, V> {
        let mut spaces = [0; MAX_COLUMNS];
        spaces.iter_mut().zip(recodings).for_each(|(space, recoding)| *space = recoding.space());
        let arrange = || Arrangement::new(self, order, recodings, build);
        self.coded.derived().recoded.get_or_build((ColumnOrder::of(order), spaces), arrange)
    }
}

impl<V: Clone> Coded<V> {
    /// Gives a row of the relation another annotation, and returns the one that it had.
    #[inline]
    pub(super) fn replace(&mut self, row: usize, value: V) -> V {
        if size_of::<V>() == 0 {
            return value;
        }
        let flaws = self.flaws_after(Some(&self.values[row]), Some(&value));
        let old = self.overwrite(row, value);
        *self.flaws.get_mut() = flaws;
        old
    }

    /// The same for a row that an edit had removed, and that now comes back.
    #[inline]
    pub(super) fn revive(&mut self, row: usize, value: V) {
        if size_of::<V>() > 0 {
            let flaws = self.flaws_after(None, Some(&value));
            self.overwrite(row, value);
            *self.flaws.get_mut() = flaws;
        }
    }

    fn overwrite(&mut self, row: usize, value: V) -> V {
        self.update(Some(row), |_, values| std::mem::replace(&mut values[row], value))
    }

    /// Changes the annotation of one `row`, or of any, and keeps the tries.
    #[inline]
    pub(super) fn update<R>(
        &mut self,
        row: Option<usize>,
        change: impl FnOnce(&Trie, &mut [V]) -> R,
    ) -> R {
        *self.flaws.get_mut() = UNCOUNTED;
        // Held aside, so that a panic in `change` drops them rather than leaves them stale.
        let derived = self.derived.take();
        let outcome = change(&self.trie, &mut self.values);
        if let Some(derived) = derived {
            self.restore(derived, row);
        }
        outcome
    }

    fn restore(&mut self, mut derived: Box<Derived<V>>, changed: Option<usize>) {
        let update = |arrangement: &mut Arrangement<V>| arrangement.update(&self.values, changed);
        derived.reordered.for_each(update);
        derived.recoded.for_each(update);
        self.derived = OnceLock::from(derived);
    }
}
