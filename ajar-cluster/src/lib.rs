//! Runs [`ajar`] queries across machines, on timely dataflow.
//!
//! Every worker holds any share of each relation and runs the same queries in the same order.
//! Rows with equal keys on several workers are added in a `Relation`, and count once in a `Set`.
//!
//! ```
//! use ajar::Set;
//! use ajar_cluster::{Config, cluster, execute};
//!
//! let counts = execute(Config::threads(3), |worker| {
//!     let all = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)];
//!     let e: Set<(u32, u32)> = all.into_iter().skip(worker.index()).step_by(worker.peers()).collect();
//!     let triangles: u64 = cluster!(worker, sum A, B, C : e(A, B), e(B, C), e(A, C));
//!     triangles
//! })?;
//! assert_eq!(counts, [2, 2, 2]);
//! # Ok::<(), ajar_cluster::Error>(())
//! ```
//!
//! Timely's transport is neither authenticated nor encrypted. Use it on a trusted network only.

pub mod closure;
mod config;
mod error;
mod execute;
mod macros;
mod net;
mod plan;
mod query;
mod report;
mod shuffle;
mod worker;

pub use config::Config;
pub use error::{Error, ErrorKind};
pub use execute::execute;
pub use plan::Plan;
pub use report::{Report, Traffic};
pub use shuffle::{Annotation, Key, Row};
/// The version of timely whose workers [`Worker::attach`] takes.
pub use timely;
pub use worker::Worker;

/// Everything that generated code names. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::error::or_panic;
    pub use crate::plan::plan;
    pub use crate::query::*;
    pub use crate::shuffle::{Lifted, Table, Trusted, adding, merging, project, select};
    pub use ajar::__private::derived::{extremes, with_extremes};
    pub use ajar::__private::{self as local, attempt, domain, rejected};
    pub use ajar::{Max, Min};
    pub use ajar_macros::{evaluate_in_cell, evaluate_on_cluster, explain_on_cluster};
    pub use core::marker::PhantomData;
    pub use core::prelude::v1::{Clone, None, Ok, Some, drop};
    pub use std::borrow::ToOwned;

    /// The semiring of quantifiers.
    pub const TRUTH: PhantomData<bool> = PhantomData;
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/cluster.md")]
mod manual {}
