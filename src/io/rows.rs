//! The stream of rows that a reader gives, and its collection into a set or relation.

use super::Error;
use super::memory::{self, check_room_to_index};
use super::merging::{MergedRows, Row};
use crate::{Relation, Semiring, Set, Tuple};
use std::iter::FusedIterator;

/// What to do with rows that have the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duplicates {
    /// Fail, naming the key and both lines.
    Reject,
    /// Add their annotations in the semiring. Each key is then one row, so a query can no longer
    /// count the file's rows or find the greatest of them.
    Add,
    /// Keep the first in the file.
    KeepFirst,
    /// Keep the last in the file.
    KeepLast,
}

/// A row and its line, or `None` at the end of the file.
pub(super) type Step<R> = Result<Option<(R, u64)>, Error>;

/// The rows of a file, read as they are asked for. It ends after its first error.
#[must_use = "nothing is read until the rows are used"]
pub struct Rows<'a, R> {
    file: String,
    read: Option<Box<dyn FnMut() -> Step<R> + 'a>>,
}

impl<'a, R> Rows<'a, R> {
    pub(super) fn new(file: String, read: impl FnMut() -> Step<R> + 'a) -> Self {
        Self { file, read: Some(Box::new(read)) }
    }

    #[inline]
    fn next_with_line(&mut self) -> Option<Result<(R, u64), Error>> {
        let step = self.read.as_mut()?().transpose();
        if !matches!(step, Some(Ok(_))) {
            self.read = None;
        }
        step
    }

    /// Reads all rows, in the order of the file.
    ///
    /// # Errors
    /// The first fault in the file, or memory runs out.
    pub fn into_vec(mut self) -> Result<Vec<R>, Error> {
        let mut rows = Vec::new();
        while let Some(row) = self.next() {
            memory::push(&mut rows, row?).map_err(|full| full.in_file(&self.file))?;
        }
        Ok(rows)
    }
}

impl<R> Iterator for Rows<'_, R> {
    type Item = Result<R, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_with_line()?.map(|(row, _)| row))
    }
}

impl<R> FusedIterator for Rows<'_, R> {}

impl<T: Tuple> Rows<'_, T> {
    /// Reads all rows into a set, which holds equal rows once.
    ///
    /// # Errors
    /// The first fault in the file, or memory runs out.
    pub fn into_set(mut self) -> Result<Set<T>, Error> {
        let mut rows = MergedRows::distinct(self.file.clone());
        self.try_for_each(|key| rows.push(Row { key: key?, line: (), value: () }))?;
        let rows = rows.into_vec();
        check_room_to_index::<T, ()>(rows.len()).map_err(|full| full.in_file(&self.file))?;
        Ok(rows.into_iter().map(|row| row.key).collect())
    }
}

impl<T: Tuple, K: Semiring> Rows<'_, (T, K)> {
    /// Reads all rows into a relation. Rows with equal keys are merged on the way, so the memory
    /// that this takes grows with the relation and not with the file.
    ///
    /// # Errors
    /// The first fault in the file, a key that `duplicates` rejects, a sum that overflows, or
    /// memory runs out.
    pub fn into_relation(mut self, duplicates: Duplicates) -> Result<Relation<T, K>, Error> {
        let file = self.file.clone();
        let mut rows = MergedRows::new(file.clone(), |kept: &mut _, next: &mut _| {
            duplicates.merge(kept, next).map_err(|why| Error::new(&file, why).on_line(next.line))
        });
        while let Some(row) = self.next_with_line() {
            // A repeated key on an earlier line is the first fault.
            let ((key, value), line) = row.or_else(|error| rows.merge().and(Err(error)))?;
            rows.push(Row { key, line, value })?;
        }
        // A relation adds equal keys itself, and faster.
        if duplicates != Duplicates::Add {
            rows.merge()?;
        }
        let rows = rows.into_vec();
        check_room_to_index::<T, K>(rows.len()).map_err(|full| full.in_file(&file))?;
        Relation::try_from_iter(rows.into_iter().map(|row| (row.key, row.value)))
            .map_err(|error| Error::new(&file, error))
    }
}

impl Duplicates {
    /// Merges `next` into `kept`, which has the same key and an earlier line.
    fn merge<T: Tuple, K: Semiring>(
        self,
        kept: &mut Row<T, K, u64>,
        next: &mut Row<T, K, u64>,
    ) -> Result<(), String> {
        let key = &kept.key;
        match self {
            Self::Reject => {
                return Err(format!(
                    "the key {key:?} is also on line {}; to keep both rows, add a column that \
                     tells them apart, and to merge them, choose another `Duplicates`",
                    kept.line
                ));
            }
            // A minimum would drop a NaN, and with it the error that a query owes its caller.
            Self::Add if !next.value.is_unordered() => {
                let overflow = || format!("the sum of the rows with key {key:?} overflows");
                kept.value = kept.value.plus(&next.value).ok_or_else(overflow)?;
            }
            Self::Add | Self::KeepLast => std::mem::swap(&mut kept.value, &mut next.value),
            Self::KeepFirst => {}
        }
        Ok(())
    }
}
