//! Makes running out of memory an error, where Rust would abort the process.
//!
//! The vectors that collect rows grow with `try_reserve`. A `String` or a relation cannot, so before
//! such work a reader asks the allocator for as much as it may take, and gives that back at once.

use super::Error;
use crate::Tuple;
use std::io::ErrorKind;

/// Kept free after a long vector has grown, for the strings of the rows that are already decoded.
const RESERVE: usize = 2 << 20;

pub(super) struct OutOfMemory;

impl OutOfMemory {
    #[cold]
    pub fn in_file(self, file: &str) -> Error {
        Error::io(file, "hold the rows", &ErrorKind::OutOfMemory.into())
    }
}

/// Fails unless `bytes` more could be allocated now.
pub(super) fn check_room(bytes: usize) -> Result<(), OutOfMemory> {
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes).map_err(|_| OutOfMemory)?;
    // The optimizer would otherwise remove the allocation, and take it to succeed.
    std::hint::black_box(&trial);
    Ok(())
}

/// Fails unless there is room to build a relation of so many `rows`. That copies keys and
/// annotations once into columns and once to sort them, and makes arrays of 4-byte codes.
pub(super) fn check_room_to_index<T: Tuple, K>(rows: usize) -> Result<(), OutOfMemory> {
    check_room(rows.saturating_mul(2 * size_of::<(T, K)>() + 16 * T::ARITY))
}

#[inline]
pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    if items.len() == items.capacity() {
        items.try_reserve(1).map_err(|_| OutOfMemory)?;
        check_reserve(items.len())?;
    }
    items.push(item);
    Ok(())
}

/// To be called when a collection of `length` items has grown.
pub(super) fn check_reserve(length: usize) -> Result<(), OutOfMemory> {
    if length < 1024 { Ok(()) } else { check_room(RESERVE) }
}
