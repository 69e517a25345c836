//! Emits the gradient by each relation, which is the sum of the derivatives by its atoms.
//!
//! An atom of a union, or with a default or a computed term, may have become part of a weight that
//! looks its row up. The derivative by that weight then goes to the rows that it looked up.

use crate::algebra::Factor;
use crate::check::{Argument, Atom, Computed, Gradient, Item, Query, Term};
use crate::derive::names as outer;
use crate::emit::arrays;
use crate::emit::derived::opening;
use crate::emit::inputs::{column, function_at};
use crate::emit::names::{self, at, blamed, local};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

pub struct Gradients<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
}

fn sum(gradient: &Gradient) -> Ident {
    local(format_args!("gradient{}", gradient.sources[0]))
}

fn place(gradient: &Gradient) -> String {
    format!("the gradient by `{}`", gradient.field)
}

impl<'a> Gradients<'a> {
    pub fn new(runtime: &'a TokenStream, query: &'a Query) -> Self {
        Self { runtime, query }
    }

    fn all(&self) -> impl Iterator<Item = &'a Gradient> {
        self.query.options.backward.gradients.iter()
    }

    /// The names of the relation's rows and of its columns, where some item has opened it.
    fn opened(&self, gradient: &Gradient) -> (Ident, Vec<Ident>) {
        let opened = self.query.items.iter().enumerate().find_map(|(index, item)| match item {
            Item::Atom(atom) if gradient.has(atom) => {
                let columns = (0..atom.terms.len()).map(|place| column(index, place));
                Some((names::stored(index), columns.collect()))
            }
            Item::Weight(Computed { lookup: Some((form, members)), .. }) => {
                let member = members.iter().position(|atom| gradient.has(atom))?;
                let places = 0..members[member].terms.len();
                let columns = places.map(|place| outer::column(*form, member, place));
                Some((opening::stored(*form, member), columns.collect()))
            }
            _ => None,
        });
        opened.expect("the query multiplies by the relation")
    }

    /// Statements that start each gradient as zeros.
    pub(super) fn start(&self) -> TokenStream {
        let (runtime, semiring, budget) = (self.runtime, local("semiring"), local("budget"));
        let start = |gradient: &Gradient| {
            let (span, name, place) = (gradient.field.span(), sum(gradient), place(gradient));
            let stored = blamed(self.opened(gradient).0, span);
            let check = function_at("require_gradient", span);
            let stored = quote_spanned!(at(span)=> #check(#stored));
            quote!(let mut #name = #runtime::locate(#runtime::Gradient::new(#semiring, #budget, #stored), #place)?;)
        };
        self.all().map(start).collect()
    }

    /// Statements that add the derivative by one item. `rows` is a reference to it, and `levels`
    /// has the level of its trie for each of the item's distinct attributes.
    pub fn add(&self, item: usize, rows: &TokenStream, levels: &[usize]) -> TokenStream {
        let mut code = TokenStream::new();
        for gradient in self.all() {
            let calls = match &self.query.items[item] {
                Item::Atom(atom) if gradient.has(atom) => {
                    let origins = self.origins(item, levels);
                    vec![quote!(add(#rows, &[#(#origins),*]))]
                }
                Item::Weight(weight @ Computed { lookup: Some((form, members)), .. }) => {
                    let own = members.iter().enumerate().filter(|(_, atom)| gradient.has(atom));
                    let finders = own.map(|member| self.row_of(weight, levels, *form, member));
                    finders.map(|finder| quote!(add_at(#rows, #finder))).collect()
                }
                _ => continue,
            };
            let (runtime, name, place) = (self.runtime, sum(gradient), place(gradient));
            code.extend(quote!(#(#runtime::locate(#name.#calls, #place)?;)*));
        }
        code
    }

    /// An `Origin` for each column of a plain atom.
    fn origins(&self, item: usize, levels: &[usize]) -> Vec<TokenStream> {
        let (runtime, atom) = (self.runtime, Factor::of_item(item, &self.query.items[item]));
        let attributes = atom.distinct_attributes();
        let origin = |(place, term)| {
            let Some(number) = attributes.iter().position(|&other| Some(other) == term) else {
                let code = names::constant(item, place);
                return quote!(#runtime::Origin::Constant(#code));
            };
            let (level, attribute) = (levels[number], names::attribute(attributes[number]));
            let own = column(item, place);
            quote!(#runtime::Origin::Level(#level, &#runtime::Link(#attribute, #own)))
        };
        atom.terms().into_iter().enumerate().map(origin).collect()
    }

    /// A closure from a key of the derivative to the codes that one atom of `weight` looks up.
    fn row_of(
        &self,
        weight: &Computed,
        levels: &[usize],
        form: usize,
        (member, atom): (usize, &Atom<Argument>),
    ) -> TokenStream {
        let (runtime, key) = (self.runtime, local("key"));
        let values = weight.attributes.iter().zip(levels).map(|((attribute, name), level)| {
            let column = names::attribute(*attribute);
            quote!(let #name = #runtime::value(#column, #key[#level]);)
        });
        let codes = atom.terms.iter().enumerate().map(|(column, term)| match term {
            Argument::Plain(Term::Attribute(attribute, _)) => {
                let (own, value) = (outer::column(form, member, column), outer::value(*attribute));
                quote!(#runtime::constant(#own, &#value))
            }
            Argument::Computed(code) => code.expression.to_token_stream(),
            _ => opening::constant(form, member, column).into_token_stream(),
        });
        quote!(|#key: &[#runtime::Code]| { #(#values)* [#(#codes),*] })
    }

    /// The value of each gradient's field.
    pub(super) fn values(&self) -> impl Iterator<Item = TokenStream> {
        self.all().map(|gradient| {
            let (name, (_, columns)) = (sum(gradient), self.opened(gradient));
            let (runtime, arity) = (self.runtime, columns.len());
            let atom = arrays::atom(gradient.sources[0], arity);
            quote!(#runtime::arrays::gradient::<#arity, _, _>(#atom, #name.finish((#(#columns,)*))))
        })
    }
}
