//! Parses `atom ("+" atom)* ["or" expr] ["as" name]`.

use proc_macro2::{Delimiter, TokenTree};
use syn::punctuated::Punctuated;
use syn::{Error, Expr, Result, Token};

use super::tokens::{error, ident, inside, is_group, is_punct, is_word, opened};
use super::{Atom, Atoms, Item, rust};

pub fn parse(tokens: &[TokenTree], negated: bool) -> Result<Item> {
    let (tokens, name) = match tokens {
        [atoms @ .., word, last] if is_word(word, "as") && !atoms.is_empty() => {
            let form = "`as` names the annotation, as in `r(A) as w`";
            (atoms, Some(ident(last).ok_or_else(|| Error::new(last.span(), form))?))
        }
        _ => (tokens, None),
    };
    let (tokens, default) = match after_atom(tokens, |token| is_word(token, "or")) {
        None => (tokens, None),
        Some(or) if or + 1 == tokens.len() => {
            return Err(error(&tokens[or..], "`or` needs a default after it, as in `r(A) or 0`"));
        }
        Some(or) => (&tokens[..or], Some(rust::parse(&tokens[or + 1..])?)),
    };
    let (mut members, mut rest) = (Vec::new(), tokens);
    while let Some(plus) = after_atom(rest, |token| is_punct(token, '+'))
        && plus + 1 < rest.len()
    {
        members.push(atom(&opened(&rest[..plus]), negated)?);
        rest = &rest[plus + 1..];
    }
    let last = atom(&opened(rest), negated)?;
    if members.is_empty() && default.is_none() && name.is_none() {
        return Ok(Item::Atom(last));
    }
    if negated {
        return Err(error(
            tokens,
            "a negated atom has no annotation, so it takes no `+`, `or` or `as`: \
             give each atom its own `!` item, as in `!r(A), !s(A)`",
        ));
    }
    members.push(last);
    Ok(Item::Atoms(Atoms { members, default, name }))
}

fn is_terms(token: &TokenTree) -> bool {
    is_group(token, Delimiter::Parenthesis)
}

/// The position of the first `wanted` token that follows an atom's terms, or a fragment.
fn after_atom(tokens: &[TokenTree], wanted: fn(&TokenTree) -> bool) -> Option<usize> {
    let ends_atom = |token| is_terms(token) || is_group(token, Delimiter::None);
    (1..tokens.len()).find(|&at| ends_atom(&tokens[at - 1]) && wanted(&tokens[at]))
}

fn atom(tokens: &[TokenTree], negated: bool) -> Result<Atom> {
    let starts_item =
        |token: &TokenTree| ident(token).is_some_and(|word| word != "as") || is_punct(token, ';');
    if let Some(next) = after_atom(tokens, starts_item).filter(|&at| is_terms(&tokens[at - 1])) {
        let message = "expected `,` here: commas separate the items";
        return Err(Error::new(tokens[next].span(), message));
    }
    match tokens {
        [not, ..] if is_punct(not, '!') && tokens.len() > 1 && !negated => Err(error(
            tokens,
            "a union adds rows, so none of its atoms can have `!`: \
             write a default with `or`, or make this an item of its own",
        )),
        [relation @ .., last @ TokenTree::Group(terms)]
            if is_terms(last) && !relation.is_empty() =>
        {
            let relation = self::relation(relation)?;
            let terms =
                rust::parse_with(Punctuated::<Expr, Token![,]>::parse_terminated, &inside(terms))?;
            Ok(Atom { relation, terms: terms.into_iter().collect(), negated })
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
