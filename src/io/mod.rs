//! Reads and writes relations as files. Needs the cargo feature `io`.

mod destination;
mod edges;
mod error;
mod field;
mod rows;
mod source;
mod text;

pub use destination::Destination;
pub use edges::EdgeList;
pub use error::Error;
pub use field::{FromField, ToField};
pub use rows::{Duplicates, Rows};
pub use source::Source;
