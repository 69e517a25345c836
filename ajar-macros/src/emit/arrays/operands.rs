//! Evaluates what both ways of running a query need, once and in the order written.

use super::{helper_at, name};
use crate::check::{Argument, Atom, Form, Item, Query, Term};
use crate::derive::as_range;
use crate::emit::names::{at, blamed};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::collections::BTreeMap;
use syn::Expr;
use syn::spanned::Spanned;

#[derive(Default)]
pub struct Operands {
    /// The caller's expressions with their names. One `match` holds all their temporaries.
    pub list: Vec<(Ident, TokenStream)>,
    /// They bind each `atom`, and the place.
    pub statements: TokenStream,
    /// The distinct relations and arrays.
    pub relations: Vec<Relation>,
    /// For each edge and member of a union, its place among those.
    pub numbers: BTreeMap<(usize, usize), usize>,
}

pub struct Relation {
    /// As `Atom::source`.
    pub source: usize,
    pub arity: usize,
    pub name: String,
    pub span: Span,
}

/// The relation or array behind any pointers, by its `Atom::source`.
pub fn atom(source: usize, arity: usize) -> Ident {
    name(format_args!("atom{source}_{arity}"))
}

/// The same with a trie.
pub fn source(number: usize) -> Ident {
    name(format_args!("source{number}"))
}

/// A reference to a constant term.
pub fn constant(edge: usize, member: usize, column: usize) -> Ident {
    name(format_args!("constant{edge}_{member}_{column}"))
}

/// The range after an `in`.
pub fn values(edge: usize) -> Ident {
    name(format_args!("values{edge}"))
}

impl Operands {
    /// Also gives the query with names in place of those expressions.
    pub fn hoist(runtime: &TokenStream, written: &Query) -> (Self, Query) {
        let (mut operands, mut query) = (Self::default(), written.clone());
        if let Some(place) = &written.options.into {
            operands.place(runtime, place, written.columns.as_ref().map_or(0, Vec::len));
        }
        if let Some(bytes) = &mut query.options.max_memory {
            *bytes = operands.value(name("bytes"), bytes);
        }
        for (edge, item) in query.items.iter_mut().enumerate() {
            match item {
                Item::Atom(atom) => operands.atom((edge, 0), atom, |term| Some(term)),
                Item::Domain { values: own, .. } if as_range(own).is_some() => {
                    *own = operands.value(values(edge), own);
                }
                _ => {}
            }
        }
        for (index, form) in query.forms.iter_mut().enumerate() {
            let edge = written.items.len() + index;
            match form {
                Form::Atoms(atoms) => {
                    for (member, atom) in atoms.members.iter_mut().enumerate() {
                        operands.atom((edge, member), atom, |argument| match argument {
                            Argument::Plain(term) => Some(term),
                            _ => None,
                        });
                    }
                }
                // A range stays as it is written, by which it is recognized and named.
                Form::Values { values: own, .. } if as_range(own).is_some() => {
                    operands.value(values(edge), own);
                    query.evaluated_ranges.insert(index, values(edge));
                }
                _ => {}
            }
        }
        (operands, query)
    }

    /// Statements that bind each `source`.
    pub fn sources(&self) -> TokenStream {
        let bind = |(number, &Relation { source: id, arity, span, .. }): (usize, &Relation)| {
            let (function, own, atom) =
                (helper_at("source", span), source(number), atom(id, arity));
            quote_spanned!(at(span)=> let #own = #function::<#arity, _>(#atom);)
        };
        self.relations.iter().enumerate().map(bind).collect()
    }

    fn value(&mut self, name: Ident, expression: &Expr) -> Expr {
        self.list.push((name.clone(), expression.to_token_stream()));
        Expr::Verbatim(blamed(name, expression.span()).into_token_stream())
    }

    fn place(&mut self, runtime: &TokenStream, place: &Expr, columns: usize) {
        let (span, own) = (place.span(), super::place());
        self.list.push((own.clone(), quote!(#runtime::arrays::reborrow(#place))));
        let (function, own) = (helper_at("place", span), blamed(own, span));
        self.statements
            .extend(quote_spanned!(at(span)=> let #own = #function::<#columns, _, _>(#own);));
    }

    fn atom<T>(
        &mut self,
        (edge, member): (usize, usize),
        written: &mut Atom<T>,
        plain: impl Fn(&mut T) -> Option<&mut Term>,
    ) {
        let (span, arity, relation) = (written.span, written.terms.len(), &written.relation);
        let known =
            self.relations.iter().position(|it| (it.source, it.arity) == (written.source, arity));
        let number = known.unwrap_or(self.relations.len());
        if known.is_none() {
            self.relations.push(Relation {
                source: written.source,
                arity,
                name: written.name.clone(),
                span,
            });
            self.list.push((atom(written.source, arity), quote_spanned!(at(span)=> &(#relation))));
            let (function, own) =
                (helper_at("atom", span), blamed(atom(written.source, arity), span));
            self.statements
                .extend(quote_spanned!(at(span)=> let #own = #function::<#arity, _, _>(#own);));
        }
        self.numbers.insert((edge, member), number);
        written.relation = blamed(source(number), span).into_token_stream();
        for (column, term) in written.terms.iter_mut().enumerate() {
            let Some(Term::Value(value)) = plain(term) else { continue };
            let (span, own) = (value.span(), constant(edge, member, column));
            self.list.push((own.clone(), quote_spanned!(at(span)=> &(#value))));
            let own = blamed(own, span);
            *value = Expr::Verbatim(quote_spanned!(at(span)=> *#own));
        }
    }
}
