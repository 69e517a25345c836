//! The compiler's pipeline: parse, check, derive plain queries, plan, rewrite and choose loops, emit.

use crate::check::{Mode, Query, parse_and_check};
use crate::emit::{Description, Effort};
use crate::loops::Strategy;
use crate::planning::Planned;
use crate::{derive, emit, loops, planning};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// `input` is the path of the `ajar` crate, as one token, and then the query.
pub fn expand(input: TokenStream, mode: Mode) -> TokenStream {
    let mut tokens = input.into_iter();
    let root: Option<TokenTree> = tokens.next();
    let runtime = quote!(#root::__private);
    compile(&runtime, tokens.collect(), mode).unwrap_or_else(|error| {
        // A value of any type, so that no error follows from these.
        let errors = error.into_compile_error();
        quote!({ #errors #runtime::rejected() })
    })
}

fn compile(runtime: &TokenStream, tokens: TokenStream, mode: Mode) -> syn::Result<TokenStream> {
    let query = parse_and_check(tokens, mode)?;
    match mode {
        Mode::Evaluate => {
            let outcome = emit::arrays::evaluation(runtime, &query, &|query| {
                emit::derived::evaluation(runtime, query, &|plain, effort| {
                    evaluate(runtime, plain, effort)
                })
            })?;
            Ok(emit::backward::with_result_type(&query, outcome))
        }
        Mode::Explain => match derive::derive(&query, mode)? {
            None => explain(runtime, &derive::with_guards(&query), None),
            Some(it) => explain(runtime, &it.recipe.rest, Some(&Description::new(&query, &it)?)),
        },
    }
}

pub fn evaluate(runtime: &TokenStream, query: &Query, effort: Effort) -> syn::Result<TokenStream> {
    let planned = planning::plan(query, loops::CANDIDATES)?;
    if let Some(tables) = emit::Tables::new(query, &planned) {
        return Ok(tables.evaluation(runtime));
    }
    if query.options.backward.option().is_some() {
        return emit::backward::evaluation(runtime, query, &planned);
    }
    Ok(emit::evaluation(runtime, query, &strategy(query, &planned, effort)?))
}

fn strategy(query: &Query, planned: &Planned, effort: Effort) -> syn::Result<Strategy> {
    let mut strategy = loops::choose(query, planned)?;
    if effort == Effort::Least {
        strategy.choices.truncate(1);
        strategy.variants.clear();
        strategy.choices[0].program.drop_bulky_kernels();
    }
    Ok(strategy)
}

fn explain(
    runtime: &TokenStream,
    query: &Query,
    derived: Option<&Description<'_>>,
) -> syn::Result<TokenStream> {
    let planned = planning::plan(query, loops::CANDIDATES)?;
    let tables = emit::Tables::new(query, &planned);
    let mut notes = Vec::from_iter(tables.as_ref().map(emit::Tables::description));
    notes.extend(emit::backward::description(query));
    let is_fallback = derived.is_some_and(|it| it.alternative.is_some());
    let strategy =
        strategy(query, &planned, if is_fallback { Effort::Least } else { Effort::Full })?;
    Ok(emit::explain(runtime, query, &planned, &strategy, &notes, derived))
}
