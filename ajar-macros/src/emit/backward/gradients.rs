//! Emits the gradient by each relation, which is the sum of the derivatives by its atoms.

use crate::algebra::Factor;
use crate::check::{Gradient, Query};
use crate::emit::inputs::{column, function_at};
use crate::emit::names::{self, at, blamed, local};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

pub struct Gradients<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
}

fn sum(gradient: &Gradient) -> Ident {
    local(format_args!("gradient{}", gradient.items[0]))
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

    /// Statements that start each gradient as zeros.
    pub(super) fn start(&self) -> TokenStream {
        let (runtime, semiring, budget) = (self.runtime, local("semiring"), local("budget"));
        let start = |gradient: &Gradient| {
            let (span, name, place) = (gradient.field.span(), sum(gradient), place(gradient));
            let stored = blamed(names::stored(gradient.items[0]), span);
            let check = function_at("require_gradient", span);
            let stored = quote_spanned!(at(span)=> #check(#stored));
            quote!(let mut #name = #runtime::locate(#runtime::Gradient::new(#semiring, #budget, #stored), #place)?;)
        };
        self.all().map(start).collect()
    }

    /// A statement that adds the derivative by one atom. `rows` is a reference to it, and `level`
    /// tells which level of its trie holds the `n`th of the atom's distinct attributes.
    pub fn add(
        &self,
        item: usize,
        rows: &TokenStream,
        level: impl Fn(usize) -> usize,
    ) -> TokenStream {
        let (runtime, atom) = (self.runtime, Factor::of_item(item, &self.query.items[item]));
        let attributes = atom.distinct_attributes();
        let origins = atom.terms().into_iter().enumerate().map(|(place, term)| {
            let Some(number) = attributes.iter().position(|&other| Some(other) == term) else {
                let code = names::constant(item, place);
                return quote!(#runtime::Origin::Constant(#code));
            };
            let (level, attribute) = (level(number), names::attribute(attributes[number]));
            let own = column(item, place);
            quote!(#runtime::Origin::Level(#level, &#runtime::Link(#attribute, #own)))
        });
        let gradient = self.all().find(|gradient| gradient.items.contains(&item));
        let gradient = gradient.expect("only the atoms of a gradient get derivatives");
        let (name, place) = (sum(gradient), place(gradient));
        quote!(#runtime::locate(#name.add(#rows, &[#(#origins),*]), #place)?;)
    }

    /// Each gradient's field of the result, with its value.
    pub(super) fn fields(&self) -> impl Iterator<Item = (&'a Ident, TokenStream)> {
        self.all().map(|gradient| {
            let (name, item) = (sum(gradient), gradient.items[0]);
            let columns = (0..self.query.items[item].arity()).map(|place| column(item, place));
            (&gradient.field, quote!(#name.finish((#(#columns,)*))))
        })
    }
}
