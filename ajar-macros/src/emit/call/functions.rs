//! The module of generated functions.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Functions {
    /// By their text, so that routines of one shape are compiled once.
    known: BTreeMap<String, Ident>,
    pub definitions: TokenStream,
}

impl Functions {
    pub(super) fn define(&mut self, attribute: TokenStream, definition: &TokenStream) -> Ident {
        let next = format_ident!("bag{}", self.known.len());
        let name = self.known.entry(definition.to_string()).or_insert_with(|| {
            self.definitions.extend(quote!(#attribute pub fn #next #definition));
            next
        });
        name.clone()
    }
}
