//! Emits a `Plan`: the planner's findings and the loop program, as static data.

mod bags;
mod loops;
mod variants;

use super::Description;
use crate::check::Query;
use crate::loops::Strategy;
use crate::planning::{Planned, as_written, item_text};
use crate::syntax::tokens::name;
use ajar_plan::Fraction;
use loops::Explainer;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// `notes` say, a line each, what may run instead of the strategy's programs. `derived` describes
/// what comes before them, if `query` is the rest of a larger one.
pub fn explain(
    runtime: &TokenStream,
    query: &Query,
    planned: &Planned,
    strategy: &Strategy,
    notes: &[String],
    derived: Option<&Description<'_>>,
) -> TokenStream {
    let program = &strategy.choices[0].program;
    let explainer = Explainer { query, program };
    let mut alternatives = [variants::alternatives(query, strategy), notes.to_vec()].concat();
    alternatives.splice(..0, derived.and_then(|it| it.alternative.clone()));
    let fraction = |fraction: Fraction| {
        let (numerator, denominator) = (fraction.numerator(), fraction.denominator());
        quote!(#runtime::width(#numerator, #denominator))
    };
    let bags = bags::of(program, &planned.hypergraph).into_iter().map(|bag| {
        let order = bag.attributes.iter().map(|&at| explainer.name(at));
        let cover = (bag.cover.weights.iter())
            .map(|(edge, weight)| format!("{weight} × {}", item_text(query, *edge)));
        let tries = bag.atoms.iter().map(|&factor| explainer.trie(factor));
        let width = fraction(bag.cover.width);
        let parent =
            bag.parent.map_or(quote!(#runtime::None), |parent| quote!(#runtime::Some(#parent)));
        quote!(#runtime::bag(&[#(#order),*], #width, #parent, &[#(#cover),*], &[#(#tries),*]))
    });
    let earlier = derived.iter().flat_map(|it| &it.bags).map(|(attributes, width, cover)| {
        let width = fraction(*width);
        quote!(#runtime::bag(&[#(#attributes),*], #width, #runtime::Some(0), &[#(#cover),*], &[]))
    });
    let bags = bags.chain(earlier);
    let written = derived.map_or(query, |it| it.written);
    let count = written.attributes.len();
    let mut precedence = vec![0; (count * count).div_ceil(8)];
    for (outer, inner) in ajar_plan::precedence(&as_written(written)).pairs() {
        precedence[(outer * count + inner) / 8] |= 1 << ((outer * count + inner) % 8);
    }
    let (precedence, attributes) =
        (Literal::byte_string(&precedence), written.attributes.iter().map(name));
    let loops = derived.map_or(String::new(), |it| it.lines.clone()) + &explainer.loops(1);
    let own = (planned.plan.width, planned.plan.lower_bound);
    let (width, lower_bound) = derived.map_or(own, |it| (it.width, it.lower_bound));
    let (optimal, width, lower_bound) =
        (width == lower_bound, fraction(width), fraction(lower_bound));
    quote! {
        #runtime::plan(#runtime::PlanParts {
            attributes: &[#(#attributes),*],
            precedence: #precedence,
            width: #width,
            lower_bound: #lower_bound,
            optimal: #optimal,
            bags: const { &[#(#bags),*] },
            loops: #loops,
            alternatives: &[#(#alternatives),*],
        })
    }
}
