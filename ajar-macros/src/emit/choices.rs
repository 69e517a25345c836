//! Emits the choice, from the data, among a strategy's variants and programs.

use super::call::{Caller, Functions, atom_keys};
use super::graph;
use super::names::{self, local};
use crate::algebra::Work;
use crate::check::Query;
use crate::loops::{Lowered, Strategy};
use crate::rewrite::Fact;
use proc_macro2::TokenStream;
use quote::quote;

/// Statements that end in the query's `Result`.
pub fn evaluate(
    runtime: &TokenStream,
    query: &Query,
    strategy: &Strategy,
    functions: &mut Functions,
) -> TokenStream {
    let atoms = atom_keys(runtime, query, |_| true);
    let mut chooser = Chooser { runtime, query, atoms: quote!(&[#(#atoms),*]), functions };
    let mut code = TokenStream::new();
    let shared = |it: &Lowered| {
        Vec::from_iter(it.variant.facts.iter().filter(|fact| is_shared(fact)).cloned())
    };
    for group in strategy.variants.chunk_by(|left, right| shared(left) == shared(right)) {
        let facts: Vec<_> = shared(&group[0]).iter().map(|fact| chooser.test(fact)).collect();
        let variants: TokenStream = group.iter().map(|variant| chooser.variant(variant)).collect();
        code.extend(if facts.is_empty() {
            variants
        } else {
            quote!(if #(#facts)&&* { #variants })
        });
    }
    code.extend(chooser.as_written(strategy));
    code
}

/// Whether all rewritten patterns of a query rely on a fact, so that it is tested once.
fn is_shared(fact: &Fact) -> bool {
    matches!(fact, Fact::SumReadsAll | Fact::Large | Fact::SameCodes(..) | Fact::SameRows(_))
}

struct Chooser<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
    atoms: TokenStream,
    functions: &'a mut Functions,
}

impl Chooser<'_> {
    fn as_written(&mut self, strategy: &Strategy) -> TokenStream {
        let Self { runtime, query, atoms, functions } = self;
        let mut bodies = (strategy.choices.iter())
            .map(|choice| Caller::new(runtime, query, functions).evaluate(&choice.program, true));
        let usual = bodies.next();
        let others: Vec<_> = bodies.collect();
        if others.is_empty() {
            return quote!(#usual);
        }
        let numbers = 1..=others.len();
        let bags = strategy.choices.iter().map(|choice| {
            let bags = choice.wide_bags.iter().map(|bag| quote!(&[#(#bag),*]));
            quote!(&[#(#bags),*])
        });
        quote!(match #runtime::cheapest(#atoms, &[#(#bags),*]) { #(#numbers => { #others })* _ => { #usual } })
    }

    /// A statement that returns the variant's outcome, if its facts hold.
    fn variant(&mut self, lowered: &Lowered) -> TokenStream {
        let (runtime, atoms, outcome) = (self.runtime, &self.atoms, local("outcome"));
        let (mut types, mut tests) = (quote!(#runtime::whatever_the_types), TokenStream::new());
        let mut marker = None;
        for fact in lowered.variant.facts.iter().filter(|fact| !is_shared(fact)) {
            match fact {
                Fact::Sets(items, wanted) => {
                    let inputs = items.iter().map(|&item| names::input(item));
                    marker = Some(quote!(#runtime::Annotations::NONE #(.and(&#inputs))*,));
                    types = quote!(#runtime::if_sets::<#wanted, _, _>);
                }
                Fact::Skewed(core) => {
                    let degrees = local("degrees");
                    tests.extend(quote!(let #degrees = #runtime::Degrees::worth_splitting(#atoms, &[#(#core),*])?;));
                }
                other => {
                    let test = self.test(other);
                    tests.extend(quote!(if !#test { return #runtime::None; }));
                }
            }
        }
        // A message that a piece computes for all keys can overflow where the whole join does not.
        let may_overflow_early = lowered.variant.graph.nodes.iter().any(|node| {
            !node.counts && matches!(&node.work, Work::Contract(join) if join.inputs().count() > 0)
        });
        let body = graph::evaluate(runtime, self.query, lowered, self.functions);
        quote! {
            if let #runtime::Some(#outcome) = #types(#marker || {
                #tests
                #runtime::unless_worth_retrying(#may_overflow_early, || { #body })
            }) {
                return #outcome;
            }
        }
    }

    fn test(&self, fact: &Fact) -> TokenStream {
        let (runtime, atoms, semiring) = (self.runtime, &self.atoms, local("semiring"));
        match fact {
            Fact::SumReadsAll => quote!(#runtime::sum_reads_all(#semiring)),
            Fact::Large => {
                let attributes = (0..self.query.attributes.len()).map(names::attribute);
                quote!(#runtime::is_large(#atoms, &[#(#attributes.extent()),*]))
            }
            Fact::SameCodes(pair, has_one_type) => {
                let [left, right] = pair.map(names::attribute);
                let test =
                    if *has_one_type { quote!(have_same_codes) } else { quote!(are_own_codes) };
                quote!(#runtime::#test(#left, #right))
            }
            Fact::SameRows(items) => {
                let inputs = items.iter().map(|&item| names::input(item));
                let arity = self.query.items[items[0]].arity();
                quote!(#runtime::see_same_rows(&[#(&#inputs),*], #arity))
            }
            Fact::Symmetric(item) => {
                let input = names::input(*item);
                quote!(#runtime::is_symmetric(#semiring, &#input))
            }
            Fact::NoSelfLoops(item) => {
                let input = names::input(*item);
                quote!((!#runtime::has_self_loops(&#input)))
            }
            Fact::Complete(items) => {
                let inputs = items.iter().map(|&item| names::input(item));
                quote!((#(#inputs.is_complete())&&*))
            }
            Fact::Sets(..) | Fact::Skewed(_) => {
                unreachable!("these give a variant more than a yes")
            }
        }
    }
}
