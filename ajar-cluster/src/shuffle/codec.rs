//! Values as bytes, in postcard's format. Decoding reads from a slice, so a length inside a value
//! cannot reach past the bytes that were received.

use super::refusal::refusal;
use super::{Row, Value};
use crate::Error;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::type_name;

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    postcard::to_allocvec(value).map_err(Error::encoding)
}

/// Reads one value, and steps past it.
#[inline]
pub fn decode<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T, Error> {
    let (value, rest) = postcard::take_from_bytes(bytes).map_err(Error::encoding)?;
    *bytes = rest;
    Ok(value)
}

/// Replaces `bytes` with a row, which must read back with the same key. One that does not, as with
/// `#[serde(skip)]`, would meet other rows than it does on one machine.
#[inline]
pub fn encode_row<R: Row, V: Value>(row: &(R, V), bytes: &mut Vec<u8>) -> Result<(), Error> {
    bytes.clear();
    *bytes = postcard::to_extend(row, std::mem::take(bytes))
        .map_err(|cause| unserializable(row, &cause))?;
    match postcard::take_from_bytes::<(R, V)>(bytes) {
        Ok((copy, [])) if copy.0 == row.0 => Ok(()),
        Ok((copy, [])) => Err(refused(row, &format!("it reads back as {:?}", copy.0))),
        _ => Err(refused(row, "it cannot be read back")),
    }
}

#[cold]
fn unserializable<R: Row, V: Value>(row: &(R, V), cause: &postcard::Error) -> Error {
    let cause = refusal(row).unwrap_or_else(|| cause.to_string());
    Error::encoding(format_args!("the row with the key {:?} cannot be serialized: {cause}", row.0))
}

#[cold]
fn refused<R: Row, V>(row: &(R, V), cause: &str) -> Error {
    Error::encoding(format_args!(
        "the key {:?} is of type `{}`, and with its annotation {cause}; `Serialize` must write \
         every field, and `Deserialize` must not need their names or kinds",
        row.0,
        type_name::<R>()
    ))
}
