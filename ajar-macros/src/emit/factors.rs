//! Emits the tests and the product of the factors that a loop completes.

use super::routine::{Parameter, Routine};
use crate::check::{Item, Term};
use crate::lower::{FactorId, Sink, Source, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl Routine<'_> {
    /// Applies the filters and negated atoms among `factors`.
    pub fn tests(&mut self, factors: &[FactorId], skip: &TokenStream) -> TokenStream {
        let mut code = TokenStream::new();
        for &id in factors {
            let factor = &self.program.factors[id];
            let Source::Test(index) = factor.source else { continue };
            let fails = if let Item::Atom(atom) = &self.query.items[index] {
                let terms = atom.terms.iter().enumerate().map(|(column, term)| match term {
                    Term::Attribute(attribute, _) => {
                        self.codes(factor.stage, &[*attribute]).remove(0)
                    }
                    Term::Value(_) => self.constant(index, column),
                });
                let (terms, trie) = (terms.collect::<Vec<_>>(), self.trie(id));
                quote!(#trie.contains(&[#(#terms),*]))
            } else {
                let holds = self.apply(id, index, quote!(bool));
                quote!(!#holds)
            };
            code.extend(quote!(if #fails { #skip }));
        }
        code
    }

    /// Calls the closure of a filter or weight.
    fn apply(&mut self, factor: FactorId, item: usize, output: TokenStream) -> TokenStream {
        let codes =
            self.codes(self.program.factors[factor].stage, &self.query.items[item].attributes());
        let count = codes.len();
        let closure = self.closure(Parameter::Closure(item), quote!(([u32; #count]) -> #output));
        quote!(#closure([#(#codes),*]))
    }

    /// Multiplies the annotations of `factors` into the stage's running product.
    pub fn multiply(&mut self, stage: StageId, factors: &[FactorId]) -> TokenStream {
        let (program, product) = (self.program, self.of_stage("product", stage));
        let mut steps = TokenStream::new();
        for &id in factors.iter().filter(|&&id| program.factors[id].multiplied) {
            let factor = &program.factors[id];
            let step =
                match (&factor.source, program.message(id).map(|child| program.stages[child].sink))
                {
                    (Source::Weight(item), _) => {
                        let weight = self.apply(id, *item, quote!(Result<K, Fault>));
                        quote!(.times(#weight?)?)
                    }
                    (Source::Message(child), Some(Sink::Scalar)) => {
                        let message = self.of_stage("message", *child);
                        quote!(.times(#message.clone())?)
                    }
                    (Source::Message(child), Some(Sink::Cells)) => {
                        let (message, counting) =
                            (self.of_stage("message", *child), self.counting(*child));
                        let key = self.codes(stage, &factor.levels);
                        quote!(.times(#message.get(#(#key)*, #counting)?)?)
                    }
                    _ => {
                        let (values, position) =
                            (self.values(id).0, self.of_factor("position", id, 0));
                        quote!(.times_row(#values, #position)?)
                    }
                };
            let sizes = factor
                .powers
                .iter()
                .map(|&at| self.plain(Parameter::DomainSize(at), "size", quote!(usize)));
            let sizes: Vec<_> = sizes.collect();
            steps.extend(if sizes.is_empty() {
                step
            } else {
                quote!(.times_power(Product::ONE #step, &[#(#sizes),*])?)
            });
        }
        quote!(let #product = #product.clone() #steps;)
    }
}
