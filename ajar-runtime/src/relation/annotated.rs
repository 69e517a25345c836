//! `Relation`: rows with annotations.

use super::Iter;
use super::set::Set;
use super::snapshot::{MergeError, Snapshot};
use super::store::Store;
use crate::error::{Error, ErrorKind, Fault, or_panic};
use crate::key::{AnyTuple, SameKey, Tuple};
use crate::semiring::{Semiring, Unit};
use std::fmt;

/// A map from key tuples `T` to annotations `K`.
///
/// A query builds the tries it needs on first use, and the relation keeps them. Added and removed
/// rows wait beside the tries, so a query that reads few rows stays cheap after a change. One that
/// reads all rows, or an iteration, first merges the changes in linear time.
#[derive(Clone)]
pub struct Relation<T: Tuple, K>(pub(crate) Store<T, K>);

impl<T: Tuple, K> Relation<T, K> {
    /// A relation with no rows.
    pub fn new() -> Self {
        Self(Store::new(std::iter::empty()))
    }

    /// Collects rows whose keys must all differ.
    ///
    /// # Errors
    /// [`ErrorKind::DuplicateKey`], naming the least key that repeats.
    pub fn from_distinct(rows: impl IntoIterator<Item = (T, K)>) -> Result<Self, Error> {
        let refuse: MergeError =
            |key| Error::new(ErrorKind::DuplicateKey, format_args!("the key {key:?} occurs twice"));
        Ok(Self(Snapshot::new(rows.into_iter(), Some(|_: &mut K, _| Err(refuse)))?.into()))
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
}

impl<T: Tuple, K: Clone> Relation<T, K> {
    /// The annotation of `key`.
    #[inline(always)]
    pub fn get(&self, key: &T) -> Option<K> {
        self.0.get(key).cloned()
    }

    /// The rows, by ascending key.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T, K> {
        self.0.iter()
    }

    /// The rows, by ascending key.
    pub fn to_vec(&self) -> Vec<(T, K)> {
        self.iter().collect()
    }

    /// The keys without their annotations.
    #[inline]
    pub fn keys(&self) -> Set<T> {
        Set(self.0.map(|_| Unit))
    }

    /// The same keys, which are shared and not copied, with each annotation changed.
    #[inline]
    pub fn map<L>(&self, change: impl Fn(K) -> L) -> Relation<T, L> {
        Relation(self.0.map(|annotation| change(annotation.clone())))
    }

    /// Changes every annotation in place, by ascending key. The tries are kept.
    #[inline]
    pub fn update(&mut self, change: impl FnMut(T, &mut K)) {
        self.0.update(change);
    }

    /// Stores a row, and returns the annotation that it replaces.
    pub fn insert(&mut self, key: T, annotation: K) -> Option<K> {
        self.0.insert(key, annotation)
    }

    /// Removes a row, and returns its annotation.
    pub fn remove(&mut self, key: &T) -> Option<K> {
        self.0.remove(key)
    }
}

impl<T: Tuple, K: Semiring> Relation<T, K> {
    /// Collects rows, adding the annotations of equal keys, as `collect` does.
    ///
    /// # Errors
    /// [`ErrorKind::Overflow`], naming the key, where `collect` would panic.
    pub fn try_from_iter(rows: impl IntoIterator<Item = (T, K)>) -> Result<Self, Error> {
        Ok(Self(Snapshot::new(rows.into_iter(), Some(add))?.into()))
    }
}

fn add<K: Semiring>(total: &mut K, next: K) -> Result<(), MergeError> {
    let overflow: MergeError =
        |key| Fault::Overflow.at(&format!("the sum of the rows with key {key:?}"));
    // A minimum would drop a NaN, and with it the error that a query owes its caller.
    *total = if next.is_unordered() { next } else { total.plus(&next).ok_or(overflow)? };
    Ok(())
}

/// Adds the annotations of equal keys, and panics if that overflows.
impl<T: Tuple + SameKey<Given>, Given: AnyTuple<Itself = T>, K: Semiring> FromIterator<(Given, K)>
    for Relation<T, K>
{
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = (Given, K)>>(rows: I) -> Self {
        or_panic(Self::try_from_iter(rows.into_iter().map(|(key, value)| (key.itself(), value))))
    }
}

/// Adds the annotations of equal keys, and panics if that overflows.
impl<T: Tuple + SameKey<Given>, Given: AnyTuple<Itself = T>, K: Semiring, const N: usize>
    From<[(Given, K); N]> for Relation<T, K>
{
    #[track_caller]
    fn from(rows: [(Given, K); N]) -> Self {
        Self::from_iter(rows)
    }
}

/// Adds to the annotation of a key that is present, as `collect` does, and panics on overflow.
impl<T: Tuple, K: Semiring> Extend<(T, K)> for Relation<T, K> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = (T, K)>>(&mut self, rows: I) {
        for (key, mut annotation) in rows {
            if let Some(mut total) = self.get(&key) {
                or_panic(add(&mut total, annotation).map_err(|describe| describe(&key)));
                annotation = total;
            }
            self.insert(key, annotation);
        }
    }
}

impl<T: Tuple, K> Default for Relation<T, K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Tuple, K: Clone + PartialEq> PartialEq for Relation<T, K> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Tuple, K: Clone + Eq> Eq for Relation<T, K> {}

impl<T: Tuple, K: Clone + fmt::Debug> fmt::Debug for Relation<T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<'a, T: Tuple, K: Clone> IntoIterator for &'a Relation<T, K> {
    type Item = (T, K);
    type IntoIter = Iter<'a, T, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: Tuple, K: Clone> IntoIterator for Relation<T, K> {
    type Item = (T, K);
    type IntoIter = std::vec::IntoIter<(T, K)>;

    fn into_iter(self) -> Self::IntoIter {
        self.to_vec().into_iter()
    }
}
