//! Emits the outermost layer of every query, which is the one that knows of arrays.
//!
//! ```text
//! evaluate the caller's expressions, and find the relation or array behind each atom
//! if index loops serve the query and its data: run them
//! else: give each array a trie, run the query on tries, check the shapes, and fill the place
//! ```
//!
//! Types are unknown here, so each query gets both ways. The runtime's constants then keep the
//! compiler from generating the code that its types rule out.

mod attempt;
mod function;
mod nests;
mod operands;
mod shapes;

pub use operands::atom;

use super::inputs::function_at;
use super::names::{at, blamed, local};
use crate::check::Query;
use crate::loops::indexed::IndexPlan;
use crate::planning;
use operands::Operands;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Result;
use syn::spanned::Spanned;

/// The prefix keeps these names apart from those of the inner layers.
fn name(own: impl std::fmt::Display) -> Ident {
    local(format_args!("front_{own}"))
}

/// The place of `#[into]`.
pub fn place() -> Ident {
    name("place")
}

/// A variable that an inner layer sets once it has filled the place itself.
pub fn is_filled() -> Ident {
    name("is_filled")
}

/// As `function_at`, for the runtime's helpers of arrays.
fn helper_at(name: &str, span: Span) -> TokenStream {
    let (module, name) = (function_at("arrays", span), Ident::new(name, at(span)));
    quote_spanned!(at(span)=> #module::#name)
}

/// An expression of type `Result<_, Error>`. `on_tries` gives one for a query without arrays.
pub fn evaluation(
    runtime: &TokenStream,
    written: &Query,
    on_tries: &dyn Fn(&Query) -> Result<TokenStream>,
) -> Result<TokenStream> {
    // Its errors quote the query, so it comes before names take the place of expressions.
    if written.options.order.is_some() {
        planning::check_order(written, &planning::as_written(written))?;
    }
    let (operands, mut query) = Operands::hoist(runtime, written);
    let (outcome, place) = (name("outcome"), place());
    let (reaches, checked) = shapes::check(&mut query, &operands, &outcome);
    let (sources, inner) = (operands.sources(), on_tries(&query)?);
    let columns = written.columns.as_ref().map_or(0, Vec::len);
    let store = |outcome: TokenStream| match written.options.into.as_ref().map(Spanned::span) {
        None => outcome,
        Some(span) => {
            let (delivery, place) = (helper_at("Delivery", span), blamed(place.clone(), span));
            let (own, is_filled) = (blamed(name("result"), span), is_filled());
            let call =
                quote_spanned!(at(span)=> #delivery(#place, #own).store::<#columns>(#is_filled));
            quote!({ #[allow(unused_mut)] let mut #is_filled = false; let #own = #outcome; #call })
        }
    };
    let body = match IndexPlan::new(written) {
        None => store(quote!({ #sources #reaches let #outcome = #inner; #checked })),
        Some(plan) => {
            let attempt = attempt::Attempt::new(written, &plan, &operands);
            let (ties, capture, alias) = (attempt.ties(), attempt.capture(), local("runtime"));
            let has_loops = name("has_loops");
            attempt.or_else(runtime, &store(quote! {
                #alias::arrays::apart(#has_loops, #capture || { #sources #ties #reaches let #outcome = #inner; #checked })
            }))
        }
    };
    let (names, expressions): (Vec<_>, Vec<_>) = operands.list.into_iter().unzip();
    let (alias, statements) = (local("runtime"), operands.statements);
    Ok(quote! {
        match (#(#expressions,)*) {
            (#(#names,)*) => {
                use #runtime as #alias;
                #statements
                #body
            }
        }
    })
}
