//! Finds the names that a Rust expression may use as variables.
//!
//! It reads tokens, since a macro's arguments have no syntax tree. A name is left out only where
//! it cannot be a variable; one too many just makes an item depend on one more attribute.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Expr, Ident, Lit};

use crate::syntax::generics_end;
use crate::syntax::tokens::{
    follows_pair, grouped, ident, is_group, is_pair, is_punct, is_word, name,
};

/// Every mention, in order.
pub fn mentions(expression: impl ToTokens) -> Vec<Ident> {
    let mut found = Vec::new();
    walk(expression.to_token_stream(), false, &mut |mention, _| found.push(mention.clone()));
    found
}

/// The tokens with each mention of one of `names` replaced by its place among them.
pub fn anonymous(expression: &Expr, names: &[String]) -> TokenStream {
    walk(expression.to_token_stream(), false, &mut |mention, _| {
        if let Some(place) = names.iter().position(|known| *known == name(mention)) {
            *mention = Ident::new(&format!("__attribute{place}"), Span::call_site());
        }
    })
}

/// The tokens without the queries nested in them, whose attributes are their own.
pub fn without_queries(stream: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    let is_query =
        |name: &TokenTree| ["ajar", "try_ajar", "explain"].iter().any(|word| is_word(name, word));
    let kept = tokens.iter().enumerate().filter_map(|(at, token)| match (&tokens[..at], token) {
        ([.., name, bang], _) if is_punct(bang, '!') && is_query(name) => None,
        (_, TokenTree::Group(group)) => {
            Some(grouped(group.delimiter(), without_queries(group.stream()), group.span()))
        }
        _ => Some(token.clone()),
    });
    kept.collect()
}

/// Gives all mentions of each name that is `wanted` one hygiene, so that one binding serves them.
/// They differ where `macro_rules!` put the expression together from its own and its caller's tokens.
pub fn unify(expression: &Expr, wanted: impl Fn(&Ident) -> bool) -> (Expr, Vec<Ident>) {
    let mut binders: Vec<Ident> = Vec::new();
    let mut positions = BTreeMap::new();
    let mut repeated = false;
    walk(expression.to_token_stream(), false, &mut |mention, in_string| {
        if !wanted(mention) {
            return;
        }
        let at = *positions.entry(name(mention)).or_insert(binders.len());
        if at == binders.len() {
            binders.push(mention.clone());
            return;
        }
        repeated = true;
        // A string's hygiene also serves the caller's variables in it, so it has to stay.
        if in_string {
            binders[at] = mention.clone();
        }
    });
    if !repeated {
        return (expression.clone(), binders);
    }
    let tokens = walk(expression.to_token_stream(), false, &mut |mention, _| {
        if let Some(&at) = positions.get(&name(mention)) {
            mention.set_span(mention.span().resolved_at(binders[at].span()));
        }
    });
    (syn::parse2(tokens).unwrap_or_else(|_| expression.clone()), binders)
}

/// Equal for two spans exactly if a variable's name resolves alike at both. Stable Rust shows
/// hygiene only through `Debug`, so this prints one fixed location with the span's hygiene.
pub fn hygiene(span: Span) -> String {
    format!("{:?}", Span::call_site().resolved_at(span))
}

/// Calls `visit` on each mention, with whether it is in a format string, and returns the tokens
/// as `visit` left them.
fn walk(
    stream: TokenStream,
    in_macro: bool,
    visit: &mut impl FnMut(&mut Ident, bool),
) -> TokenStream {
    let mut tokens: Vec<TokenTree> = stream.into_iter().collect();
    let mut at = 0;
    while at < tokens.len() {
        if follows_pair(&tokens, at, "::")
            && let Some(end) = generics_end(&tokens, at)
        {
            at = end;
            continue;
        }
        let variable = may_be_variable(&tokens, at);
        let arguments = at >= 2 && is_punct(&tokens[at - 1], '!') && is_macro_name(&tokens[at - 2]);
        let is_name = ident(&tokens[at]).is_some();
        match &mut tokens[at] {
            _ if is_name && !variable => {}
            TokenTree::Ident(ident) => visit(ident, false),
            TokenTree::Group(group) => {
                let inside = walk(group.stream(), in_macro || arguments, visit);
                tokens[at] = grouped(group.delimiter(), inside, group.span());
            }
            TokenTree::Literal(literal) if in_macro => {
                captures(literal).iter_mut().for_each(|capture| visit(capture, true));
            }
            _ => {}
        }
        at += 1;
    }
    tokens.into_iter().collect()
}

fn is_macro_name(token: &TokenTree) -> bool {
    ident(token).is_some_and(|word| word != "if" && word != "while")
}

fn may_be_variable(tokens: &[TokenTree], at: usize) -> bool {
    let before = tokens[..at].last();
    let after = tokens.get(at + 1);
    let member =
        before.is_some_and(|token| is_punct(token, '.')) && !follows_pair(tokens, at, "..");
    let in_path = follows_pair(tokens, at, "::") || is_pair(tokens, at + 1, "::");
    let type_or_label = before.is_some_and(|token| is_word(token, "as") || is_punct(token, '\''));
    let field_name = before.is_none_or(|token| is_punct(token, ','))
        && after.is_some_and(|token| is_punct(token, ':'));
    let called = after.is_some_and(|token| {
        is_group(token, Delimiter::Parenthesis)
            || is_punct(token, '!') && !is_pair(tokens, at + 1, "!=")
    });
    !(member || in_path || type_or_label || field_name || called)
}

/// The variables that a format string captures: `A` and `W` in `"{A:>W$}"`.
fn captures(literal: &Literal) -> Vec<Ident> {
    let Ok(Lit::Str(string)) = syn::parse2(literal.to_token_stream()) else {
        return Vec::new();
    };
    let text = string.value().replace("{{", "");
    let in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut names = Vec::new();
    for (placeholder, _) in text.split('{').skip(1).filter_map(|rest| rest.split_once('}')) {
        let (argument, format) = placeholder.split_once(':').unwrap_or((placeholder, ""));
        names.push(argument.trim_end());
        let counts = format.split_inclusive('$').filter_map(|part| part.strip_suffix('$'));
        let counts = counts.filter_map(|part| part.rsplit(|letter| !in_name(letter)).next());
        names.extend(counts.map(|count| count.trim_start_matches('0')));
    }
    // `Ident::new` panics on what is no identifier.
    let is_name = |name: &&str| {
        name.starts_with(unicode_ident::is_xid_start)
            && name.chars().all(unicode_ident::is_xid_continue)
    };
    names.into_iter().filter(is_name).map(|name| Ident::new(name, literal.span())).collect()
}
