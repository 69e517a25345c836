//! Emits a plain query with its second run, for negative values under `max` or `min`.

use super::opening::open;
use super::{Effort, Emitter};
use crate::check::{Item, Query, Term};
use crate::derive::{Retry, names, retry};
use crate::emit::backward;
use crate::emit::names::local;
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

fn column(attribute: Attribute) -> Ident {
    names::outer(format_args!("witnessed{attribute}"))
}

impl Emitter<'_> {
    /// An expression of type `Result<_, Error>`.
    pub(super) fn signed(&self, plain: &Query, effort: Effort) -> syn::Result<TokenStream> {
        let (first, semiring) = ((self.compile)(plain, effort)?, local("semiring"));
        let (watched, infinities) = backward::watched(&names::runtime().into_token_stream(), plain);
        let Some(retry) = retry(&watched, &semiring) else { return Ok(first) };
        let (runtime, helpers, budget) = (names::runtime(), names::helpers(), local("budget"));
        let marks = retry.witnesses.iter().enumerate().map(|(number, (attribute, name))| {
            let (opening, column) = (open_holder(plain, *attribute), column(*attribute));
            quote!(#opening let #name = #helpers::marks(#semiring, #budget, #column, #number)?;)
        });
        let (count, second) = (retry.witnesses.len(), (self.compile)(&retry.query, Effort::Least)?);
        let (found, result) = (names::outer("extremes"), result(plain, &retry));
        Ok(quote! {
            #helpers::unless_negative(#semiring, #first, || {
                #infinities
                let #semiring = #helpers::extremes::<#count, _>(#semiring);
                #(#marks)*
                let #found = (#second)?;
                let #found: #runtime::Result<_, #runtime::Error> = #result;
                #found
            })
        })
    }
}

/// Binds the `column` of an attribute to that of some atom or domain that has all its keys.
fn open_holder(query: &Query, attribute: Attribute) -> TokenStream {
    let name = |term: &Term| match term {
        Term::Attribute(own, _) if *own == attribute => Some(column(attribute)),
        _ => None,
    };
    let holder = query.items.iter().find_map(|item| match item {
        _ if !item.attributes().contains(&attribute) => None,
        Item::Atom(atom) if !atom.negated => {
            Some((atom.relation.clone(), atom.terms.iter().map(name).collect()))
        }
        Item::Domain { values, .. } => {
            Some((values.to_token_stream(), vec![Some(column(attribute))]))
        }
        _ => None,
    });
    let (relation, columns): (_, Vec<_>) = holder.expect("the attribute is bound");
    let first = columns.iter().position(Option::is_some);
    let unused = |place| names::outer(format_args!("unused{place}"));
    let columns = columns
        .into_iter()
        .enumerate()
        .map(|(at, own)| own.filter(|_| Some(at) == first).unwrap_or_else(|| unused(at)));
    open(
        &relation,
        proc_macro2::Span::call_site(),
        &names::outer("holder"),
        &Vec::from_iter(columns),
    )
}

/// The plain query's result, from the second one's.
fn result(plain: &Query, retry: &Retry) -> TokenStream {
    let (runtime, found, value) =
        (names::runtime(), names::outer("extremes"), names::outer("best"));
    let end = if retry.is_max { quote!(greatest) } else { quote!(least) };
    if plain.options.backward.option().is_some() {
        let witness = |attribute, codes| {
            let (number, column) =
                (retry.witnesses.iter().position(|it| it.0 == attribute), column(attribute));
            quote!(#runtime::value(#column, #codes[#number]))
        };
        return backward::from_extremes(&quote!(#runtime), plain, (&quote!(#found), &end), witness);
    }
    let Some(columns) = &plain.columns else { return quote!(#runtime::Ok(#found.#end.value)) };
    if retry.witnesses.is_empty() {
        return quote!(#runtime::Ok(#found.map(|#value| #value.#end.value)));
    }
    let (helpers, others) =
        (names::helpers(), retry.query.columns.iter().flatten().copied().map(names::value));
    let key = columns.iter().map(|&attribute| {
        match retry.witnesses.iter().position(|it| it.0 == attribute) {
            None => names::value(attribute).into_token_stream(),
            Some(number) => {
                let column = column(attribute);
                quote!(#runtime::value(#column, #value.#end.codes[#number]))
            }
        }
    });
    quote! {
        #runtime::Relation::from_distinct(
            #helpers::Iterator::map(#found.iter(), |((#(#others,)*), #value)| ((#(#key,)*), #value.#end.value))
        )
    }
}
