//! Plans a checked query, holds it to `#[order]` and `#[max_width]`, and words the planner's
//! refusals in the query's own names.

use std::collections::BTreeSet;
use std::fmt::Write;

use ajar_plan::{Attribute, Conflict, Counterexample, Edge, Fraction, MAX_BAG, Plan, Settings};
use proc_macro2::Span;
use syn::{Error, Result};

use crate::algebra::Contraction;
use crate::check::{Form, Item, Query, Step, Term, operator_name};
use crate::errors::listed;
use crate::syntax::tokens::{name, text};

#[cfg(test)]
mod mutations;
#[cfg(test)]
mod tests;

pub struct Planned {
    /// Its factor `i`, and the hypergraph's edge `i`, is item `i`.
    pub contraction: Contraction,
    pub hypergraph: ajar_plan::Query,
    pub plan: Plan,
}

/// Finds up to `candidates` trees for `query`.
pub fn plan(query: &Query, candidates: usize) -> Result<Planned> {
    let contraction = Contraction::of(query);
    let hypergraph = contraction.hypergraph(query);
    plan_edges(query, contraction, hypergraph, candidates)
}

/// The same for a contraction and hypergraph of `query` that the caller has adjusted.
pub fn plan_edges(
    query: &Query,
    contraction: Contraction,
    hypergraph: ajar_plan::Query,
    candidates: usize,
) -> Result<Planned> {
    let order = check_order(query, &hypergraph)?;
    let settings =
        Settings { candidates, order, root: contraction.outermost, ..Settings::default() };
    let plan = ajar_plan::plan(&hypergraph, &settings).map_err(|error| refused(query, &error))?;
    check_width(query, plan.width, plan.lower_bound)?;
    Ok(Planned { contraction, hypergraph, plan })
}

/// The hypergraph with an edge for each item, and then one for each form.
pub fn as_written(query: &Query) -> ajar_plan::Query {
    let mut hypergraph = Contraction::of(query).hypergraph(query);
    let edge = |form: &Form| Edge { attributes: form.attributes(), covers: true, rows: None };
    hypergraph.edges.extend(query.forms.iter().map(edge));
    hypergraph
}

/// The attributes of `#[order]`, if the query has one and it gives the same answer.
pub fn check_order(query: &Query, hypergraph: &ajar_plan::Query) -> Result<Option<Vec<Attribute>>> {
    let Some(steps) = &query.options.order else { return Ok(None) };
    let order: Vec<Attribute> = steps.iter().map(|step| step.attribute).collect();
    ajar_plan::check_order(hypergraph, &order)
        .map_err(|conflict| rejected_order(query, steps, &conflict))?;
    Ok(Some(order))
}

pub fn check_width(query: &Query, width: Fraction, lower_bound: Fraction) -> Result<()> {
    let Some((limit, span)) = query.options.max_width.filter(|(limit, _)| width > *limit) else {
        return Ok(());
    };
    let is_hinted = !(query.options.rows.is_empty() && query.options.values.is_empty());
    let prospect = if lower_bound <= limit && is_hinted {
        "it was chosen by the hints, so a narrower plan may exist"
    } else if lower_bound <= limit {
        "the search ran out of steps, so a narrower plan may exist"
    } else if query.options.order.is_some() {
        "no plan in this `#[order]` is narrow enough"
    } else {
        "no plan is narrow enough"
    };
    let message = format!(
        "the plan has width {width}, above the limit of {limit}, and {prospect}: \
         write `#[max_width({width})]`, or change the query; `explain!` shows its bags"
    );
    Err(Error::new(span, message))
}

fn refused(query: &Query, error: &ajar_plan::Error) -> Error {
    let ajar_plan::Error::BagTooLarge(bag) = error else {
        return Error::new(Span::call_site(), format!("this query cannot be planned: {error}"));
    };
    let span = bag.last().map_or_else(Span::call_site, |&last| query.attributes[last].span());
    let message = format!(
        "a plan may join {MAX_BAG} attributes at once, and the best one found joins {} ({}): \
         compute a part of the query in a query of its own",
        bag.len(),
        listed(bag.iter().map(|&attribute| name(&query.attributes[attribute])))
    );
    Error::new(span, message)
}

fn rejected_order(query: &Query, order: &[Step], conflict: &Conflict) -> Error {
    let step = |attribute: Attribute| order.iter().find(|step| step.attribute == attribute);
    let shown = |attribute: Attribute| {
        let operator =
            step(attribute).map(|step| operator_name(step.operator, &query.custom_operators));
        format!("`{} {}`", operator.unwrap_or_default(), name(&query.attributes[attribute]))
    };
    let (outer, inner) = (shown(conflict.outer), shown(conflict.inner));
    let mut links: Vec<String> =
        conflict.edges.iter().map(|&edge| item_text(query, edge)).collect();
    links.dedup();
    let cause = match links.len() {
        0 => "whether or not an atom links them".to_owned(),
        1 => format!("as {} links them", listed(links)),
        _ => format!("as {} link them", listed(links)),
    };
    let mut message = format!(
        "this order can change the answer: keep {outer} before {inner}\n\
         the two steps do not commute, {cause}"
    );
    if let Some(counterexample) = &conflict.counterexample {
        message += &instance(query, counterexample);
    }
    Error::new(step(conflict.inner).map_or_else(Span::call_site, |step| step.span), message)
}

fn instance(query: &Query, counterexample: &Counterexample) -> String {
    let answer = |value: Option<u64>| value.map_or("no row".to_owned(), |value| value.to_string());
    let mut sources = BTreeSet::new();
    let shared = query
        .items
        .iter()
        .any(|item| matches!(item, Item::Atom(atom) if !sources.insert(atom.source)));
    let proviso = if shared { ", with a relation for each atom" } else { "" };
    let mut lines = format!(
        "\nthe query gives {} and this order gives {} on these rows{proviso}:",
        answer(counterexample.expected),
        answer(counterexample.found)
    );
    let edges = as_written(query).edges;
    for (edge, rows) in counterexample.rows.iter().enumerate() {
        let attributes = &edges[edge].attributes;
        let rows = rows.iter().map(|(keys, annotation)| {
            let bound = attributes.iter().zip(keys);
            let bound: Vec<_> = bound
                .map(|(&at, key)| format!("{} = {key}", name(&query.attributes[at])))
                .collect();
            format!("({}) -> {annotation}", bound.join(", "))
        });
        let rows = rows.collect::<Vec<_>>().join(", ");
        let _ = write!(lines, "\n    {}: {rows}", item_text(query, edge));
    }
    lines
}

/// The item or form of an edge, as the query writes it.
pub fn item_text(query: &Query, edge: usize) -> String {
    let named = |attribute: Attribute| name(&query.attributes[attribute]);
    let Some(item) = query.items.get(edge) else {
        return query.forms[edge - query.items.len()].text(query);
    };
    match item {
        Item::Atom(atom) => {
            let terms = atom.terms.iter().map(|term| match term {
                Term::Attribute(attribute, _) => named(*attribute),
                Term::Value(value) => text(value),
            });
            let not = if atom.negated { "!" } else { "" };
            format!("{not}{}({})", atom.name, terms.collect::<Vec<_>>().join(", "))
        }
        Item::Comparison(comparison) => {
            let symbol = comparison.relation.symbol();
            format!("if {} {symbol} {}", named(comparison.left), named(comparison.right))
        }
        Item::Filter(computed) => format!("if {}", computed.text()),
        Item::Weight(computed) => format!("weight {}", computed.text()),
        Item::Domain { attribute, values } => format!("{} in {}", named(*attribute), text(values)),
    }
}
