//! Aggregate-join queries, compiled.

pub mod closure;
#[cfg(doctest)]
mod doctests;
#[cfg(feature = "io")]
pub mod io;
mod macros;

pub use ajar_runtime::{
    Bag, Error, ErrorKind, Iter, Key, LogProb, Max, MaxPlus, Min, MinPlus, Modular, Operator, Plan,
    Relation, Semiring, Set, SetIter, Sum, Tuple, Width, laws, release_scratch,
};
pub use std::num::Wrapping;

/// Everything that generated code names. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use ajar_macros::{evaluate, explain};
    pub use ajar_runtime::generated::*;
}

#[cfg(all(
    doctest,
    feature = "arrow",
    feature = "ndarray",
    feature = "num-bigint",
    feature = "petgraph",
    feature = "serde",
    feature = "sprs"
))]
#[doc = include_str!("../docs/ecosystem.md")]
mod ecosystem_page {}
