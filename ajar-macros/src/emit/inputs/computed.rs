//! Turns filters, weights and comparisons into closures over codes, which the loops can call.

use super::{Binder, function_at};
use crate::check::{Comparator, Computed, Item};
use crate::emit::names::{self, at, blamed, local};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

impl Binder<'_> {
    pub(super) fn compute(&mut self, index: usize, item: &Item) {
        let (span, runtime, codes) = (item.span(), self.runtime, local("codes"));
        let value = match item {
            Item::Atom(_) | Item::Domain { .. } => return,
            Item::Filter(computed) => {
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
        let (runtime, codes, count) = (self.runtime, local("codes"), computed.attributes.len());
        let bindings = computed.attributes.iter().enumerate().map(|(place, (attribute, name))| {
            let column = names::attribute(*attribute);
            // The function hides any constant of this name, which `let` would take for a pattern.
            quote! {
                #[allow(non_snake_case, dead_code)]
                fn #name() {}
                #[allow(non_snake_case, unused_variables)]
                let #name = #runtime::value(#column, #codes[#place]);
            }
        });
        let expression = &computed.expression;
        let result = run(quote!(|| { #(#bindings)* #expression }));
        quote!(|#codes: [#runtime::Code; #count]| #result)
    }
}
