//! What the front end's tests share.

use proc_macro2::{Delimiter, Group, TokenStream};
use quote::ToTokens;

use crate::check::{Mode, Query, parse_and_check};
use crate::planning::plan;

pub fn lex(text: &str) -> TokenStream {
    text.parse().expect("the test's brackets should balance")
}

/// The text as `macro_rules!` passes on an `expr`, `ty` or `path`.
pub fn fragment(text: &str) -> TokenStream {
    Group::new(Delimiter::None, lex(text)).into_token_stream()
}

#[track_caller]
pub fn checked(text: &str) -> Query {
    parse_and_check(lex(text), Mode::Evaluate).expect(text)
}

/// Each error in the query: the text that it underlines, and its message.
pub fn errors(text: &str) -> Vec<(String, String)> {
    let planned = parse_and_check(lex(text), Mode::Evaluate).and_then(|query| plan(&query, 1));
    let errors = planned.err().into_iter().flatten();
    errors
        .map(|error| (error.span().source_text().unwrap_or_default(), error.to_string()))
        .collect()
}

/// Asserts that the query has one error, with this underlined and these words in its message.
#[track_caller]
pub fn rejects(text: &str, underlined: &str, words: &str) {
    let found = errors(text);
    assert!(
        matches!(&found[..], [(token, message)] if token == underlined && message.contains(words)),
        "{text}: {found:#?}"
    );
}

/// `pattern` once for each of `0..count`, with the number in place of `#`, joined by commas.
pub fn numbered(pattern: &str, count: usize) -> String {
    let all: Vec<_> = (0..count).map(|number| pattern.replace('#', &number.to_string())).collect();
    all.join(", ")
}
