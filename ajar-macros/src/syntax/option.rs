//! Parses the `#[…]` options in front of a query.

use ajar_plan::Fraction;
use proc_macro2::{Delimiter, Span, TokenTree};
use syn::{Error, Expr, Ident, LitInt, Result, Type};

use super::tokens::{error, ident, inside, is_group, is_punct, name, opened};
use super::{Step, rust, split, step};
use crate::errors::{listed, nearest};

/// Each option, with an example of its use.
const OPTIONS: [(&str, &str); 11] = [
    ("over", "#[over(u64)]"),
    ("order", "#[order(max C, sum B)]"),
    ("max_width", "#[max_width(3/2)]"),
    ("rows", "#[rows(edges = 1000)]"),
    ("values", "#[values(A = 2)]"),
    ("parallel", "#[parallel]"),
    ("max_memory", "#[max_memory(1 << 30)]"),
    ("into", "#[into(&mut array)]"),
    ("marginals", "#[marginals]"),
    ("gradient", "#[gradient(weights)]"),
    ("assignment", "#[assignment]"),
];

pub struct QueryOption {
    pub name: Ident,
    pub setting: Setting,
}

pub enum Setting {
    Over(Type),
    Order(Vec<Step>),
    MaxWidth(Fraction, Span),
    Rows(Vec<(Expr, u64)>),
    Values(Vec<(Expr, u64)>),
    Parallel,
    MaxMemory(Expr),
    Into(Expr),
    Marginals,
    Gradient(Vec<Expr>),
    Assignment,
}

/// Parses the options at the start of `tokens`, and steps past them.
pub fn take_all(tokens: &mut &[TokenTree]) -> Vec<Result<QueryOption>> {
    let mut options = Vec::new();
    while let [hash, brackets @ TokenTree::Group(group), rest @ ..] = *tokens
        && is_punct(hash, '#')
        && is_group(brackets, Delimiter::Bracket)
    {
        options.push(parse(&opened(&inside(group)), group.span()));
        *tokens = rest;
    }
    options
}

fn parse(tokens: &[TokenTree], brackets: Span) -> Result<QueryOption> {
    let Some(word) = tokens.first().and_then(ident) else {
        return Err(Error::new(brackets, "expected an option, such as `#[over(u64)]`"));
    };
    let Some((option, example)) = OPTIONS.into_iter().find(|(option, _)| name(&word) == *option)
    else {
        return Err(unknown(&word));
    };
    if let Some(comma) = tokens.iter().find(|token| is_punct(token, ',')) {
        return Err(Error::new(comma.span(), "each option needs a `#[…]` of its own"));
    }
    let malformed = || error(tokens, format!("`{option}` is written like `{example}`"));
    let arguments = match &tokens[1..] {
        [] if !example.contains('(') => Vec::new(),
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => inside(group),
        _ => return Err(malformed()),
    };
    let single = match &arguments[..] {
        [single @ .., comma] if is_punct(comma, ',') => single,
        single => single,
    };
    let setting = match (option, single.is_empty()) {
        ("over", false) => Setting::Over(rust::parse(single)?),
        ("order", _) => Setting::Order(step::list(&arguments)?),
        ("max_width", false) => Setting::MaxWidth(width(single)?, single[0].span()),
        ("rows", _) => Setting::Rows(sizes(&arguments, example)?),
        ("values", _) => Setting::Values(sizes(&arguments, example)?),
        ("into", false) => Setting::Into(rust::parse(single)?),
        ("parallel", true) => Setting::Parallel,
        ("max_memory", false) => Setting::MaxMemory(rust::parse(single)?),
        ("marginals", true) => Setting::Marginals,
        ("gradient", false) => {
            Setting::Gradient(split::list(&arguments, "a relation", rust::parse)?)
        }
        ("assignment", true) => Setting::Assignment,
        _ => return Err(malformed()),
    };
    Ok(QueryOption { name: word, setting })
}

fn unknown(word: &Ident) -> Error {
    let names = OPTIONS.map(|(name, _)| name);
    let message = match nearest(&name(word), names) {
        Some(near) => format!("unknown option `{word}`: did you mean `{near}`?"),
        None if word == "doc" => "a query cannot have a doc comment: write `//`".to_owned(),
        None => format!("unknown option `{word}`: the options are {}", listed(names)),
    };
    Error::new(word.span(), message)
}

fn number(tokens: &[TokenTree]) -> Option<u64> {
    rust::parse::<LitInt>(tokens).ok()?.base10_parse().ok()
}

fn width(tokens: &[TokenTree]) -> Result<Fraction> {
    let parts = match &opened(tokens)[..] {
        [above, slash, below] if is_punct(slash, '/') => {
            number(std::slice::from_ref(above)).zip(number(std::slice::from_ref(below)))
        }
        whole => number(whole).zip(Some(1)),
    };
    match parts {
        Some((_, 0)) => {
            Err(error(tokens, "this width divides by zero: write one such as `2` or `3/2`"))
        }
        Some((above, below)) => Ok(Fraction::new(above, below)),
        None => Err(error(tokens, "a width is a whole number or a fraction, such as `2` or `3/2`")),
    }
}

fn sizes(tokens: &[TokenTree], example: &str) -> Result<Vec<(Expr, u64)>> {
    split::list(tokens, "a size", |piece| {
        let equals = piece.iter().position(|token| is_punct(token, '='));
        let Some((name @ [_, ..], [_, size @ ..])) = equals.map(|at| piece.split_at(at)) else {
            return Err(error(
                piece,
                format!("expected a name, `=` and a size, as in `{example}`"),
            ));
        };
        let size = number(size).ok_or_else(|| {
            error(
                if size.is_empty() { piece } else { size },
                "a size is a whole number in digits, below 2^64: \
                 the plan is made before any constant or variable has a value",
            )
        })?;
        Ok((rust::parse(name)?, size))
    })
}
