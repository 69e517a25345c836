//! The compiler's pipeline: parse, check, plan, lower, emit.

use crate::check::{Mode, parse_and_check};
use crate::{emit, lower, planning};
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
    // With hints the planner has weighed sizes, which the cost of loops here would only blur.
    let hinted = !(query.options.rows.is_empty() && query.options.values.is_empty());
    let mut planned = planning::plan(&query, lower::CANDIDATES)?;
    if hinted {
        let best = lower::bags(&planned.plan.trees[0]);
        planned.plan.trees.retain(|tree| lower::bags(tree) == best);
    }
    let tables = emit::Tables::new(&query, &planned.plan.trees[0]);
    if let (Some(tables), Mode::Evaluate) = (&tables, mode) {
        return Ok(tables.evaluation(runtime));
    }
    let alternatives = Vec::from_iter(tables.as_ref().map(emit::Tables::description));
    let (_, program) =
        lower::ranked(&query, &planned.hypergraph, &planned.plan.trees).swap_remove(0);
    Ok(match mode {
        Mode::Evaluate => emit::evaluation(runtime, &query, &program),
        Mode::Explain => emit::explain(runtime, &query, &planned, &program, &alternatives),
    })
}
