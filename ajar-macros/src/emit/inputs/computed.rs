//! Turns filters, weights and comparisons into closures over codes, which the loops can call.

use super::{Binder, function_at};
use crate::check::{Comparator, Computed, Item, Limits};
use crate::emit::names::{self, at, blamed, local};
use ajar_plan::Attribute;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

impl Binder<'_> {
    pub(super) fn compute(&mut self, index: usize, item: &Item) {
        let (span, runtime, codes) = (item.span(), self.runtime, local("codes"));
        let value = match item {
            Item::Atom(_) | Item::Domain { .. } => return,
            Item::Filter(computed) => {
                self.limits(index, computed);
                self.closure(computed, |condition| quote!(#runtime::holds(#condition)))
            }
            Item::Weight(computed) => {
                let (semiring, needs) = (local("semiring"), local("needs"));
                self.closure(computed, |weight| quote!(#runtime::admit(#semiring, #weight, #needs)))
            }
            Item::Comparison(comparison) => {
                let [left, right] = [comparison.left, comparison.right]
                    .map(|attribute| blamed(names::attribute(attribute), span));
                if comparison.relation == Comparator::NotEqual {
                    let differ = function_at("differ", span);
                    quote_spanned!(at(span)=> |#codes| #differ(#left, #right, #codes))
                } else {
                    let same_type = function_at("same_type", span);
                    quote_spanned!(at(span)=> [#left, #same_type(#left, #right)])
                }
            }
        };
        let input = names::input(index);
        self.statements.extend(quote!(let #input = #value;));
    }

    /// A closure from the codes of the attributes that `computed` mentions. `run` gets the
    /// expression as a closure of its own, which its `return` ends, and gives it its type.
    fn closure(
        &self,
        computed: &Computed,
        run: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (runtime, codes, given) = (self.runtime, local("codes"), computed.mentioned());
        let (mut value, count) = (Self::on_codes(computed, &given), given.len());
        if !computed.guards.is_empty() {
            let guards = computed.guards.iter().map(|guard| Self::on_codes(guard, &given));
            value = quote!(|| #runtime::derived::guarded(#(#runtime::holds(#guards))&&*, #value));
        }
        let result = run(value);
        let (decoders, names) = self.decoders(&given);
        quote!(#runtime::decoding(#decoders, |#names, #codes: [#runtime::Code; #count]| #result))
    }

    /// A tuple of the attributes' decoders, and a pattern that gives them the names of their columns.
    fn decoders(&self, attributes: &[Attribute]) -> (TokenStream, TokenStream) {
        let (runtime, columns) = (self.runtime, attributes.iter().copied().map(names::attribute));
        let names = columns.clone();
        (quote!((#(#runtime::Decoder::of(#columns),)*)), quote!((#(#names,)*)))
    }

    /// The expression as a closure without arguments, where `codes` are those of `given`.
    fn on_codes(computed: &Computed, given: &[Attribute]) -> TokenStream {
        let (codes, expression) = (local("codes"), &computed.expression);
        let bindings = computed.attributes.iter().map(|(attribute, name)| {
            let (column, place) =
                (names::attribute(*attribute), given.iter().position(|at| at == attribute));
            binding(name, &quote!(#column.value(#codes[#place])))
        });
        quote!(|| { #(#bindings)* #expression })
    }

    /// Declares the closure that narrows a loop, from the codes of a filter's other attributes.
    fn limits(&mut self, index: usize, filter: &Computed) {
        let Some(Limits { target, sides, is_whole }) = &filter.limits else { return };
        let (runtime, codes, window) = (self.runtime, local("codes"), local("window"));
        let given = Vec::from_iter(filter.mentioned().into_iter().filter(|at| at != target));
        let calls = sides.iter().map(|(comparator, side)| {
            let comparator = Ident::new(&format!("{comparator:?}"), Span::call_site());
            let (column, limit) = (names::attribute(*target), Self::on_codes(side, &given));
            quote!(#window.limit(#column, #runtime::derived::Comparator::#comparator, #limit);)
        });
        let (name, count) = (names::limits(index), given.len());
        let (decoders, names) = self.decoders(&[&given[..], &[*target]].concat());
        let closure = quote! {
            #runtime::derived::limiting::<#is_whole, _, #count>(#decoders, |#names, #window, #codes: [#runtime::Code; #count]| { #(#calls)* })
        };
        self.statements.extend(quote!(let #name = #closure;));
    }
}

/// Gives one of the caller's names a value.
pub fn binding(name: &Ident, value: &TokenStream) -> TokenStream {
    // The function hides any constant of this name, which `let` would take for a pattern.
    quote! {
        #[allow(non_snake_case, dead_code)]
        fn #name() {}
        #[allow(non_snake_case, unused_variables)]
        let #name = #value;
    }
}
