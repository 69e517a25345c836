//! The query compiler behind `ajar-query`'s macros. Use that crate, whose wrappers pass its path in.

mod algebra;
mod check;
#[cfg(feature = "cluster")]
mod cluster;
mod column_names;
mod derive;
mod emit;
mod errors;
mod expand;
#[cfg(test)]
mod expansions;
mod loops;
mod planning;
mod rewrite;
mod sorting;
mod syntax;
#[cfg(test)]
mod testing;
mod uai;

use check::Mode;
use proc_macro::TokenStream;

#[doc(hidden)]
#[proc_macro]
pub fn evaluate(input: TokenStream) -> TokenStream {
    expand::expand(input.into(), Mode::Evaluate).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn explain(input: TokenStream) -> TokenStream {
    expand::expand(input.into(), Mode::Explain).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn evaluate_uai(input: TokenStream) -> TokenStream {
    uai::uai(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn with_column_names(input: TokenStream) -> TokenStream {
    column_names::expand(input.into()).into()
}

#[cfg(feature = "cluster")]
#[doc(hidden)]
#[proc_macro]
pub fn evaluate_on_cluster(input: TokenStream) -> TokenStream {
    cluster::expand(input.into(), Mode::Evaluate).into()
}

#[cfg(feature = "cluster")]
#[doc(hidden)]
#[proc_macro]
pub fn explain_on_cluster(input: TokenStream) -> TokenStream {
    cluster::expand(input.into(), Mode::Explain).into()
}

#[cfg(feature = "cluster")]
#[doc(hidden)]
#[proc_macro]
pub fn evaluate_in_cell(input: TokenStream) -> TokenStream {
    cluster::expand_in_cell(input.into()).into()
}
