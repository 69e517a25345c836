//! The trie of a relation, which others with the same keys share.
//!
//! A query in a loop makes a relation in every call. So a complete vector, whose keys are `0..n`,
//! borrows them, and the memory of any other dropped trie serves the thread's next result.

use super::{Level, Trie};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::mem::{replace, take};
use std::sync::{Arc, LazyLock, OnceLock};

/// Each shorter complete vector has one trie in the whole process.
pub(super) const SHORT_ROWS: usize = 256;
static SHORT: [OnceLock<Trie>; SHORT_ROWS] = [const { OnceLock::new() }; SHORT_ROWS];

/// Up to 2 to this power, the keys `0..n` are kept for good. A longer vector owns its keys.
const LONGEST_POWER: usize = 24;

/// A trie with more rows frees its own keys when it is dropped.
const SPARE_ROWS: usize = 1 << 14;
const MOST_SPARES: usize = 4;

thread_local! {
    static SPARES: RefCell<Vec<Spare>> = const { RefCell::new(Vec::new()) };
    /// The rows of the last dropped trie that was too large to become a spare.
    static FREED_ROWS: Cell<usize> = const { Cell::new(0) };
}

/// The codes `0..length`.
pub(super) fn counted_keys(length: usize) -> Cow<'static, [u32]> {
    static BY_POWER: [OnceLock<Vec<u32>>; LONGEST_POWER + 1] =
        [const { OnceLock::new() }; LONGEST_POWER + 1];
    let count = |length: usize| Vec::from_iter(0..length as u32);
    let room = length.max(SHORT_ROWS).next_power_of_two();
    match BY_POWER.get(room.ilog2() as usize) {
        Some(keys) => Cow::Borrowed(&keys.get_or_init(|| count(room))[..length]),
        None => Cow::Owned(count(length)),
    }
}

#[derive(Clone, Debug)]
pub struct SharedTrie(Holder);

#[derive(Clone, Debug)]
enum Holder {
    /// It needs no count of its owners, which threads would contend for.
    Static(&'static Trie),
    Counted(Arc<Trie>),
}

impl SharedTrie {
    /// The trie of one column with the keys `0..rows`.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn complete(rows: usize) -> Self {
        match SHORT.get(rows).and_then(OnceLock::get) {
            Some(trie) => Self(Holder::Static(trie)),
            None => Self::build_complete(rows),
        }
    }

    #[inline(never)]
    fn build_complete(rows: usize) -> Self {
        let build = |mut levels: Vec<Level>| {
            levels.clear();
            levels.push(Level { keys: counted_keys(rows), starts: Vec::new() });
            Trie { levels, rows, ..Trie::default() }
        };
        match SHORT.get(rows) {
            Some(trie) => Self(Holder::Static(trie.get_or_init(|| build(Vec::new())))),
            None => {
                let (levels, shell) = Spare::take().map(|it| (it.levels, it.shell)).unzip();
                Self::new(build(levels.unwrap_or_default()), shell)
            }
        }
    }

    /// Moves `trie` into the `shell` of a spare, if there is one.
    #[inline]
    pub(crate) fn new(trie: Trie, shell: Option<Arc<Trie>>) -> Self {
        let Some(mut shell) = shell else { return Arc::new(trie).into() };
        *Arc::get_mut(&mut shell).expect("a spare has no other owner") = trie;
        shell.into()
    }

    #[inline(never)]
    fn release(&mut self) {
        static EMPTY: LazyLock<Trie> = LazyLock::new(Trie::default);
        if let Holder::Counted(mut shell) = replace(&mut self.0, Holder::Static(&EMPTY))
            && let Some(trie) = Arc::get_mut(&mut shell)
        {
            let owns_keys = |level: &Level| matches!(level.keys, Cow::Owned(_));
            if trie.rows > SPARE_ROWS && trie.levels.iter().any(owns_keys) {
                return FREED_ROWS.set(trie.rows);
            }
            let spare = Spare { levels: take(trie).levels, shell };
            let _ = SPARES.try_with(|spares| {
                let mut spares = spares.borrow_mut();
                if spares.len() < MOST_SPARES {
                    spares.push(spare);
                }
            });
        }
    }
}

impl From<Arc<Trie>> for SharedTrie {
    #[inline]
    fn from(trie: Arc<Trie>) -> Self {
        Self(Holder::Counted(trie))
    }
}

impl std::ops::Deref for SharedTrie {
    type Target = Trie;

    #[cfg_attr(optimized, inline(always))]
    fn deref(&self) -> &Trie {
        match &self.0 {
            Holder::Static(trie) => trie,
            Holder::Counted(trie) => trie,
        }
    }
}

impl Drop for SharedTrie {
    #[cfg_attr(optimized, inline(always))]
    fn drop(&mut self) {
        if matches!(&self.0, Holder::Counted(trie) if Arc::strong_count(trie) == 1) {
            self.release();
        }
    }
}

/// The memory of a dropped trie.
pub(crate) struct Spare {
    /// They still hold its rows.
    pub levels: Vec<Level>,
    /// It holds an empty trie.
    pub shell: Arc<Trie>,
}

impl Spare {
    pub fn take() -> Option<Self> {
        SPARES.try_with(|spares| spares.borrow_mut().pop()).ok()?
    }

    /// A little more than the rows of the last large trie that the thread freed. The result that
    /// replaces it is likely to have as many.
    #[inline(always)]
    pub fn likely_rows() -> usize {
        FREED_ROWS.get() + FREED_ROWS.get() / 16
    }

    pub fn forget_all() {
        drop(SPARES.try_with(RefCell::take));
        FREED_ROWS.set(0);
    }
}
