//! Emits a `Plan`: the planner's findings and the loop program, as static data.

mod bags;

use crate::check::{Item, Query, operator_name};
use crate::lower::{Access, FactorId, Program, Role, Sink, Source, StageId};
use crate::planning::{Planned, item_text};
use crate::strategy::Strategy;
use crate::syntax::tokens::name;
use ajar_plan::{Attribute, Fraction};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use std::fmt::Write;

struct Explainer<'a> {
    query: &'a Query,
    program: &'a Program,
}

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
    let alternatives = [explainer.alternatives(strategy), notes.to_vec()].concat();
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
    let (plan, mut loops) = (&planned.plan, String::new());
    program.routines.iter().for_each(|&routine| explainer.stage(routine, 1, &mut loops));
    for scale in program.scales() {
        let _ = writeln!(loops, "  m{} ×= {}", program.answer(), explainer.factor(scale));
    }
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

impl Explainer<'_> {
    fn name(&self, attribute: Attribute) -> String {
        name(&self.query.attributes[attribute])
    }

    fn names(&self, attributes: &[Attribute]) -> String {
        attributes.iter().map(|&attribute| self.name(attribute)).collect::<Vec<_>>().join(", ")
    }

    fn alternatives(&self, strategy: &Strategy) -> Vec<String> {
        let others = strategy.choices[1..].iter().map(|choice| {
            let bags: Vec<_> =
                choice.wide_bags.iter().map(|bag| format!("{{{}}}", self.names(bag))).collect();
            format!("the bags {}, if the relations' statistics favour them", bags.join(" and "))
        });
        let split = strategy.split.iter().map(|split| {
            format!(
                "on skewed data, a plan for the heavy values of each of {}, and one for the rest",
                self.names(&split.core)
            )
        });
        others.chain(split).collect()
    }

    fn trie(&self, factor: FactorId) -> String {
        match &self.program.factors[factor].source {
            Source::Atom { item, order, .. } if !order.is_sorted() => {
                let columns: Vec<_> = order.iter().map(|column| (column + 1).to_string()).collect();
                format!("{} by columns {}", item_text(self.query, *item), columns.join(", "))
            }
            _ => self.factor(factor),
        }
    }

    fn factor(&self, factor: FactorId) -> String {
        match self.program.factors[factor].source {
            Source::Message(stage) => self.message(stage),
            Source::Atom { item, .. }
            | Source::Test(item)
            | Source::Bounds(item)
            | Source::Weight(item) => item_text(self.query, item),
        }
    }

    fn message(&self, id: StageId) -> String {
        let stage = &self.program.stages[id];
        let name = if stage.role == Role::Result { "result".into() } else { format!("m{id}") };
        if stage.key.is_empty() { name } else { format!("{name}({})", self.names(&stage.key)) }
    }

    fn stage(&self, id: StageId, mut indent: usize, text: &mut String) {
        let stage = &self.program.stages[id];
        let line = |indent: usize, text: &mut String, line: String| {
            let _ = writeln!(text, "{}{line}", "  ".repeat(indent));
        };
        let what = match stage.role {
            Role::Aggregate(attribute, operator) => {
                format!(
                    "{} {} of ",
                    operator_name(operator, &self.query.custom_operators),
                    self.name(attribute)
                )
            }
            _ => String::new(),
        };
        let multiplied = stage
            .factors
            .iter()
            .filter(|&&factor| self.program.factors[factor].multiplied || stage.is_quantifier());
        let product: Vec<_> = multiplied
            .map(|&factor| {
                let powers = self.program.factors[factor]
                    .powers
                    .iter()
                    .map(|&at| format!("^|{}|", self.name(at)));
                self.factor(factor) + &powers.collect::<String>()
            })
            .collect();
        let product = if product.is_empty() { "1".into() } else { product.join(" × ") };
        let sink = match stage.sink {
            Sink::Scalar | Sink::Stream => "",
            Sink::Accumulate | Sink::Cells => ", in an array",
            Sink::Pile => ", by sorting",
        };
        let twin = stage
            .twin
            .map_or(String::new(), |twin| format!(", or m{twin} if their tries are the same"));
        line(indent, text, format!("{} = {what}{product}{sink}{twin}", self.message(id)));
        for (&attribute, body) in stage.stack[stage.depth..].iter().zip(&stage.loops) {
            let members = body.members.iter().map(|member| {
                let how = match member.access {
                    Access::Walk => "",
                    Access::Index | Access::Cell => " [indexed]",
                    Access::Marks => " [marked]",
                    Access::Gallop => " [galloping]",
                    Access::Search => " [searched]",
                };
                self.factor(member.factor) + how
            });
            let tests =
                body.ready.iter().filter_map(|&factor| match self.program.factors[factor].source {
                    Source::Test(item) | Source::Bounds(item) => {
                        let word = if matches!(self.query.items[item], Item::Atom(_)) {
                            "if "
                        } else {
                            ""
                        };
                        Some(format!(", {word}{}", self.factor(factor)))
                    }
                    _ => None,
                });
            indent += 1;
            let members = members.collect::<Vec<_>>().join(" ∩ ");
            line(
                indent,
                text,
                format!("for {} in {members}{}", self.name(attribute), tests.collect::<String>()),
            );
            body.hosted.iter().for_each(|&hosted| self.stage(hosted, indent + 1, text));
        }
    }
}
