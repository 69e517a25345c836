//! Finds the commas and the colon that belong to the query and not to the Rust inside it.
//!
//! Brackets already hide theirs, which leaves generic arguments. As in Rust, `<` opens them in a
//! type, after `::` and where an operand is due; anywhere else it compares or shifts.

use proc_macro2::TokenTree;
use syn::{Error, Result};

use super::tokens::{follows_pair, is_pair, is_punct, is_word};
use crate::errors::Errors;

/// The position after the `>` that closes the `<` at `open`.
pub fn generics_end(tokens: &[TokenTree], open: usize) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, token) in tokens.iter().enumerate().skip(open) {
        if is_punct(token, '<') {
            depth += 1;
        } else if is_punct(token, '>') && !follows_pair(tokens, at + 1, "->") {
            depth = depth.checked_sub(1)?;
        }
        if depth == 0 {
            return (at > open).then_some(at + 1);
        }
    }
    None
}

/// What the tokens so far leave open.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// A path that takes generic arguments without `::` may start or go on.
    TypeDue,
    AfterType,
    OperandDue,
    AfterOperand,
}

/// The positions of the commas and single colons outside generic arguments.
fn separators(tokens: &[TokenTree]) -> Vec<usize> {
    let mut found = Vec::new();
    let mut place = Place::TypeDue;
    // After one `<` without its `>`, searching again would only take quadratic time.
    let mut balanced = true;
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let mut next = at + 1;
        let in_type = matches!(place, Place::TypeDue | Place::AfterType);
        place = if is_pair(tokens, at, "::") {
            next += 1;
            if in_type { Place::TypeDue } else { Place::OperandDue }
        } else if is_punct(token, ',') || is_punct(token, ':') && !ends_label(tokens, at) {
            found.push(at);
            Place::TypeDue
        } else if is_pair(tokens, at, "<=")
            || place == Place::AfterOperand && is_pair(tokens, at, "<<")
        {
            next += 1;
            Place::OperandDue
        } else if is_punct(token, '<') && place != Place::AfterOperand && balanced {
            let end = generics_end(tokens, at);
            balanced = end.is_some();
            next = end.unwrap_or(next);
            Place::AfterOperand
        } else if is_word(token, "as") {
            Place::TypeDue
        } else if is_word(token, "if")
            || is_word(token, "in")
            || is_word(token, "or") && place == Place::AfterOperand
        {
            Place::OperandDue
        } else {
            match token {
                TokenTree::Ident(_) if place == Place::TypeDue => Place::AfterType,
                TokenTree::Punct(punct) if punct.as_char() != '?' => Place::OperandDue,
                _ => Place::AfterOperand,
            }
        };
        at = next;
    }
    found
}

fn ends_label(tokens: &[TokenTree], colon: usize) -> bool {
    colon >= 2 && is_punct(&tokens[colon - 2], '\'')
}

pub fn colons(tokens: &[TokenTree]) -> Vec<usize> {
    let mut found = separators(tokens);
    found.retain(|&at| is_punct(&tokens[at], ':'));
    found
}

/// Parses each of the comma-separated pieces, none of them empty. A trailing comma is allowed.
pub fn list<T>(
    tokens: &[TokenTree],
    expected: &str,
    mut parse: impl FnMut(&[TokenTree]) -> Result<T>,
) -> Result<Vec<T>> {
    let mut errors = Errors::default();
    let mut parsed = Vec::new();
    let mut start = 0;
    let commas = separators(tokens).into_iter().filter(|&at| is_punct(&tokens[at], ','));
    for end in commas.chain([tokens.len()]) {
        if start < end {
            parsed.extend(errors.keep(parse(&tokens[start..end])));
        } else if let Some(comma) = tokens.get(end) {
            let message =
                format!("expected {expected} before this comma: add one, or remove the comma");
            errors.push(Error::new(comma.span(), message));
        }
        start = end + 1;
    }
    errors.finish().map(|()| parsed)
}
