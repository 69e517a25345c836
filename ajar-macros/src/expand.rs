//! The compiler's pipeline: parse, check, plan, rewrite and choose loops, emit.

use crate::check::{Mode, parse_and_check};
use crate::{emit, loops, planning};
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
    let planned = planning::plan(&query, loops::CANDIDATES)?;
    let tables = emit::Tables::new(&query, &planned);
    let strategy = || loops::choose(&query, &planned);
    Ok(match (mode, tables) {
        (Mode::Evaluate, Some(tables)) => tables.evaluation(runtime),
        (Mode::Evaluate, None) if query.options.backward.option().is_some() => {
            emit::backward::evaluation(runtime, &query, &planned)?
        }
        (Mode::Evaluate, None) => emit::evaluation(runtime, &query, &strategy()?),
        (Mode::Explain, tables) => {
            let mut notes = Vec::from_iter(tables.as_ref().map(emit::Tables::description));
            notes.extend(emit::backward::description(&query));
            emit::explain(runtime, &query, &planned, &strategy()?, &notes)
        }
    })
}
