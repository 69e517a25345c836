//! Hands the Rust inside a query to syn.
//!
//! Parsing, printing and dropping a syntax tree all recurse, so the tree's height is bounded from
//! the tokens first: each token adds at most a level or two, and only to its own statement or
//! list entry.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Error, Expr, Result};

use super::tokens::{error, grouped, inside, is_pair, is_punct, is_word, opened, stream};

/// Keeps an unoptimized syn well within the compiler's 8 MB stack.
const MAX_HEIGHT: usize = 400;
/// The height of brackets and of tokens that can nest types, on which syn spends the most stack.
const NESTING: usize = 5;

/// Parses all of `tokens`, of which there is at least one.
pub fn parse<T: Parse>(tokens: &[TokenTree]) -> Result<T> {
    parse_with(T::parse, tokens)
}

pub fn parse_with<T>(parser: fn(ParseStream) -> Result<T>, tokens: &[TokenTree]) -> Result<T> {
    if height(tokens, MAX_HEIGHT).is_none() {
        return Err(error(
            tokens,
            "this is too long or too deeply nested for a query: \
             move it into a variable or function, and use that here",
        ));
    }
    // Inside a group, syn reports an early end at the group's span and not at the whole query.
    let end = tokens.last().map_or_else(Span::call_site, TokenTree::span);
    let group = grouped(Delimiter::Parenthesis, with_precedence(tokens), end);
    let whole = |input: ParseStream| {
        let content;
        syn::parenthesized!(content in input);
        let parsed = parser(&content)?;
        if content.is_empty() {
            return Ok(parsed);
        }
        Err(Error::new(content.span(), "unexpected token: is a `,` missing before it?"))
    };
    whole.parse2(group.into())
}

/// A bound on the height of any syntax tree of `tokens`, or `None` if that exceeds `room`.
fn height(tokens: &[TokenTree], room: usize) -> Option<usize> {
    let (mut highest, mut length, mut nested) = (0, 0, 0);
    // Between `<…>` and `|…|`, a comma does not end the entry.
    let mut comma_ends = true;
    for (at, token) in tokens.iter().enumerate() {
        if is_punct(token, ';') || is_pair(tokens, at, "=>") || comma_ends && is_punct(token, ',') {
            (length, nested, comma_ends) = (0, 0, true);
            continue;
        }
        comma_ends &= !is_punct(token, '<') && !is_punct(token, '|');
        let nests = is_punct(token, '<')
            || is_punct(token, '&')
            || is_word(token, "const")
            || is_word(token, "mut");
        length += if nests { NESTING } else { 1 };
        if let TokenTree::Group(group) = token {
            nested = nested.max(NESTING + height(&inside(group), room.checked_sub(NESTING)?)?);
        }
        highest = highest.max(length + nested);
    }
    (highest <= room).then_some(highest)
}

/// Puts parentheses round the `$expression` fragments that need them. The compiler ignores
/// invisible groups in a macro's output, so `$x * 2` would become `1 + 1 * 2`.
fn with_precedence(tokens: &[TokenTree]) -> TokenStream {
    let separates = |token: &TokenTree| is_punct(token, ',') || is_punct(token, ';');
    let rewritten = tokens.iter().enumerate().map(|(at, token)| {
        let TokenTree::Group(group) = token else {
            return token.clone();
        };
        let contents = inside(group);
        let alone =
            tokens[..at].last().is_none_or(separates) && tokens.get(at + 1).is_none_or(separates);
        let delimiter = match group.delimiter() {
            Delimiter::None if !alone && binds_loosely(&contents) => Delimiter::Parenthesis,
            delimiter => delimiter,
        };
        grouped(delimiter, with_precedence(&contents), group.span())
    });
    rewritten.collect()
}

fn binds_loosely(tokens: &[TokenTree]) -> bool {
    match syn::parse2(stream(&opened(tokens))) {
        Ok(Expr::Lit(literal)) => quote::quote!(#literal).to_string().starts_with('-'),
        Ok(expression) => matches!(
            expression,
            Expr::Binary(_)
                | Expr::Cast(_)
                | Expr::Closure(_)
                | Expr::Range(_)
                | Expr::Reference(_)
                | Expr::Unary(_)
        ),
        Err(_) => false,
    }
}

/// The expression without the parentheses and invisible groups around it.
pub fn unwrapped(mut expression: &Expr) -> &Expr {
    loop {
        expression = match expression {
            Expr::Group(group) => &group.expr,
            Expr::Paren(parenthesized) => &parenthesized.expr,
            _ => return expression,
        };
    }
}
