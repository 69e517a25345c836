//! The names that the code around a derived query declares, and that its plain parts use.

use ajar_plan::Attribute;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::fmt::Display;

/// The prefix keeps these apart from the names inside the plain parts.
pub fn outer(name: impl Display) -> Ident {
    Ident::new(&format!("__ajar_outer_{name}"), Span::mixed_site())
}

/// The hidden runtime module, which every expansion imports under this name.
pub fn runtime() -> Ident {
    Ident::new("__ajar_runtime", Span::mixed_site())
}

/// The part of the runtime that serves derived queries.
pub fn helpers() -> TokenStream {
    let runtime = runtime();
    quote!(#runtime::derived)
}

/// An attribute's key, wherever formulas are evaluated.
pub fn value(attribute: Attribute) -> Ident {
    outer(format_args!("value{attribute}"))
}

/// What a form evaluates once: its slice, its range, a reference to its `Set`, or its default.
pub fn given(form: usize) -> Ident {
    outer(format_args!("given{form}"))
}

/// A column of one atom of a form.
pub fn column(form: usize, member: usize, column: usize) -> Ident {
    outer(format_args!("column{form}_{member}_{column}"))
}

/// The relation that a node of a recipe derives.
pub fn node(node: usize) -> Ident {
    outer(format_args!("node{node}"))
}
