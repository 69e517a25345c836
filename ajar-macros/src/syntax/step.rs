//! Parses an ordering: `[operator] Attr [in expr]`, separated by commas.

use proc_macro2::TokenTree;
use syn::{Error, Result};

use super::tokens::{error, ident, is_word, opened};
use super::{Step, rust, split};

const FORM: &str = "a step is an operator and an attribute, as in `sum B` or `prod B in 0..n`";

pub fn list(tokens: &[TokenTree]) -> Result<Vec<Step>> {
    split::list(tokens, "a step", parse)
}

/// Whether the tokens start with two names, as an ordering does.
pub fn begins(tokens: &[TokenTree]) -> bool {
    let [first, second, ..] = tokens else {
        return false;
    };
    let item_words = ["if", "weight", "distinct", "let", "for"];
    ident(first).is_some_and(|first| !item_words.iter().any(|word| first == word))
        && ident(second).is_some_and(|second| second.to_string().starts_with(char::is_uppercase))
}

fn parse(tokens: &[TokenTree]) -> Result<Step> {
    let keyword = tokens.iter().position(|token| is_word(token, "in"));
    let (step, domain) = tokens.split_at(keyword.unwrap_or(tokens.len()));
    let [operator @ .., attribute] = step else {
        return Err(error(tokens, FORM));
    };
    let attribute = ident(attribute).ok_or_else(|| error(step, FORM))?;
    let operator = match operator {
        [] => None,
        _ if begins(operator) => {
            return Err(Error::new(
                step[2].span(),
                "expected `,` before this: commas separate the steps",
            ));
        }
        _ => Some(rust::parse(&opened(operator)).map_err(|_| error(step, FORM))?),
    };
    let domain = match domain {
        [] => None,
        [_] => {
            return Err(error(
                domain,
                "`in` needs the attribute's values after it, as in `in 0..n`",
            ));
        }
        [_, values @ ..] => Some(rust::parse(values)?),
    };
    Ok(Step { operator, attribute, domain })
}
