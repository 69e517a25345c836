//! Writes a loop program as Rust.
//!
//! The loops go into a private module, as functions that are generic over the semiring and see only
//! codes. They can name nothing of the caller's, and the caller's expressions stay outside them.

mod call;
mod explain;
mod inputs;
mod kernels;
mod loops;
mod names;
mod routine;
mod stage;
mod tables;

pub use explain::explain;
pub use tables::Tables;

use crate::check::Query;
use crate::lower::Program;
use call::Caller;
use proc_macro2::TokenStream;

/// An expression of type `Result<_, Error>`. `runtime` is the path of the hidden runtime module.
pub fn evaluation(runtime: &TokenStream, query: &Query, program: &Program) -> TokenStream {
    let mut caller = Caller::new(runtime, query);
    let body = caller.evaluate(program);
    let functions = caller.into_functions();
    inputs::bind(runtime, query, &functions, &body)
}
