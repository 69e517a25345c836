//! The macros of `ajar-cluster`: make tables, plan, cut the tree into steps, and emit their rounds.
//!
//! Each step's join is written as a query of its own, so it gets the loops of one machine.

mod describe;
mod emit;
mod join;
mod motifs;
mod part;
mod prepare;
mod reads;
mod rounds;
mod schedule;
mod step;

use crate::check::{Mode, Query, parse_and_check};
use crate::derive;
use crate::emit::Effort;
use crate::expand::evaluate;
use crate::syntax::tokens::{inside, stream, text};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// `input` is the path of the crate as one token, the worker in parentheses unless the query is
/// only explained, and then the query.
pub fn expand(input: TokenStream, mode: Mode) -> TokenStream {
    let mut tokens = input.into_iter();
    let root: Option<TokenTree> = tokens.next();
    let runtime = quote!(#root::__private);
    let worker = (mode == Mode::Evaluate).then(|| contents(tokens.next()));
    or_rejected(&runtime, compile(&runtime, worker, tokens.collect(), mode))
}

/// A query on one worker's rows, with one program and no rewritten forms. `input` is the path of
/// `ajar`'s hidden module in parentheses, and then the query.
pub fn expand_in_cell(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let runtime = contents(tokens.next());
    let plain = |query: &Query, _| evaluate(&runtime, query, Effort::Least);
    let outcome = parse_and_check(tokens.collect(), Mode::Evaluate).and_then(|query| {
        match derive::derive(&query, Mode::Evaluate)? {
            Some(_) => crate::emit::derived::evaluation(&runtime, &query, &plain),
            // A cell's values are never negative, so it needs no second run for those.
            None => plain(&derive::with_guards(&query), Effort::Least),
        }
    });
    or_rejected(&runtime, outcome)
}

fn contents(token: Option<TokenTree>) -> TokenStream {
    if let Some(TokenTree::Group(group)) = token { stream(&inside(&group)) } else { quote!(#token) }
}

fn or_rejected(runtime: &TokenStream, outcome: syn::Result<TokenStream>) -> TokenStream {
    outcome.unwrap_or_else(|error| {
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
    let written = parse_and_check(stream(&tokens), mode)?;
    refuse_options(&written)?;
    if !written.forms.is_empty() {
        // For its checks of `#[order]` and `#[max_width]`.
        derive::derive(&written, mode)?;
    }
    let (query, operands) = match mode {
        Mode::Evaluate => derive::hoist(runtime, &written),
        Mode::Explain => (written, Vec::new()),
    };
    let (part, tables) = prepare::prepare(runtime, &query);
    let plan = rounds::plan(&part, limit, mode)?;
    let rewritten = if limit.is_none() { motifs::rewritten(&query, &tables)? } else { Vec::new() };
    let Some(worker) = worker else {
        return Ok(describe::explanation(&part, &tables, &plan, &rewritten));
    };

    let [own, run, semiring, cap] = ["worker", "run", "semiring", "cap"].map(local);
    let (names, values): (Vec<_>, Vec<_>) = operands.into_iter().unzip();
    let over = query.options.over.as_ref().map_or(quote!(_), |over| quote!(#over));
    let (bytes, limit) = match &query.options.max_memory {
        Some(bytes) => (quote!(#bytes), quote!(#runtime::Some(#cap))),
        None => (quote!(()), quote!(#runtime::None)),
    };
    let (text, rounds) = (text(stream(&tokens)), describe::rounds(&part, &plan).concat().concat());
    let body = emit::body(&part, &tables, &plan, &rewritten);
    // One `match` holds the temporaries of all the caller's expressions.
    Ok(quote! {
        match (#runtime::borrow(#worker), #bytes, #(#values,)*) {
            (#own, #cap, #(#names,)*) => {
                let #semiring = #runtime::PhantomData::<#over>;
                #runtime::Run::perform(#own, #semiring, [#text, #rounds], #limit, |#run| { #body })
            }
        }
    })
}

fn refuse_options(query: &Query) -> syn::Result<()> {
    if let Some(option) = query.options.backward.option() {
        let message = format!(
            "`#[{option}]` does not run on a cluster: remove it, or run this query with `ajar!`"
        );
        return Err(syn::Error::new(option.span(), message));
    }
    if let Some(place) = &query.options.into {
        let message = "each worker gets only its share of the result, which cannot fill a place: \
                       remove `#[into]`, and assign the result";
        return Err(syn::Error::new_spanned(place, message));
    }
    Ok(())
}

/// A call of `expand_in_cell` on `body`, with those options of `query` that apply to each worker.
/// `room` holds the bytes that `#[max_memory]` leaves.
fn in_cell(runtime: &TokenStream, query: &Query, room: &Ident, body: &TokenStream) -> TokenStream {
    let parallel = query.options.parallel.map(|span| quote_spanned!(span=> #[parallel]));
    let memory = query.options.max_memory.as_ref().map(|_| quote!(#[max_memory(#room)]));
    quote!(#runtime::evaluate_in_cell!((#runtime::local) #parallel #memory #body))
}

/// A name that the caller's expressions cannot see, and that no constant of theirs is likely to have.
fn local(name: impl std::fmt::Display) -> Ident {
    Ident::new(&format!("__cluster_{name}"), Span::mixed_site())
}

/// `name`, placed so that errors about it point at the caller's tokens.
fn blamed(mut name: Ident, user: Span) -> Ident {
    name.set_span(name.span().located_at(user));
    name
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

    #[test]
    fn a_place_is_refused() {
        let tokens = lex("#[into(&mut out)] r(A)").into_iter().collect();
        let error = compile(&quote!(), Some(quote!(worker)), tokens, Mode::Evaluate).unwrap_err();
        assert!(error.to_string().contains("remove `#[into]`"), "{error}");
    }
}
