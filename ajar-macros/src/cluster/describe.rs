//! Steps in words, for `Plan` and for errors.

use super::motifs::Rewritten;
use super::part::Part;
use super::prepare::Tables;
use super::rounds::Plan;
use super::step::{Input, Role, Source, Step, Work};
use crate::check::{Item, Query, operator_name};
use crate::errors::listed;
use crate::planning::item_text;
use crate::sorting::Arrange;
use crate::syntax::tokens::name;
use ajar_plan::{Attribute, Fraction};
use proc_macro2::TokenStream;
use quote::quote;

pub fn explanation(
    part: &Part,
    tables: &Tables<'_>,
    plan: &Plan,
    rewritten: &[Rewritten],
) -> TokenStream {
    let (runtime, prepared, alternatives) =
        (tables.runtime, &tables.notes, rewritten.iter().map(|it| &it.text));
    let fraction = |fraction: Fraction| {
        let (numerator, denominator) = (fraction.numerator(), fraction.denominator());
        quote!((#numerator, #denominator))
    };
    let original = plan.original.map_or(quote!(#runtime::None), |(rounds, width)| {
        let width = fraction(width);
        quote!(#runtime::Some((#rounds, #width)))
    });
    let (width, rounds) = (fraction(plan.width), rounds(part, plan));
    quote!(#runtime::plan(#width, &[#(&[#(#rounds),*]),*], #original, [&[#(#prepared),*], &[#(#alternatives),*]]))
}

/// For each round, a line for each of its steps.
pub fn rounds(part: &Part, plan: &Plan) -> Vec<Vec<String>> {
    let (query, mut rounds) = (&part.query, vec![Vec::new(); plan.rounds()]);
    for (id, step) in plan.steps.iter().enumerate() {
        let target = if id + 1 == plan.steps.len() { "result".into() } else { format!("m{id}") };
        let shown = |operator| operator_name(operator, &query.custom_operators);
        let ordering = match &step.work {
            Work::Join => String::new(),
            Work::Add(operator, own) => format!("{} {} : ", shown(*operator), names(query, own)),
            Work::Tally(operator, own) => {
                format!("{} {} in part : ", shown(*operator), names(query, &[*own]))
            }
            Work::Complete(operator, own) => {
                format!("{} {} in full : ", shown(*operator), names(query, &[*own]))
            }
        };
        let inputs = step.inputs.iter().map(|input| input_text(query, input));
        let forms = step.forms.iter().map(|&form| query.forms[form].text(query));
        let computed = step.computed.iter().map(|factor| item_text(query, factor.index));
        let items = inputs.chain(forms).chain(computed).collect::<Vec<_>>().join(", ");
        let routing = match step.axes.as_deref() {
            None => "on every worker".into(),
            Some([]) => "on one worker".into(),
            Some(axes) => format!("by {}", names(query, axes)),
        };
        let columns = names(query, &step.columns);
        rounds[step.round].push(format!("{target}({columns}) = {ordering}{items}  [{routing}]"));
    }
    rounds
}

fn names(query: &Query, attributes: &[Attribute]) -> String {
    attributes.iter().map(|&at| name(&query.attributes[at])).collect::<Vec<_>>().join(", ")
}

fn input_text(query: &Query, input: &Input) -> String {
    let columns = names(query, &input.columns);
    let whole = match input.source {
        Source::Item(item) => item_text(query, item),
        Source::Step(step) => format!("m{step}({columns})"),
        Source::Unit => "1".into(),
    };
    match (&input.role, input.source) {
        (Role::Factor(powers), _) => {
            powers.iter().fold(whole, |text, &at| format!("{text}^|{}|", names(query, &[at])))
        }
        (Role::Filter, Source::Item(item)) if matches!(query.items[item], Item::Atom(_)) => {
            format!("keys ({columns}) of {whole}")
        }
        (Role::Filter, Source::Step(_)) => format!("keys of {whole}"),
        _ => whole,
    }
}

/// How an error names a step.
pub fn place(query: &Query, step: &Step) -> String {
    let items = step.inputs.iter().filter_map(|input| match (input.source, &input.role) {
        (Source::Item(item), Role::Factor(_)) => Some(item),
        _ => None,
    });
    let items = items.chain(step.computed.iter().map(|factor| factor.index));
    let mut relations: Vec<_> = items
        .filter_map(|item| match &query.items[item] {
            Item::Atom(atom) => Some(atom.name.as_str()),
            Item::Weight(_) => Some("weight"),
            _ => None,
        })
        .collect();
    relations.arrange();
    relations.dedup();
    let mut bag = step.axes.clone().unwrap_or_default();
    if let Work::Complete(_, own) = step.work {
        bag.push(own);
    }
    let over =
        if relations.is_empty() { String::new() } else { format!(" over {}", listed(relations)) };
    format!("the bag {{{}}}{over}", names(query, &bag))
}
