//! Moves rows to the workers that need them: which those are, and how the rows get there.

pub mod codec;
mod grid;
mod layout;
mod merge;
mod refusal;
mod route;
mod row;
mod sample;
mod stream;
mod table;
mod trusted;
mod value;

pub use grid::Grid;
pub use layout::{Estimate, Shape};
pub use merge::merge_parts;
pub use route::{Candidates, Columns, Pass, Router};
pub use row::{Annotation, Key, Row, dialect, hash};
pub use sample::{Sample, Untyped};
pub use stream::{Transfer, partition, replicate};
pub use table::{Table, project, select};
pub use trusted::{Lifted, Trusted, power};
pub use value::{Factor, Merge, Payload, Unit, Value, adding, merging};
