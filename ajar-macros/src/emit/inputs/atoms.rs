//! Opens the relation of each atom and domain, and links its columns to their attributes.

use super::excerpts::held;
use super::{Binder, function_at};
use crate::check::{Atom, Item, Term};
use crate::emit::names::{self, at, blamed, local};
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, Span};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

pub fn column(item: usize, column: usize) -> Ident {
    local(format_args!("column{item}_{column}"))
}

fn term(item: usize, column: usize) -> Ident {
    local(format_args!("term{item}_{column}"))
}

/// What stands in each column of an item that has a relation.
pub(super) fn columns(item: &Item) -> Vec<Option<(Attribute, Span)>> {
    let term = |term: &Term| match term {
        Term::Attribute(attribute, span) => Some((*attribute, *span)),
        Term::Value(_) => None,
    };
    match item {
        Item::Atom(atom) => atom.terms.iter().map(term).collect(),
        Item::Domain { attribute, values } => vec![Some((*attribute, values.span()))],
        _ => Vec::new(),
    }
}

pub(super) fn is_negated(item: &Item) -> bool {
    matches!(item, Item::Atom(Atom { negated: true, .. }))
}

impl Binder<'_> {
    /// Adds the item's relation and constants to the operands. Only with `takes_excerpts` does the
    /// relation get room for an excerpt.
    pub(super) fn declare(&mut self, index: usize, item: &Item, takes_excerpts: bool) {
        let (span, runtime) = (item.span(), self.runtime);
        let source = match item {
            Item::Atom(Atom { relation, .. }) => quote_spanned!(at(span)=> &(#relation)),
            Item::Domain { values, .. } if self.query.is_part => quote!(&(#values)),
            Item::Domain { values, .. } => quote!(&#runtime::domain(#values)),
            _ => return,
        };
        let (source, name) = (self.operand(source, span), held(index));
        let hold = function_at("hold", span);
        self.statements.extend(match takes_excerpts || item.absent_attribute().is_some() {
            true => quote_spanned!(at(span)=> let #name = &#hold(#source);),
            false => quote!(let #name = #source;),
        });
        let Item::Atom(atom) = item else { return };
        for (place, written) in atom.terms.iter().enumerate() {
            if let Term::Value(value) = written {
                let operand = quote_spanned!(at(value.span())=> &(#value));
                self.operands.push((term(index, place), operand));
            }
        }
    }

    /// Binds the item's rows, columns and constants. `source` is its relation.
    pub(super) fn open(&mut self, index: usize, item: &Item, source: &Ident) {
        let (span, runtime, slots) = (item.span(), self.runtime, columns(item));
        let source = blamed(source.clone(), span);
        let open = if self.is_large() { "open_apart" } else { "open" };
        let (stored, arity, open) = (names::stored(index), slots.len(), function_at(open, span));
        let own: Vec<_> = (0..arity).map(|place| column(index, place)).collect();
        self.statements.extend(
            quote_spanned!(at(span)=> let (#stored, (#(#own,)*)) = #open::<#arity, _, _>(#source);),
        );
        if let Item::Atom(atom) = item {
            self.constants(index, atom);
        }
        // A negated atom says nothing about the keys that can join.
        if is_negated(item) {
            return;
        }
        for (own, slot) in own.iter().zip(slots) {
            let Some((attribute, span)) = slot else { continue };
            let name = names::attribute(attribute);
            if std::mem::replace(&mut self.seen[attribute], true) {
                self.same_type(attribute, own, span);
                self.statements.extend(quote!(let #name = #runtime::larger(#name, #own);));
            } else {
                self.statements.extend(quote!(let #name = #own;));
            }
        }
    }

    fn constants(&mut self, index: usize, atom: &Atom) {
        for (place, written) in atom.terms.iter().enumerate() {
            let Term::Value(value) = written else { continue };
            let span = value.span();
            let operand = blamed(term(index, place), span);
            let (code, column) = (names::constant(index, place), column(index, place));
            let constant = function_at("constant", span);
            self.statements
                .extend(quote_spanned!(at(span)=> let #code = #constant(#column, #operand);));
        }
    }

    /// Gives `column` the type of `attribute`, so that a mismatch is reported here and only here.
    pub(super) fn same_type(&mut self, attribute: Attribute, column: &Ident, span: Span) {
        let (check, name) = (function_at("same_type", span), names::attribute(attribute));
        let blamed = blamed(column.clone(), span);
        self.statements.extend(quote_spanned!(at(span)=> let #column = #check(#name, #blamed);));
    }

    /// Declares the item's `Input`, once every attribute has its column.
    pub(super) fn link(&mut self, index: usize, item: &Item) {
        let (span, runtime) = (item.span(), self.runtime);
        let (mut links, mut agreements) = (Vec::new(), Vec::new());
        for (place, slot) in columns(item).into_iter().enumerate() {
            let own = column(index, place);
            links.push(slot.map_or(quote!(&#runtime::Unchanged), |(attribute, span)| {
                if is_negated(item) {
                    self.same_type(attribute, &own, span);
                }
                let attribute = names::attribute(attribute);
                agreements.push(quote!(#runtime::have_same_codes(#own, #attribute)));
                quote!(&#runtime::Link(#own, #attribute))
            }));
        }
        let (stored, input) = (blamed(names::stored(index), span), names::input(index));
        let list = local(format_args!("links{index}"));
        // Most calls recode nothing, and then need not write the links down.
        let links = match agreements.is_empty() {
            true => quote!(&[]),
            false if self.is_large() => quote!(&[#(#links),*]),
            false => quote!(if #(#agreements)&&* { &[] } else { &[#(#links),*] }),
        };
        let typed = match item {
            Item::Atom(_) if self.is_quantified(item) => {
                let check = function_at("require_set", span);
                quote_spanned!(at(span)=> let #stored = #check(#stored);)
            }
            Item::Atom(_) if !is_negated(item) => {
                let (annotated, agrees) = (
                    function_at("require_annotations", span),
                    function_at("require_semiring", span),
                );
                let semiring = local("semiring");
                quote_spanned! {at(span)=>
                    let #stored = #annotated(#stored);
                    let #stored = #agrees(#semiring, #stored);
                }
            }
            _ => quote!(),
        };
        let new = if self.is_large() { quote!(apart) } else { quote!(new) };
        self.statements.extend(quote! {
            #typed
            let #list: &[&dyn #runtime::Recoding] = #links;
            let #input = #runtime::Input::#new(#stored, #list);
        });
        self.absence(index, item);
    }

    /// Whether to bind atoms through calls. The time to compile them inline grows faster than their number.
    fn is_large(&self) -> bool {
        self.query.items.len() > 32
    }

    fn is_quantified(&self, item: &Item) -> bool {
        let attributes = item.attributes();
        self.query.ordering.iter().any(|step| {
            matches!(step.operator, Operator::Exists | Operator::Forall)
                && attributes.contains(&step.attribute)
        })
    }
}
