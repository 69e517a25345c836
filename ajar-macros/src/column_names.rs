//! The names of a query's result columns, for the header that `table!` prints.

use crate::check::{Mode, parse_and_check};
use crate::syntax::tokens::name;
use proc_macro2::TokenStream;
use quote::quote;

/// `input` is the variable that holds a query's result, and then the query. A result without columns
/// stays as it is.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let result = tokens.next();
    // The query's own expansion reports its mistakes.
    let Ok(query) = parse_and_check(tokens.collect(), Mode::Evaluate) else {
        return quote!({ let () = #result; "" });
    };
    let Some(columns) = &query.columns else { return quote!(#result) };
    let names = columns.iter().map(|&column| name(&query.attributes[column]));
    quote!(#result.with_header(&[#(#names),*]))
}
