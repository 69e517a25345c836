//! Evaluates the caller's expressions, once and in order, and checks their types and data.
//!
//! The order of the statements decides what a type error blames: atoms settle the annotation type
//! before an operator or a weight is held to it.

mod atoms;
mod checks;
mod computed;
mod excerpts;
mod semiring;

pub use atoms::column;
pub use computed::binding;
pub use semiring::operator_marker_at;

use super::names::{at, blamed, local};
use crate::check::{Item, Query};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

struct Binder<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
    /// The caller's expressions with their names. One `match` holds all their temporaries.
    operands: Vec<(Ident, TokenStream)>,
    statements: TokenStream,
    /// Whether each attribute has met a column yet.
    seen: Vec<bool>,
}

/// Wraps `body`, which may use `?` and everything in `names`, into the whole expansion.
pub fn bind(
    runtime: &TokenStream,
    query: &Query,
    functions: &TokenStream,
    body: &TokenStream,
) -> TokenStream {
    let mut binder = Binder::new(runtime, query);
    let items = || query.items.iter().enumerate();
    let has_rows = |(_, item): &(usize, &Item)| matches!(item, Item::Atom(_) | Item::Domain { .. });
    binder.options();
    let atoms = Vec::from_iter(items().filter(has_rows));
    // A gradient has all of its relation's keys.
    let takes_excerpts = query.options.backward.gradient.is_none()
        && excerpts::can_read_little(&atoms, query.attributes.len());
    atoms.iter().for_each(|&(index, item)| binder.declare(index, item, takes_excerpts));
    if takes_excerpts {
        binder.take_excerpts(&atoms);
    }
    atoms.iter().for_each(|&(index, item)| binder.open(index, item, &excerpts::held(index)));
    atoms.iter().for_each(|&(index, item)| binder.link(index, item));
    let needs = binder.needs();
    binder.statements.extend(needs);
    items().for_each(|(index, item)| binder.compute(index, item));
    binder.operators();
    let checks = binder.checks();
    let (names, expressions): (Vec<_>, Vec<_>) = binder.operands.into_iter().unzip();
    let (statements, bags, alias) = (binder.statements, local("bags"), local("runtime"));
    quote! {
        match (#(#expressions,)*) {
            (#(#names,)*) => {
                use #runtime as #alias;
                // Named one by one, since allowing a group would clash with a caller's `forbid`.
                #[allow(clippy::too_many_arguments, clippy::needless_question_mark)]
                mod #bags {
                    use #runtime::*;
                    #functions
                }
                #statements
                #runtime::attempt::<#runtime::Result<_, #runtime::Error>>(
                    #[inline(always)] || { #checks #body }
                )
            }
        }
    }
}

/// The whole expansion of a query whose plain parts are in `body`, an expression of type `Result`.
/// They share its semiring, its budget, the `operands` and any `declarations`.
pub fn enclose(
    runtime: &TokenStream,
    query: &Query,
    operands: Vec<(Ident, TokenStream)>,
    declarations: Option<TokenStream>,
    body: &TokenStream,
) -> TokenStream {
    let mut binder = Binder::new(runtime, query);
    binder.options();
    binder.operands.extend(operands);
    if let Some(declarations) = declarations {
        binder.statements.extend(declarations);
        binder.operators();
    }
    let (names, expressions): (Vec<_>, Vec<_>) = binder.operands.into_iter().unzip();
    let (statements, alias) = (binder.statements, local("runtime"));
    quote! {
        match (#(#expressions,)*) {
            (#(#names,)*) => {
                use #runtime as #alias;
                #statements
                #body
            }
        }
    }
}

/// A function of the runtime, such that errors in a call of it underline `span` alone. A path from
/// `$crate` would not do: the compiler widens a span until it has the hygiene of the callee.
pub fn function_at(name: &str, span: Span) -> TokenStream {
    let (alias, name) = (blamed(local("runtime"), span), Ident::new(name, at(span)));
    quote_spanned!(at(span)=> #alias::#name)
}

impl<'a> Binder<'a> {
    fn new(runtime: &'a TokenStream, query: &'a Query) -> Self {
        let seen = vec![false; query.attributes.len()];
        Self { runtime, query, operands: Vec::new(), statements: TokenStream::new(), seen }
    }

    fn operand(&mut self, expression: TokenStream, span: Span) -> Ident {
        let name = local(format_args!("operand{}", self.operands.len()));
        self.operands.push((name.clone(), expression));
        blamed(name, span)
    }
}
