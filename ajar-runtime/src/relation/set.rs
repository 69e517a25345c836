//! `Set`: rows without annotations.

use super::iter::map_keys;
use super::store::Store;
use super::{Iter, Relation};
use crate::error::Error;
use crate::key::{AnyTuple, SameKey, Tuple};
use crate::semiring::Unit;
use std::fmt;

/// A set of key tuples `T`. In a query each row counts as one, in any semiring.
///
/// It keeps its tries as a [`Relation`] does.
#[derive(Clone)]
pub struct Set<T: Tuple>(pub(crate) Store<T, Unit>);

impl<T: Tuple> Set<T> {
    /// A set with no rows.
    pub fn new() -> Self {
        Self::from([])
    }

    /// Collects rows that must all differ.
    ///
    /// # Errors
    /// [`ErrorKind::DuplicateKey`](crate::ErrorKind::DuplicateKey), naming the least row that repeats.
    pub fn from_distinct(rows: impl IntoIterator<Item = T>) -> Result<Self, Error> {
        Ok(Self(Relation::from_distinct(rows.into_iter().map(|row| (row, Unit)))?.0))
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `row` is in the set.
    #[inline(always)]
    pub fn contains(&self, row: &T) -> bool {
        self.0.get(row).is_some()
    }

    /// The rows, ascending.
    #[inline]
    pub fn iter(&self) -> SetIter<'_, T> {
        SetIter(self.0.iter())
    }

    /// The rows, ascending.
    pub fn to_vec(&self) -> Vec<T> {
        self.iter().collect()
    }

    /// A relation with the same keys, which are shared and not copied.
    pub fn annotate<K>(&self, annotation: impl FnMut(T) -> K) -> Relation<T, K> {
        let snapshot = self.0.snapshot();
        Relation(snapshot.with_values(map_keys(snapshot, annotation)).into())
    }

    /// Adds a row, and returns whether it is new.
    pub fn insert(&mut self, row: T) -> bool {
        self.0.insert(row, Unit).is_none()
    }

    /// Removes a row, and returns whether it was there.
    pub fn remove(&mut self, row: &T) -> bool {
        self.0.remove(row).is_some()
    }
}

impl<T: Tuple + SameKey<Given>, Given: AnyTuple<Itself = T>> FromIterator<Given> for Set<T> {
    fn from_iter<I: IntoIterator<Item = Given>>(rows: I) -> Self {
        Self(Store::new(rows.into_iter().map(|row| (row.itself(), Unit))))
    }
}

impl<T: Tuple + SameKey<Given>, Given: AnyTuple<Itself = T>, const N: usize> From<[Given; N]>
    for Set<T>
{
    fn from(rows: [Given; N]) -> Self {
        Self::from_iter(rows)
    }
}

impl<T: Tuple> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, rows: I) {
        for row in rows {
            self.insert(row);
        }
    }
}

impl<T: Tuple> Default for Set<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Tuple> PartialEq for Set<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Tuple> Eq for Set<T> {}

impl<T: Tuple> fmt::Debug for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// The rows of a [`Set`], ascending.
pub struct SetIter<'a, T: Tuple>(Iter<'a, T, Unit>);

impl<T: Tuple> Iterator for SetIter<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.0.next().map(|(row, Unit)| row)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T: Tuple> ExactSizeIterator for SetIter<'_, T> {}

impl<'a, T: Tuple> IntoIterator for &'a Set<T> {
    type Item = T;
    type IntoIter = SetIter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: Tuple> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.to_vec().into_iter()
    }
}
