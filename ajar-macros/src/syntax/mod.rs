//! Parses a query's tokens. What the names mean is left to `check`.
//!
//! The tokens are cut at the `:` and at commas first, and each piece is parsed alone. So a mistake
//! in one piece neither hides nor causes an error in another.

mod atom;
mod item;
mod option;
mod rust;
mod split;
mod step;
#[cfg(test)]
mod tests;
pub mod tokens;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::{Error, Expr, Ident, Path, Result};

use crate::errors::Errors;
pub use option::{QueryOption, Setting, take_all as take_options};
pub use rust::unwrapped;
pub use split::generics_end;
use tokens::{error, ident, is_punct};

pub struct Syntax {
    /// A malformed option does not stop the rest of the query from being checked.
    pub options: Vec<Result<QueryOption>>,
    pub head: Option<Head>,
    pub ordering: Vec<Step>,
    pub items: Vec<Item>,
}

pub struct Head {
    pub attributes: Vec<Ident>,
    pub parentheses: Span,
}

pub struct Step {
    /// `None` repeats the previous operator.
    pub operator: Option<Path>,
    pub attribute: Ident,
    pub domain: Option<Expr>,
}

pub enum Item {
    Atom(Atom),
    Filter(Expr),
    Weight(Expr),
    Distinct(Vec<Ident>),
    Atoms(Atoms),
    Let(Ident, Expr),
    In(Ident, Expr),
    For(Ident, Expr),
}

/// `r(A) + s(A) or 0 as name`, with at least one of `+`, `or` and `as`.
pub struct Atoms {
    pub members: Vec<Atom>,
    pub default: Option<Expr>,
    pub name: Option<Ident>,
}

pub struct Atom {
    pub relation: Expr,
    pub terms: Vec<Expr>,
    pub negated: bool,
}

pub fn parse(input: TokenStream) -> Result<Syntax> {
    let all: Vec<TokenTree> = input.into_iter().collect();
    let mut tokens = all.as_slice();
    let mut options = option::take_all(&mut tokens);
    tokens = without_angle_brackets(tokens)?;
    options.extend(option::take_all(&mut tokens));

    let mut errors = Errors::default();
    let head = match tokens {
        [TokenTree::Group(group), equals, rest @ ..] if is_punct(equals, '=') => {
            tokens = rest;
            errors.keep(head(group))
        }
        _ => None,
    };
    let (ordering, items) = ordering_and_items(tokens, &mut errors);
    if let Err(mut error) = errors.finish() {
        error.extend(options.into_iter().filter_map(Result::err));
        return Err(error);
    }
    Ok(Syntax { options, head, ordering, items })
}

fn without_angle_brackets(tokens: &[TokenTree]) -> Result<&[TokenTree]> {
    let [open, inside @ ..] = tokens else {
        return Ok(tokens);
    };
    if !is_punct(open, '<') {
        return Ok(tokens);
    }
    match inside {
        [inside @ .., close] if is_punct(close, '>') => Ok(inside),
        [inside @ .., close, comma] if is_punct(close, '>') && is_punct(comma, ',') => Ok(inside),
        // The first relation is a path such as `<T as Graph>::EDGES`.
        _ if generics_end(tokens, 0).is_some_and(|end| tokens::is_pair(tokens, end, "::")) => {
            Ok(tokens)
        }
        _ => Err(Error::new(open.span(), "this `<` is never closed: end the query with `>`")),
    }
}

fn head(group: &Group) -> Result<Head> {
    const FORM: &str = "a head lists attributes in parentheses, as in `(C, A) = …`";
    if group.delimiter() != Delimiter::Parenthesis {
        return Err(Error::new(group.span(), FORM));
    }
    let attributes = split::list(&tokens::inside(group), "an attribute", |piece| match piece {
        [name] => ident(name).ok_or_else(|| error(piece, FORM)),
        _ => Err(error(piece, FORM)),
    })?;
    Ok(Head { attributes, parentheses: group.span() })
}

fn ordering_and_items(tokens: &[TokenTree], errors: &mut Errors) -> (Vec<Step>, Vec<Item>) {
    let colons = split::colons(tokens);
    let follows_let = |&&colon: &&usize| colon > 1 && tokens::is_word(&tokens[colon - 2], "let");
    if let Some(&colon) = colons.iter().find(follows_let) {
        let message = "a query's `let` takes its type from its value: \
                       remove the type, and convert the value, as in `let M = u64::from(D)`";
        errors.push(Error::new(tokens[colon].span(), message));
        return Default::default();
    }
    let (ordering, items) = match colons[..] {
        [] if step::begins(tokens) => {
            errors.push(error(
                &tokens[..2],
                "this ordering has no `:` after it: put one before the first atom, \
                 as in `sum B : r(A, B)`",
            ));
            return Default::default();
        }
        [] => (Ok(Vec::new()), tokens),
        [0] => {
            let message =
                "there is no ordering before this `:`: remove it, or add a step such as `sum B`";
            (Err(error(&tokens[..1], message)), &tokens[1..])
        }
        [colon] => (step::list(&tokens[..colon]), &tokens[colon + 1..]),
        [_, second, ..] => {
            let message = "a query has only one `:`, after its ordering: \
                           separate steps and items with `,`";
            errors.push(Error::new(tokens[second].span(), message));
            return Default::default();
        }
    };
    let items = if items.is_empty() {
        let span = tokens.last().map_or_else(Span::call_site, TokenTree::span);
        Err(Error::new(span, "a query needs at least one item, as in `sum B : r(A, B)`"))
    } else {
        split::list(items, "an item", item::parse)
    };
    (errors.keep(ordering).unwrap_or_default(), errors.keep(items).unwrap_or_default())
}
