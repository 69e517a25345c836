//! Emits a `Plan`: the planner's findings and the loop program, as static data.

mod bags;
mod loops;
mod variants;

use crate::check::Query;
use crate::loops::Strategy;
use crate::planning::{Planned, item_text};
use crate::syntax::tokens::name;
use ajar_plan::Fraction;
use loops::Explainer;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// `notes` say, a line each, what may run instead of the strategy's programs.
pub fn explain(
    runtime: &TokenStream,
    query: &Query,
    planned: &Planned,
    strategy: &Strategy,
    notes: &[String],
) -> TokenStream {
    let program = &strategy.choices[0].program;
    let explainer = Explainer { query, program };
    let alternatives = [variants::alternatives(query, strategy), notes.to_vec()].concat();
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
    let count = query.attributes.len();
    let mut precedence = vec![0; (count * count).div_ceil(8)];
    for (outer, inner) in ajar_plan::precedence(&planned.hypergraph).pairs() {
        precedence[(outer * count + inner) / 8] |= 1 << ((outer * count + inner) % 8);
    }
    let (precedence, attributes) =
        (Literal::byte_string(&precedence), query.attributes.iter().map(name));
    let (plan, loops) = (&planned.plan, explainer.loops(1));
    let (width, lower_bound, optimal) =
        (fraction(plan.width), fraction(plan.lower_bound), plan.width == plan.lower_bound);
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
