//! Merges ascending streams of rows into one relation, as they come.
//!
//! A relation that gets its rows in order needs no sort, and no copy of them beside its own columns.
//! Equal keys are merged in the order of the streams, so no result depends on timing.

use super::{Merge, Row, Value};
use crate::{Error, ErrorKind};
use ajar::__private::Fault;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// Gives the next row of the stream with this number.
pub type Streams<'a, R, V> = &'a mut dyn FnMut(usize) -> Result<Option<(R, V)>, Error>;

/// The next row of a stream. The least is the greatest, and so on top of a heap.
struct Head<R, V> {
    row: (R, V),
    stream: usize,
}

impl<R: Ord, V> Ord for Head<R, V> {
    fn cmp(&self, other: &Self) -> Ordering {
        (&other.row.0, other.stream).cmp(&(&self.row.0, self.stream))
    }
}

impl<R: Ord, V> PartialOrd for Head<R, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R: Ord, V> PartialEq for Head<R, V> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<R: Ord, V> Eq for Head<R, V> {}

struct Merger<'a, R, V> {
    heads: BinaryHeap<Head<R, V>>,
    streams: Streams<'a, R, V>,
    merge: Merge<V>,
    /// How errors name what is merged.
    place: &'a str,
    count: u64,
}

impl<R: Row, V> Merger<'_, R, V> {
    fn pop(&mut self) -> Result<Option<(R, V)>, Error> {
        let Some(mut head) = self.heads.peek_mut() else { return Ok(None) };
        Ok(Some(match (self.streams)(head.stream)? {
            Some(next) if next.0 <= head.row.0 => {
                let (first, second) = (&head.row.0, &next.0);
                return Err(Error::encoding(format_args!("{second:?} came after {first:?}")));
            }
            Some(next) => std::mem::replace(&mut head.row, next),
            None => PeekMut::pop(head).row,
        }))
    }

    fn next(&mut self) -> Result<Option<(R, V)>, Error> {
        let Some((key, mut total)) = self.pop()? else { return Ok(None) };
        while self.heads.peek().is_some_and(|head| head.row.0 == key)
            && let Some((_, value)) = self.pop()?
        {
            let merge = self.merge.ok_or_else(|| repeated(&key, self.place))?;
            total = merge(&total, &value).ok_or_else(|| Fault::Overflow.at(self.place))?;
        }
        self.count += 1;
        if self.count > u32::MAX.into() {
            return Err(Fault::TooManyRows.at(self.place).into());
        }
        Ok(Some((key, total)))
    }
}

#[cold]
fn repeated(key: &dyn std::fmt::Debug, place: &str) -> Error {
    let message = format!(
        "two workers hold the key {key:?} in {place}, and its annotations are no `Semiring` that \
         could add them: give each row to one worker"
    );
    Error::new(ErrorKind::Data(ajar::ErrorKind::DuplicateKey), message)
}

pub fn merge_streams<R: Row, V: Value>(
    count: usize,
    streams: Streams<'_, R, V>,
    merge: Merge<V>,
    place: &str,
) -> Result<V::Local<R>, Error> {
    let mut heads = BinaryHeap::with_capacity(count);
    for stream in 0..count {
        heads.extend(streams(stream)?.map(|row| Head { row, stream }));
    }
    let (mut merger, mut failure) = (Merger { heads, streams, merge, place, count: 0 }, None);
    let rows = std::iter::from_fn(|| merger.next().map_err(|error| failure = Some(error)).ok()?);
    let local = V::collect(rows);
    failure.map_or(Ok(local), Err)
}

pub fn merge_parts<R: Row, V: Value>(
    parts: &[V::Local<R>],
    merge: Merge<V>,
    place: &str,
) -> Result<V::Local<R>, Error> {
    let mut parts: Vec<_> = parts.iter().map(V::rows).collect();
    merge_streams(parts.len(), &mut |part| Ok(parts[part].next()), merge, place)
}
