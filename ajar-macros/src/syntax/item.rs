//! Parses one item: an atom, a negated atom, `if expr`, `weight expr` or `distinct A B`.

use proc_macro2::{Delimiter, TokenTree};
use syn::punctuated::Punctuated;
use syn::{Error, Expr, Result, Token};

use super::tokens::{error, ident, inside, is_group, is_pair, is_punct, is_word, opened};
use super::{Atom, Item, rust, split};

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
        [not, rest @ ..] if is_punct(not, '!') && !rest.is_empty() => atom(&opened(rest), true),
        _ => atom(&tokens, false),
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
                terms => {
                    terms.last().is_some_and(|last| is_punct(last, ','))
                        || !split::list(terms, "a term", |_| Ok(())).is_ok_and(|all| all.len() == 1)
                }
            }
        }
        _ => is_punct(&rest[0], '.') || is_pair(rest, 0, "::"),
    }
}

fn atom(tokens: &[TokenTree], negated: bool) -> Result<Item> {
    let is_terms = |token: &TokenTree| is_group(token, Delimiter::Parenthesis);
    let starts_item =
        |token: &TokenTree| ident(token).is_some_and(|word| word != "as") || is_punct(token, ';');
    if let Some([_, next]) =
        tokens.windows(2).find(|pair| is_terms(&pair[0]) && starts_item(&pair[1]))
    {
        return Err(Error::new(next.span(), "expected `,` here: commas separate the items"));
    }
    match tokens {
        [relation @ .., last @ TokenTree::Group(terms)]
            if is_terms(last) && !relation.is_empty() =>
        {
            let relation = self::relation(relation)?;
            let terms =
                rust::parse_with(Punctuated::<Expr, Token![,]>::parse_terminated, &inside(terms))?;
            Ok(Item::Atom(Atom { relation, terms: terms.into_iter().collect(), negated }))
        }
        _ => Err(error(
            tokens,
            "expected an atom such as `edges(A, B)`; \
             a condition needs `if` before it, and a computed annotation needs `weight`",
        )),
    }
}

fn relation(tokens: &[TokenTree]) -> Result<Expr> {
    fn allowed(relation: &Expr) -> bool {
        match relation {
            Expr::Field(field) => allowed(&field.base),
            other => {
                matches!(other, Expr::Path(_) | Expr::Block(_) | Expr::Group(_) | Expr::Paren(_))
            }
        }
    }
    let relation = match tokens {
        [TokenTree::Group(_)] => Some(rust::parse(tokens)?),
        _ => rust::parse(tokens).ok(),
    };
    relation.filter(allowed).ok_or_else(|| {
        error(
            tokens,
            "a relation is a variable, field or path: put any other expression in braces, \
             as in `{ layers[0] }(A, B)`",
        )
    })
}
