//! Moves the expressions that run once in front of the query, so that its parts can share them.

use super::names;
use crate::check::{Argument, Atom, Form, Item, Query, Term};
use crate::syntax::unwrapped;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprRange};

/// Each expression with the name that it gets.
#[derive(Default)]
struct Operands(Vec<(Ident, TokenStream)>);

/// The range, if `values` is written as one.
pub fn as_range(values: &Expr) -> Option<&ExprRange> {
    if let Expr::Range(range @ ExprRange { start: Some(_), .. }) = unwrapped(values) {
        Some(range)
    } else {
        None
    }
}

/// The query with names in place of those expressions, and the names' definitions. Forms keep their
/// expressions for messages, and get theirs by `names::given`.
pub fn hoist(runtime: &TokenStream, written: &Query) -> (Query, Vec<(Ident, TokenStream)>) {
    let (mut query, mut operands) = (written.clone(), Operands::default());
    for item in &mut query.items {
        match item {
            Item::Atom(atom) => {
                operands.relation(atom);
                atom.terms.iter_mut().for_each(|term| operands.term(term));
            }
            Item::Domain { values, .. } => {
                let set = quote!(#runtime::domain(#values));
                *values = Expr::Verbatim(operands.place(&set, values.span()));
            }
            _ => {}
        }
    }
    for (index, form) in query.forms.iter_mut().enumerate() {
        let span = Span::mixed_site().located_at(form.span());
        let given = match form {
            Form::Rows { rows, .. } => Some(quote_spanned!(span=> &(#rows)[..])),
            Form::Values { values, .. } if as_range(values).is_some() => {
                Some(written.evaluated_ranges.get(&index).map_or(quote!(#values), |it| quote!(#it)))
            }
            Form::Values { values, .. } => Some(quote!(&#runtime::domain(#values))),
            Form::Let { .. } => None,
            Form::Atoms(atoms) => {
                for atom in &mut atoms.members {
                    operands.relation(atom);
                    for argument in &mut atom.terms {
                        let Argument::Plain(term) = argument else { continue };
                        operands.term(term);
                    }
                }
                atoms.default.as_ref().map(ToTokens::to_token_stream)
            }
        };
        operands.0.extend(given.map(|given| (names::given(index), given)));
    }
    (query, operands.0)
}

impl Operands {
    fn relation<T>(&mut self, atom: &mut Atom<T>) {
        atom.relation = self.place(&atom.relation, atom.span);
    }

    fn term(&mut self, term: &mut Term) {
        if let Term::Value(value) = term
            && !is_name(&value.to_token_stream())
        {
            *value = Expr::Verbatim(self.place(&value.to_token_stream(), value.span()));
        }
    }

    /// A place that holds the expression's value.
    fn place(&mut self, expression: &TokenStream, span: Span) -> TokenStream {
        if is_name(expression) {
            return expression.clone();
        }
        let span = Span::mixed_site().located_at(span);
        let mut name = names::outer(format_args!("operand{}", self.0.len()));
        self.0.push((name.clone(), quote_spanned!(span=> &(#expression))));
        name.set_span(span);
        quote_spanned!(span=> *#name)
    }
}

/// Whether it is a literal, a variable, a field or a path, and so may be written twice.
fn is_name(expression: &TokenStream) -> bool {
    expression.clone().into_iter().all(|token| match token {
        TokenTree::Ident(word) => word != "await",
        TokenTree::Literal(_) => true,
        TokenTree::Punct(punct) => matches!(punct.as_char(), '.' | ':'),
        TokenTree::Group(_) => false,
    })
}
