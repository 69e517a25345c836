//! What `explain!` says about the nodes that come before a query's loops.

use crate::check::{Query, operator_name};
use crate::derive::{Derived, Node, Recipe, Rows, Scan, Work};
use crate::planning::{item_text, plan};
use crate::syntax::tokens::name;
use ajar_plan::{Attribute, Fraction};
use std::collections::BTreeMap;

pub struct Description<'a> {
    /// Its own attributes have the precedence that the plan reports.
    pub written: &'a Query,
    pub width: Fraction,
    pub lower_bound: Fraction,
    /// For each scan and subquery, its attributes, its width and what covers them.
    pub bags: Vec<(Vec<String>, Fraction, Vec<String>)>,
    /// The lines that come before the loops.
    pub lines: String,
    pub alternative: Option<String>,
}

impl<'a> Description<'a> {
    pub fn new(written: &'a Query, derived: &Derived) -> syn::Result<Self> {
        let (recipe, mut bags) = (&derived.recipe, Vec::new());
        for node in &recipe.nodes {
            bags.push(match &node.work {
                Work::Scan(scan) => {
                    let cover = scan.tables.iter().map(|table| format!("1 × {}", table.name));
                    let attributes = [&scan.aggregated[..], &node.columns].concat();
                    (names(recipe, &attributes), scan.width(), cover.collect())
                }
                Work::Query(query) => (
                    query.attributes.iter().map(name).collect(),
                    plan(query, 1)?.plan.width,
                    Vec::new(),
                ),
                _ => continue,
            });
        }
        let lines = |recipe: &'_ Recipe| {
            Vec::from_iter(recipe.nodes.iter().filter_map(|node| line(written, recipe, node)))
        };
        let alternative = derived.joined.as_ref().map(|joined| {
            format!(
                "tried first, and kept unless keys repeat often: {}",
                lines(joined).join("; then ")
            )
        });
        let (width, lower_bound) = recipe.width()?;
        let lines = lines(recipe).into_iter().map(|line| format!("  {line}\n")).collect();
        Ok(Self { written, width, lower_bound, bags, lines, alternative })
    }
}

fn names(recipe: &Recipe, attributes: &[Attribute]) -> Vec<String> {
    attributes.iter().map(|&attribute| name(&recipe.attributes[attribute])).collect()
}

fn line(written: &Query, recipe: &Recipe, node: &Node) -> Option<String> {
    let work = match &node.work {
        Work::Keys(_) => return None,
        Work::List(_) => "its values, stored".to_owned(),
        Work::Union(_) => "their rows, merged".to_owned(),
        Work::Query(query) => {
            let items = (0..query.items.len()).map(|item| item_text(query, item));
            format!("these columns of {}", Vec::from_iter(items).join(", "))
        }
        Work::Scan(scan) => scan_text(written, recipe, scan),
    };
    Some(format!("{}({}) = {work}", node.name, names(recipe, &node.columns).join(", ")))
}

fn scan_text(written: &Query, recipe: &Recipe, scan: &Scan) -> String {
    let tables = scan.tables.iter().map(|table| {
        match (&table.rows, names(recipe, &table.attributes).join(", ")) {
            (Rows::Slice(_), row) => format!("for {row} in {}", table.name),
            (Rows::Range(_), value) => format!("{value} in {}", table.name),
            (Rows::One, _) => table.name.clone(),
            (Rows::Atom(_), terms) => format!("{}({terms})", table.name),
        }
    });
    let tests = scan.tests.iter().map(|test| format!("if {}", test.text));
    let lets = scan.key_inputs.lets.iter().chain(&scan.weight_inputs.lets);
    let lets = BTreeMap::from_iter(lets.map(|(attribute, formula)| (attribute, formula)));
    let lets = (lets.into_iter()).map(|(attribute, formula)| {
        format!("let {} = {}", recipe.attributes[*attribute], formula.text)
    });
    let weights = scan.weights.iter().map(|weight| format!("weight {}", weight.text));
    let items = Vec::from_iter(tables.chain(tests).chain(lets).chain(weights)).join(", ");
    let operator = operator_name(scan.operator, &written.custom_operators);
    match &names(recipe, &scan.aggregated).join(", ")[..] {
        "" => format!("a scan of {items}"),
        aggregated => format!("{operator} {aggregated} of a scan of {items}"),
    }
}
