//! Aggregate-join queries, compiled.

#[cfg(feature = "io")]
pub mod io;

pub use ajar_runtime::{
    Error, ErrorKind, Iter, Key, LogProb, Max, MaxPlus, Min, MinPlus, Modular, Operator, Relation,
    Semiring, Set, SetIter, Sum, Tuple, laws,
};
pub use std::num::Wrapping;
