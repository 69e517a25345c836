//! Says what may run in place of the query as it is written: when, by which rules, and how.

use super::loops::Explainer;
use crate::algebra::{Sum, Work};
use crate::check::{Item, Query};
use crate::loops::{Lowered, Program, Strategy};
use crate::rewrite::{Fact, Rule};

pub fn alternatives(query: &Query, strategy: &Strategy) -> Vec<String> {
    let usual = Explainer { query, program: &strategy.choices[0].program };
    let trees = strategy.choices[1..].iter().map(|choice| {
        let bags: Vec<_> =
            choice.wide_bags.iter().map(|it| format!("{{{}}}", usual.names(it))).collect();
        format!("the bags {}, if the relations' statistics favour them", bags.join(" and "))
    });
    strategy.variants.iter().map(|lowered| variant(&usual, lowered)).chain(trees).collect()
}

fn variant(usual: &Explainer<'_>, lowered: &Lowered) -> String {
    let relation = |&item: &usize| match &usual.query.items[item] {
        Item::Atom(atom) => atom.name.clone(),
        _ => String::new(),
    };
    let facts = lowered.variant.facts.iter().filter_map(|fact| match fact {
        Fact::Sets(_, true) => Some("the relations are sets".to_owned()),
        Fact::Sets(_, false) => Some("some relation is annotated".to_owned()),
        Fact::Large => Some("the input is large".to_owned()),
        Fact::Symmetric(item) => Some(format!("{} is symmetric", relation(item))),
        Fact::NoSelfLoops(item) => Some(format!("{} has no self loops", relation(item))),
        Fact::Complete(_) => Some("all matrices are dense".to_owned()),
        Fact::Skewed(core) => Some(format!("the degrees of {} are skewed", usual.names(core))),
        Fact::SumReadsAll | Fact::SameCodes(..) | Fact::SameRows(_) => None,
    });
    let mut stages = lowered.programs.iter().flatten().flat_map(|program| &program.stages);
    let twins = stages.any(|stage| stage.twin.is_some()).then_some(Rule::Twins);
    let rules: Vec<_> =
        lowered.variant.rules.iter().copied().chain(twins).map(Rule::name).collect();
    let mut text =
        format!("if {}\n  rules: {}\n", facts.collect::<Vec<_>>().join(" and "), rules.join(", "));
    for (id, (node, program)) in
        lowered.variant.graph.nodes.iter().zip(&lowered.programs).enumerate()
    {
        let explainer = |program| Explainer { query: usual.query, program };
        let what = match (&node.work, program) {
            (Work::Add(sum), _) => added(sum),
            (Work::Renumber { vector, .. }, _) => format!("n{vector} by rank"),
            (Work::Ranked { .. }, Some(program)) => {
                format!("with keys ranked by degree{}", credited(&explainer(program), program))
            }
            _ => "a join".to_owned(),
        };
        let rare = match (lowered.needs_loops[id], node.stand_in) {
            (false, _) => String::new(),
            (true, None) => ", only if there are self loops".to_owned(),
            (true, Some(other)) => format!(", or n{other} if there are no self loops"),
        };
        text += &format!("  n{id}: {what}{rare}\n");
        text.extend(program.as_ref().map(|program| explainer(program).loops(2)));
    }
    text.trim_end().to_owned()
}

fn credited(explainer: &Explainer<'_>, program: &Program) -> String {
    let credits = program.credits.iter().map(|(credit, _)| match credit.times {
        1 => format!("({})", explainer.names(&credit.key)),
        times => format!("{times} × ({})", explainer.names(&credit.key)),
    });
    let credits = credits.collect::<Vec<_>>().join(" + ");
    if credits.is_empty() { credits } else { format!(", credited to {credits}") }
}

fn added(sum: &Sum) -> String {
    let mut text = String::new();
    for term in &sum.terms {
        let sign = match (text.is_empty(), term.coefficient < 0) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        text += &match term.coefficient.abs() {
            1 => format!("{sign}n{}", term.node),
            times => format!("{sign}{times} × n{}", term.node),
        };
    }
    if sum.divisor == 1 { text } else { format!("({text}) / {}", sum.divisor) }
}
