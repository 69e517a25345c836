//! Writes a loop program as Rust.
//!
//! The loops go into a private module, as functions that are generic over the semiring and see only
//! codes. They can name nothing of the caller's, and the caller's expressions stay outside them.

pub mod arrays;
pub mod backward;
mod call;
mod choices;
mod credits;
pub mod derived;
mod explain;
mod factors;
mod graph;
mod inputs;
mod kernels;
mod lookup;
mod loops;
mod names;
mod routine;
mod stage;
mod tables;

pub use derived::{Description, Effort};
pub use explain::explain;
#[cfg(feature = "cluster")]
pub use inputs::binding;
pub use tables::Tables;

use crate::check::Query;
use crate::loops::Strategy;
use proc_macro2::TokenStream;

/// An expression of type `Result<_, Error>`. `runtime` is the path of the hidden runtime module.
pub fn evaluation(runtime: &TokenStream, query: &Query, strategy: &Strategy) -> TokenStream {
    let mut functions = call::Functions::default();
    let body = choices::evaluate(runtime, query, strategy, &mut functions);
    inputs::bind(runtime, query, &functions.definitions, &body)
}
