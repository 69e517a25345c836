//! The names that generated code declares in the caller's scope.
//!
//! Hygiene hides them from the caller's expressions. It does not stop a constant of the caller's from
//! turning a `let` into a pattern, hence the prefix.

use crate::algebra::{NodeId, Select};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use std::fmt::Display;

pub fn local(name: impl Display) -> Ident {
    Ident::new(&format!("__ajar_{name}"), Span::mixed_site())
}

/// Errors point at `user`, while lints still see generated code.
pub fn at(user: Span) -> Span {
    Span::mixed_site().located_at(user)
}

pub fn blamed(mut name: Ident, user: Span) -> Ident {
    name.set_span(at(user));
    name
}

/// An item's annotations and trie in their stored order.
pub fn stored(item: usize) -> Ident {
    local(format_args!("stored{item}"))
}

/// An atom's `Input`, or the closure of a filter or weight.
pub fn input(item: usize) -> Ident {
    local(format_args!("input{item}"))
}

pub fn constant(item: usize, column: usize) -> Ident {
    local(format_args!("constant{item}_{column}"))
}

/// The column whose codes an attribute takes.
pub fn attribute(attribute: usize) -> Ident {
    local(format_args!("attribute{attribute}"))
}

pub fn domain_size(attribute: usize) -> Ident {
    local(format_args!("size{attribute}"))
}

/// A `PhantomData` of the operator's type.
pub fn operator(operator: ajar_plan::Operator) -> Ident {
    use ajar_plan::Operator::{ArgMax, ArgMin, Custom, Max, Min};
    match operator {
        Max | ArgMax => local("max"),
        Min | ArgMin => local("min"),
        Custom(index) => local(format_args!("operator{index}")),
        _ => local("sum"),
    }
}

/// The same for any operator that adds, `sum` included.
pub fn operator_marker(runtime: &TokenStream, own: ajar_plan::Operator) -> TokenStream {
    match own {
        ajar_plan::Operator::Sum => quote!(#runtime::PhantomData::<#runtime::Sum>),
        other => operator(other).into_token_stream(),
    }
}

/// The rows of a node of a graph.
pub fn node(node: NodeId) -> Ident {
    local(format_args!("node{node}"))
}

pub fn select(runtime: &TokenStream, select: Select) -> TokenStream {
    let name = Ident::new(&format!("{select:?}"), Span::call_site());
    quote!(#runtime::Select::#name)
}

/// The closure that tests a negated atom of one attribute.
pub fn absence(item: usize) -> Ident {
    local(format_args!("absent{item}"))
}

/// The closure that narrows a loop to the keys that a filter allows.
pub fn limits(item: usize) -> Ident {
    local(format_args!("limits{item}"))
}
