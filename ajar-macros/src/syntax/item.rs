//! Parses one item. Its first word tells which kind it is.

use proc_macro2::{Delimiter, TokenTree};
use syn::{Expr, Ident, Result};

use super::tokens::{error, ident, inside, is_group, is_pair, is_punct, is_word, opened};
use super::{Item, atom, rust, split};

pub fn parse(tokens: &[TokenTree]) -> Result<Item> {
    let tokens = opened(tokens);
    match &tokens[..] {
        [word] if is_word(word, "if") => {
            Err(error(&tokens, "`if` needs a condition after it, as in `if A < B`"))
        }
        [word] if is_word(word, "weight") => {
            Err(error(&tokens, "`weight` needs an annotation after it, as in `weight cost(A)`"))
        }
        [word, rest @ ..] if is_word(word, "if") => rust::parse(rest).map(Item::Filter),
        [word, rest @ ..] if is_word(word, "weight") && !continues_atom(rest) => {
            rust::parse(rest).map(Item::Weight)
        }
        [word, rest @ ..] if is_word(word, "distinct") && rest.first().is_none_or(is_name) => {
            distinct(&tokens, rest)
        }
        [word, rest @ ..] if is_word(word, "let") => {
            let form = "a `let` computes one attribute, as in `let Month = month(Day)`";
            let (name, value) = binding(&tokens, rest, |token| is_punct(token, '='), form)?;
            Ok(Item::Let(name, value))
        }
        [word, rest @ ..] if is_word(word, "for") => {
            let form = "a `for` names the rows of a slice with one attribute, \
                        as in `for L in lines`; reach their parts as `L.price` or `L.0`";
            let (name, rows) = binding(&tokens, rest, |token| is_word(token, "in"), form)?;
            Ok(Item::For(name, rows))
        }
        [_, word, ..] if is_word(word, "in") => {
            let form = "`in` stands between an attribute and its values, as in `I in 0..n`";
            let (name, values) = binding(&tokens, &tokens, |_| true, form)?;
            Ok(Item::In(name, values))
        }
        [not, rest @ ..] if is_punct(not, '!') && !rest.is_empty() => {
            atom::parse(&opened(rest), true)
        }
        _ => atom::parse(&tokens, false),
    }
}

/// Parses `rest` as a name, a separator and an expression. `form` says how the `item` is written.
fn binding(
    item: &[TokenTree],
    rest: &[TokenTree],
    separates: fn(&TokenTree) -> bool,
    form: &str,
) -> Result<(Ident, Expr)> {
    match rest {
        [name, separator, value @ ..] if separates(separator) && !value.is_empty() => {
            Ok((ident(name).ok_or_else(|| error(item, form))?, rust::parse(value)?))
        }
        _ => Err(error(item, form)),
    }
}

fn is_name(token: &TokenTree) -> bool {
    ident(token).is_some()
}

fn distinct(item: &[TokenTree], names: &[TokenTree]) -> Result<Item> {
    match names.iter().map(ident).collect::<Option<Vec<_>>>() {
        Some(names) if names.len() > 1 => Ok(Item::Distinct(names)),
        _ => Err(error(
            item,
            "`distinct` takes two or more attributes with no commas between them, \
             as in `distinct A B C`",
        )),
    }
}

/// Whether `weight` before these tokens names a relation.
///
/// Where both readings are likely, as in `weight(x)`, it does. That guess fails to compile when it
/// is wrong, while the other could change the answer.
fn continues_atom(rest: &[TokenTree]) -> bool {
    match rest {
        [TokenTree::Group(terms)] if terms.delimiter() == Delimiter::Parenthesis => {
            match &opened(&inside(terms))[..] {
                [] | [TokenTree::Ident(_) | TokenTree::Literal(_)] => true,
                [block] if is_group(block, Delimiter::Brace) => true,
                terms => is_list(terms),
            }
        }
        // No Rust expression goes on with `or`, and no tuple with `+` or `as`.
        [TokenTree::Group(terms), next, ..] if terms.delimiter() == Delimiter::Parenthesis => {
            is_word(next, "or")
                || (is_punct(next, '+') || is_word(next, "as")) && is_list(&inside(terms))
        }
        _ => is_punct(&rest[0], '.') || is_pair(rest, 0, "::"),
    }
}

fn is_list(terms: &[TokenTree]) -> bool {
    terms.last().is_some_and(|last| is_punct(last, ','))
        || !split::list(terms, "a term", |_| Ok(())).is_ok_and(|all| all.len() == 1)
}
