//! The macros of `ajar-cluster`: plan, cut the tree into steps, and emit rounds of shuffles.
//!
//! Each step's join is written as a query for `try_ajar!`, so it gets the loops of one machine.

mod describe;
mod emit;
mod inputs;
mod join;
mod rounds;
mod schedule;
mod step;

use crate::check::{Mode, parse_and_check};
use crate::syntax::tokens::{inside, stream, text};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

/// `input` is the path of the crate as one token, the worker in parentheses unless the query is
/// only explained, and then the query.
pub fn expand(input: TokenStream, mode: Mode) -> TokenStream {
    let mut tokens = input.into_iter();
    let root: Option<TokenTree> = tokens.next();
    let runtime = quote!(#root::__private);
    let worker = match (mode == Mode::Evaluate).then(|| tokens.next()) {
        Some(Some(TokenTree::Group(group))) => Some(stream(&inside(&group))),
        _ => None,
    };
    compile(&runtime, worker, tokens.collect(), mode).unwrap_or_else(|error| {
        let errors = error.into_compile_error();
        quote!({ #errors #runtime::rejected() })
    })
}

fn compile(
    runtime: &TokenStream,
    worker: Option<TokenStream>,
    mut tokens: Vec<TokenTree>,
    mode: Mode,
) -> syn::Result<TokenStream> {
    let limit = rounds::take_limit(&mut tokens)?;
    let query = parse_and_check(stream(&tokens), mode)?;
    if let Some(option) = query.options.backward.option() {
        let message = format!(
            "`#[{option}]` does not run on a cluster: remove it, or run this query with `ajar!`"
        );
        return Err(syn::Error::new(option.span(), message));
    }
    if let Some(form) = query.forms.first() {
        let message = format!(
            "a cluster cannot run `{}`, as it joins only plain atoms, `if` and `weight`: \
             let each worker compute that relation with `ajar!` first, and join the result here",
            form.text(&query)
        );
        return Err(syn::Error::new(form.span(), message));
    }
    if let Some(place) = &query.options.into {
        let message = "each worker gets only its share of the result, which cannot fill a place: \
                       remove `#[into]`, and assign the result";
        return Err(syn::Error::new_spanned(place, message));
    }
    let plan = rounds::plan(&query, limit, mode)?;
    Ok(match worker {
        Some(worker) => emit::evaluation(runtime, &worker, &text(stream(&tokens)), &query, &plan),
        None => describe::explanation(runtime, &query, &plan),
    })
}

/// A name that the caller's expressions cannot see, and that no constant of theirs is likely to have.
fn local(name: impl std::fmt::Display) -> Ident {
    Ident::new(&format!("__cluster_{name}"), Span::mixed_site())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::lex;

    #[test]
    fn the_backward_pass_is_refused() {
        for query in ["#[marginals] sum", "#[gradient(r)] sum", "#[assignment] argmax"] {
            let tokens = lex(&format!("{query} A : r(A)")).into_iter().collect();
            let error =
                compile(&quote!(), Some(quote!(worker)), tokens, Mode::Evaluate).unwrap_err();
            assert!(error.to_string().contains("does not run on a cluster"), "{error}");
        }
    }
}
