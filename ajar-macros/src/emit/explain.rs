//! Emits a `Plan`: the planner's findings and the loop program, as static data.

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
    let bags = explainer.bags();
    let bags = bags.iter().map(|(stages, parent)| {
        let largest = &program.stages[stages[stages.len() - 1]];
        let order = explainer.joined(stages[stages.len() - 1]).iter().map(|&at| explainer.name(at));
        let cover = largest
            .cover
            .weights
            .iter()
            .map(|(edge, weight)| format!("{weight} × {}", item_text(query, *edge)));
        let factors = stages.iter().flat_map(|&stage| &program.stages[stage].factors);
        let tries = factors
            .filter(|&&factor| matches!(program.factors[factor].source, Source::Atom { .. }));
        let tries = tries.map(|&factor| explainer.trie(factor));
        let width = fraction(largest.cover.width);
        let parent =
            parent.map_or(quote!(#runtime::None), |parent| quote!(#runtime::Some(#parent)));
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

    /// The loops of a stage that form a bag. The rest of the result's only list what is known to join.
    fn joined(&self, stage: StageId) -> &[Attribute] {
        let stack = &self.program.stages[stage].stack;
        if stage == 0 { &stack[..self.program.joined_outputs] } else { stack }
    }

    /// The maximal bags: each a chain of stages whose last holds the others, with its parent.
    fn bags(&self) -> Vec<(Vec<StageId>, Option<usize>)> {
        let mut bags: Vec<(Vec<StageId>, Option<usize>)> = Vec::new();
        let mut homes: Vec<usize> = Vec::new();
        for (id, stage) in self.program.stages.iter().enumerate() {
            let above = stage.parent.map(|parent| homes[parent]);
            let extends = above.filter(|&bag| {
                let last = bags[bag].0[bags[bag].0.len() - 1];
                self.joined(last).iter().all(|at| stage.stack.contains(at))
            });
            homes.push(extends.unwrap_or(bags.len()));
            match extends {
                Some(bag) => bags[bag].0.push(id),
                None => bags.push((vec![id], above)),
            }
        }
        bags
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
