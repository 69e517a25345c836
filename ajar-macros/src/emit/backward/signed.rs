//! The result of a query that has run again over extremes, because a factor is negative.

use super::{answer, fields};
use crate::check::{Item, Query};
use crate::emit::names::local;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;

/// The query with each factor shown to `infinities` first, and the statement that declares those.
pub fn watched(runtime: &TokenStream, plain: &Query) -> (Query, Option<TokenStream>) {
    let (mut query, infinities, semiring) = (plain.clone(), local("infinities"), local("semiring"));
    if !plain.options.backward.checks_range() {
        return (query, None);
    }
    for item in &mut query.items {
        match item {
            Item::Atom(atom) if !atom.negated => {
                let relation = &atom.relation;
                atom.relation = quote!(*#infinities.relation(&(#relation)));
            }
            Item::Weight(weight) => {
                let value = &weight.expression;
                weight.expression = Expr::Verbatim(quote!(#infinities.weight(|| #value)));
            }
            _ => {}
        }
    }
    // The second run writes an assignment into its annotations.
    query.options.backward.assignment = None;
    (query, Some(quote!(let #infinities = #runtime::Infinities::new(#semiring);)))
}

/// An expression of type `Result<_, Error>`. `found` is the second run's result, and `end` the field
/// of the extremes that is wanted. `witness` reads an attribute from the codes that it is given.
pub fn from_extremes(
    runtime: &TokenStream,
    plain: &Query,
    (found, end): (&TokenStream, &TokenStream),
    witness: impl Fn(usize, TokenStream) -> TokenStream,
) -> TokenStream {
    let (best, infinities) = (local("best"), local("infinities"));
    let total = quote!(#infinities.check(#best.#end.value)?);
    let Some(columns) = &plain.columns else {
        let marginal = |field| quote!(#found.#field.map(|#best| #best.#end.value));
        let answer = answer(plain, &total, fields(plain).into_iter().map(marginal));
        return quote!({ let #best = #found.total; #runtime::Ok(#answer) });
    };
    let answer =
        answer(plain, &total, columns.iter().map(|&at| witness(at, quote!(#best.#end.codes))));
    quote! {
        #runtime::Ok(match #found.get(&()) {
            #runtime::Some(#best) => #runtime::Some(#answer),
            #runtime::None => #runtime::None,
        })
    }
}
