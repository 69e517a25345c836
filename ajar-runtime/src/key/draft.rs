//! A column on its way to a domain: its codes are known, but it may yet come to share them.

use super::dictionary::Dictionary;
use super::{Domain, Key, integer};
use std::sync::Arc;

/// A column's distinct keys in ascending order, or `None` if they are their own codes.
pub(super) type SortedKeys<T> = Option<Arc<Vec<T>>>;

pub(crate) struct Draft<T> {
    pub keys: SortedKeys<T>,
    pub codes: Vec<u32>,
    /// Of keys that are their own codes.
    pub(super) extent: u32,
}

/// Integers below this are their own codes in a column of so many `rows`.
#[inline]
pub(crate) fn direct_limit(rows: usize) -> u32 {
    u32::try_from(4 * rows as u64 + 1024).unwrap_or(u32::MAX)
}

/// The distinct keys of `column` in ascending order, and the rank of each of its keys.
pub(super) fn rank<T: Key>(mut column: Vec<T>) -> (Vec<T>, Vec<u32>) {
    if column.is_sorted_by(|left, right| left.cmp(right).is_lt()) {
        let codes = (0..column.len() as u32).collect();
        if column.capacity() > column.len() + 4 {
            column.shrink_to_fit();
        }
        return (column, codes);
    }
    let mut codes = vec![0; column.len()];
    let mut rows: Vec<(T, u32)> = column.into_iter().zip(0..).collect();
    rows.sort_unstable_by(|left, right| left.0.cmp(&right.0));
    let mut keys: Vec<T> = Vec::new();
    for (key, row) in rows {
        if keys.last().is_none_or(|last| last.cmp(&key).is_ne()) {
            keys.push(key);
        }
        codes[row as usize] = keys.len() as u32 - 1;
    }
    keys.shrink_to_fit();
    (keys, codes)
}

impl<T: Key> Draft<T> {
    pub fn new(column: Vec<T>) -> Self {
        let limit = direct_limit(column.len());
        Self::direct_or(column, limit, rank)
    }

    /// Integers below `limit` are their own codes. Other columns get their codes from `rank`.
    pub fn direct_or(
        column: Vec<T>,
        limit: u32,
        rank: impl FnOnce(Vec<T>) -> (Vec<T>, Vec<u32>),
    ) -> Self {
        match integer::into_codes(column, limit) {
            Ok((codes, extent)) => Self { keys: None, codes, extent },
            Err(column) => {
                let (keys, codes) = rank(column);
                Self { keys: Some(Arc::new(keys)), codes, extent: 0 }
            }
        }
    }

    /// The domain and the column's codes. `is_fleeting`: the next edit is likely to replace it.
    pub fn finish(self, is_fleeting: bool) -> (Domain<T>, Vec<u32>) {
        let listed = |keys| Domain::Listed(Arc::new(Dictionary::new(keys, is_fleeting)));
        (self.keys.map_or(Domain::Direct { extent: self.extent }, listed), self.codes)
    }
}
