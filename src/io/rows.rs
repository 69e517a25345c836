//! The stream of rows that a reader gives, and its collection into a set or relation.

use super::Error;
use crate::{Relation, Semiring, Set, Tuple};
use std::iter::FusedIterator;

/// What to do with rows that have the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duplicates {
    /// Fail, naming the key and both lines.
    Reject,
    /// Add their annotations in the semiring.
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

    fn next_with_line(&mut self) -> Option<Result<(R, u64), Error>> {
        let step = self.read.as_mut()?().transpose();
        if !matches!(step, Some(Ok(_))) {
            self.read = None;
        }
        step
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
    /// The first fault in the file.
    pub fn into_set(self) -> Result<Set<T>, Error> {
        self.collect()
    }
}

impl<T: Tuple, K: Semiring> Rows<'_, (T, K)> {
    /// Reads all rows into a relation.
    ///
    /// # Errors
    /// The first fault in the file, a key that `duplicates` rejects, or a sum that overflows.
    pub fn into_relation(mut self, duplicates: Duplicates) -> Result<Relation<T, K>, Error> {
        let mut rows: Vec<((T, K), u64)> =
            std::iter::from_fn(|| self.next_with_line()).collect::<Result<_, _>>()?;
        if duplicates == Duplicates::KeepLast {
            rows.reverse();
        }
        if duplicates != Duplicates::Add {
            rows.sort_by(|((a, _), _), ((b, _), _)| a.cmp(b));
        }
        match duplicates {
            Duplicates::Add => {}
            Duplicates::KeepFirst | Duplicates::KeepLast => rows.dedup_by(|a, b| a.0.0 == b.0.0),
            Duplicates::Reject => {
                let repeats = rows.array_windows().filter(|[a, b]| a.0.0 == b.0.0);
                if let Some([((key, _), first), (_, line)]) = repeats.min_by_key(|[_, b]| b.1) {
                    let cause = format!(
                        "the key {key:?} is also on line {first}; to merge such rows, choose \
                         another `Duplicates`"
                    );
                    return Err(Error::new(&self.file, cause).on_line(*line));
                }
            }
        }
        Relation::try_from_iter(rows.into_iter().map(|(row, _)| row))
            .map_err(|error| Error::new(&self.file, error))
    }
}
