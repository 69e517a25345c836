//! Collects rows, and now and then merges those with equal keys, so that a long file with few keys
//! takes little memory.

use super::Error;
use super::memory;

/// Fewer rows than this are not worth sorting.
const FIRST_MERGE: usize = 1 << 13;

/// More keys than this do not stay in the cache, and a search among them is slower than sorting.
const MOST_SEARCHED: usize = 1 << 15;

/// `line` orders the rows of one key. It is `()` where their order does not matter.
pub(super) struct Row<T, K, L> {
    pub key: T,
    pub line: L,
    pub value: K,
}

/// A row that is only a key.
pub(super) type KeyRow<T> = Row<T, (), ()>;

/// Collects keys, and drops those that repeat.
pub(super) type DistinctKeys<T> =
    MergedRows<KeyRow<T>, fn(&mut KeyRow<T>, &mut KeyRow<T>) -> Result<(), Error>>;

pub(super) struct MergedRows<R, M> {
    file: String,
    rows: Vec<R>,
    /// Merges its second row into its first, which has the same key and an earlier line.
    merge_pair: M,
    /// The length at which to merge again.
    merge_at: usize,
    /// So many rows at the start are sorted and distinct, and a new row is first looked for there.
    searched: usize,
}

impl<T: Ord> DistinctKeys<T> {
    pub fn distinct(file: String) -> Self {
        Self::new(file, |_, _| Ok(()))
    }
}

impl<T: Ord, K, L: Ord, M> MergedRows<Row<T, K, L>, M>
where
    M: FnMut(&mut Row<T, K, L>, &mut Row<T, K, L>) -> Result<(), Error>,
{
    pub fn new(file: String, merge_pair: M) -> Self {
        Self { file, rows: Vec::new(), merge_pair, merge_at: FIRST_MERGE, searched: 0 }
    }

    #[inline]
    pub fn push(&mut self, mut row: Row<T, K, L>) -> Result<(), Error> {
        if let Ok(at) = self.rows[..self.searched].binary_search_by(|kept| kept.key.cmp(&row.key)) {
            return (self.merge_pair)(&mut self.rows[at], &mut row);
        }
        memory::push(&mut self.rows, row).map_err(|full| full.in_file(&self.file))?;
        if self.rows.len() < self.merge_at { Ok(()) } else { self.merge() }
    }

    /// Sorts the rows, and leaves one for each key. Of several errors it gives the earliest.
    pub fn merge(&mut self) -> Result<(), Error> {
        let (before, mut errors) = (self.rows.len(), None::<Error>);
        // A stable sort would allocate, and could not report that it failed to.
        self.rows.sort_unstable_by(|a, b| a.key.cmp(&b.key).then_with(|| a.line.cmp(&b.line)));
        self.rows.dedup_by(|next, kept| {
            let repeats = next.key == kept.key;
            if repeats && let Err(error) = (self.merge_pair)(kept, next) {
                errors = errors.take().into_iter().chain([error]).min_by_key(Error::line);
            }
            repeats
        });
        let after = self.rows.len();
        self.merge_at = after.saturating_mul(4).max(FIRST_MERGE);
        self.searched = if after <= MOST_SEARCHED.min(before / 2) { after } else { 0 };
        errors.map_or(Ok(()), Err)
    }

    /// The rows. Those that came after the last merge may still repeat a key.
    pub fn into_vec(mut self) -> Vec<Row<T, K, L>> {
        self.rows.shrink_to_fit();
        self.rows
    }
}
