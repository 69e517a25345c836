//! Questions about raw tokens. They see through the invisible groups in which `macro_rules!`
//! wraps its fragments.

use std::fmt::Display;

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Error, Ident};

pub fn inside(group: &Group) -> Vec<TokenTree> {
    group.stream().into_iter().collect()
}

pub fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}

/// `stream` between `delimiter`s at `span`.
pub fn grouped(delimiter: Delimiter, stream: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, stream);
    group.set_span(span);
    group.into()
}

/// The tokens, or the contents of the one fragment that they are.
pub fn opened(tokens: &[TokenTree]) -> Vec<TokenTree> {
    let mut tokens = tokens.to_vec();
    while let [TokenTree::Group(group)] = &tokens[..]
        && group.delimiter() == Delimiter::None
        && !group.stream().is_empty()
    {
        tokens = inside(group);
    }
    tokens
}

pub fn ident(token: &TokenTree) -> Option<Ident> {
    match &opened(std::slice::from_ref(token))[..] {
        [TokenTree::Ident(ident)] => Some(ident.clone()),
        _ => None,
    }
}

/// An identifier's name: `r#A` and `A` are the same.
pub fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

pub fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

pub fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// Whether the two-character operator `pair` starts at `at`.
pub fn is_pair(tokens: &[TokenTree], at: usize, pair: &str) -> bool {
    let Some([TokenTree::Punct(first), TokenTree::Punct(second), ..]) = tokens.get(at..) else {
        return false;
    };
    first.spacing() == Spacing::Joint && pair.chars().eq([first.as_char(), second.as_char()])
}

/// Whether the two-character operator `pair` ends just before `at`.
pub fn follows_pair(tokens: &[TokenTree], at: usize, pair: &str) -> bool {
    at >= 2 && is_pair(tokens, at - 2, pair)
}

/// An error that underlines all of `tokens`.
pub fn error(tokens: &[TokenTree], message: impl Display) -> Error {
    Error::new_spanned(stream(tokens), message)
}

/// Tokens as text for messages, spaced as people write paths and calls, whatever the compiler's
/// own printer does.
pub fn text(tokens: impl ToTokens) -> String {
    fn write(tokens: TokenStream, out: &mut String) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::Brace => ("{ ", " }"),
                        Delimiter::None => ("", ""),
                    };
                    out.push_str(open);
                    write(group.stream(), out);
                    out.push_str(close);
                }
                TokenTree::Punct(punct) => {
                    out.push(punct.as_char());
                    if matches!(punct.as_char(), ',' | ';') {
                        out.push(' ');
                    }
                }
                word => {
                    if out.ends_with(|last: char| last.is_alphanumeric() || last == '_') {
                        out.push(' ');
                    }
                    out.push_str(
                        &ident(&word).map_or_else(|| word.to_string(), |word| name(&word)),
                    );
                }
            }
        }
    }
    let mut out = String::new();
    write(tokens.into_token_stream(), &mut out);
    out
}
