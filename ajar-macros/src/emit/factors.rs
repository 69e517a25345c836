//! Emits the tests and the product of the factors that a loop completes.

use super::routine::{Parameter, Routine};
use crate::check::Comparator;
use crate::loops::{FactorId, Sink, Source, StageId};
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Routine<'_> {
    /// Applies the filters and negated atoms among `factors`. Those of `absences` have their probes.
    pub fn tests(
        &mut self,
        factors: &[FactorId],
        absences: &[FactorId],
        skip: &TokenStream,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for &id in factors {
            let (factor, program) = (&self.program.factors[id], self.program);
            let Source::Test(edge) = factor.source else { continue };
            let origin = &program.contraction.factors[edge];
            let fails = match (origin.atom(), origin.item()) {
                (Some(_), _) if absences.contains(&id) => {
                    let (probe, last) = (self.of_factor("probe", id, 0), self.term_codes(id).pop());
                    quote!(#probe.find(#last).is_some())
                }
                (Some(_), _) => {
                    let (terms, trie) = (self.term_codes(id), self.trie(id));
                    quote!(#trie.contains(&[#(#terms),*]))
                }
                (None, Some(_)) => {
                    let holds = self.apply(id, quote!(bool));
                    let limits = program.contraction.limited.iter().any(|it| it.edge == edge);
                    let limiter = limits.then(|| self.limiter(id)).into_iter();
                    quote!(#(!#limiter.is_exact &&)* !#holds)
                }
                (None, None) => {
                    let codes = self.codes(factor.stage, &origin.attributes);
                    quote!(#(#codes)==*)
                }
            };
            code.extend(quote!(if #fails { #skip }));
        }
        code
    }

    /// The code in each column of an atom.
    fn term_codes(&mut self, factor: FactorId) -> Vec<Ident> {
        let origin = self.program.origin(factor).expect("an atom is a factor's");
        let code = |(column, term)| match term {
            Some(attribute) => {
                self.codes(self.program.factors[factor].stage, &[attribute]).remove(0)
            }
            None => self.constant(origin.item().expect("a constant is an item's"), column),
        };
        origin.terms().into_iter().enumerate().map(code).collect()
    }

    /// Gets ready for so many `lookups` of a negated atom's last column.
    pub fn prepare_absence(&mut self, factor: FactorId, lookups: &TokenStream) -> TokenStream {
        let (probe, hoisted) = (self.of_factor("probe", factor, 0), self.hoisted(factor, 0));
        let (mut above, trie) = (self.term_codes(factor), self.trie(factor));
        above.pop();
        quote!(let #probe = #hoisted.probe_any(#trie.below(&[#(#above),*]), #lookups)?;)
    }

    /// Calls the closure of a filter, a weight or a `!=`.
    fn apply(&mut self, factor: FactorId, output: TokenStream) -> TokenStream {
        let origin = self.program.origin(factor).expect("a closure is a factor's");
        let codes = self.codes(self.program.factors[factor].stage, &origin.attributes);
        let (count, item) = (codes.len(), origin.item().expect("a closure is an item's"));
        let closure = self.closure(Parameter::Closure(item), quote!(([u32; #count]) -> #output));
        quote!(#closure([#(#codes),*]))
    }

    /// The calls that narrow the row of the loop at `depth` to the keys that its filters allow.
    pub fn limits(&mut self, stage: StageId, depth: usize) -> TokenStream {
        let (program, mut calls) = (self.program, TokenStream::new());
        for (factor, limited) in program.limits(stage, depth) {
            let origin = &program.contraction.factors[limited.edge];
            let others = Vec::from_iter(
                origin.attributes.iter().copied().filter(|&at| at != limited.target),
            );
            let (codes, count) = (self.codes(stage, &others), others.len());
            let signature = quote!((&mut derived::Window<'_>, [u32; #count]));
            let limit = self
                .closure(Parameter::Limits(origin.item().expect("a filter is an item")), signature);
            let limiter = self.limiter(factor);
            calls.extend(quote!(.limited(&mut #limiter, |window| #limit(window, [#(#codes),*]))));
        }
        calls
    }

    fn limiter(&mut self, filter: FactorId) -> Ident {
        let name = self.of_factor("limiter", filter, 0);
        self.set_up(name, |name| quote!(let mut #name = derived::Limiter::default();))
    }

    /// The codes of `attribute` that a comparison allows, or for `!=` those that it leaves out.
    pub fn range(&mut self, stage: StageId, factor: FactorId, attribute: Attribute) -> TokenStream {
        let origin = self.program.origin(factor).expect("a comparison is a factor's");
        let other = origin.attributes[usize::from(origin.attributes[0] == attribute)];
        let code = self.codes(stage, &[other]).remove(0);
        let equal = match origin.item() {
            None => quote!((#code..#code + 1)),
            Some(_) => {
                let closure =
                    self.closure(Parameter::Equal(factor, attribute), quote!((u32) -> Range<u32>));
                quote!(#closure(#code))
            }
        };
        match origin.bound_on(attribute) {
            None | Some(Comparator::Equal | Comparator::NotEqual) => equal,
            Some(Comparator::Less) => quote!(0..#equal.start),
            Some(Comparator::LessOrEqual) => quote!(0..#equal.end),
            Some(Comparator::GreaterOrEqual) => quote!(#equal.start..!0),
            Some(Comparator::Greater) => quote!(#equal.end..!0),
        }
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
                    (Source::Weight(_), _) => {
                        let weight = self.apply(id, quote!(Result<K, Fault>));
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
