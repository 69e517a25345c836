//! Chooses the tree, and trades width for rounds where it is deep.

use super::part::Part;
use super::schedule::schedule;
use super::step::Step;
use crate::algebra::{Contraction, Messages};
use crate::check::{Mode, has_witness};
use crate::errors::listed;
use crate::loops::{CANDIDATES, Job};
use crate::planning::{self, Planned};
use crate::syntax::tokens::{inside, is_punct, is_word, name};
use ajar_plan::{Fraction, Tree};
use proc_macro2::{Span, TokenTree};
use syn::{Error, LitInt, Result};

/// Without `#[max_rounds]`, a plan of more rounds is shortened if it can be.
const DEEP: usize = 16;

/// The most columns of a relation, which a message is.
const MAX_COLUMNS: usize = 12;

pub struct Plan {
    pub steps: Vec<Step>,
    pub width: Fraction,
    /// The rounds and the width before Log-GTA, if it was applied.
    pub original: Option<(usize, Fraction)>,
}

impl Plan {
    pub fn rounds(&self) -> usize {
        self.steps.last().map_or(0, |result| result.round + 1)
    }

    fn too_wide(&self) -> Option<&Step> {
        self.steps.iter().find(|step| step.columns.len() > MAX_COLUMNS)
    }
}

/// Removes `#[max_rounds(n)]`, the one option that a single machine lacks.
pub fn take_limit(tokens: &mut Vec<TokenTree>) -> Result<Option<(usize, Span)>> {
    let found = tokens.windows(2).enumerate().find_map(|(at, pair)| match pair {
        [hash, TokenTree::Group(group)] if is_punct(hash, '#') => {
            let option = inside(group);
            is_word(option.first()?, "max_rounds").then(|| (at, option, group.span()))
        }
        _ => None,
    });
    let Some((at, option, span)) = found else { return Ok(None) };
    tokens.drain(at..at + 2);
    if take_limit(tokens)?.is_some() {
        return Err(Error::new(span, "`max_rounds` is given twice: remove one"));
    }
    let limit = match &option[1..] {
        [TokenTree::Group(group)] => syn::parse2::<LitInt>(group.stream()).ok(),
        _ => None,
    };
    match limit.and_then(|limit| limit.base10_parse().ok()) {
        Some(limit) => Ok(Some((limit, span))),
        None => Err(Error::new(span, "`max_rounds` is written like `#[max_rounds(8)]`")),
    }
}

pub fn plan(part: &Part, limit: Option<(usize, Span)>, mode: Mode) -> Result<Plan> {
    let (query, (Planned { contraction, hypergraph, .. }, tree)) = (&part.query, tree(part)?);
    let cut = |tree: &Tree, original| Plan {
        steps: schedule(part, &Messages::new(&contraction, &hypergraph, tree)),
        width: tree.width(),
        original,
    };
    let mut plan = cut(&tree, None);
    let options = &query.options;
    if plan.rounds() > limit.map_or(DEEP, |(limit, _)| limit)
        && options.order.is_none()
        && !part.is_never_shortened
        && let Ok(shortened) = ajar_plan::shorten(&hypergraph, &tree)
        && let short = cut(&shortened, Some((plan.rounds(), plan.width)))
        && short.rounds() < plan.rounds()
        && short.too_wide().is_none()
        && options.max_width.is_none_or(|(widest, _)| short.width <= widest)
    {
        plan = short;
    }
    if let Some((limit, span)) = limit.filter(|&(limit, _)| plan.rounds() > limit) {
        let rounds = plan.rounds();
        let message = format!(
            "the shortest plan found has {rounds} rounds, above the limit of {limit}: write \
             `#[max_rounds({rounds})]`, or remove any `#[order]` or `#[max_width]`"
        );
        return Err(Error::new(span, message));
    }
    if let Some(step) = plan.too_wide().filter(|_| mode == Mode::Evaluate) {
        let message = format!(
            "workers exchange rows of up to {MAX_COLUMNS} columns, and this plan needs {} ({}): \
             combine some of these attributes into one",
            step.columns.len(),
            listed(step.columns.iter().map(|&column| name(&query.attributes[column])))
        );
        return Err(Error::new(query.attributes[step.columns[MAX_COLUMNS]].span(), message));
    }
    Ok(plan)
}

/// The planner's best tree. The tree decides the ties of `argmax`, so a plain query with one gets
/// the tree that a single machine ranks first.
fn tree(part: &Part) -> Result<(Planned, Tree)> {
    let (query, root) = (&part.query, part.outermost);
    let has_ties =
        query.forms.is_empty() && query.ordering.iter().any(|it| has_witness(it.operator));
    let mut contraction = Contraction::of(query);
    (contraction.outermost, contraction.cycle) =
        (root, root.map_or(Vec::new(), |_| contraction.names.clone()));
    let mut hypergraph = contraction.hypergraph(query);
    for (index, edge) in hypergraph.edges.iter_mut().enumerate() {
        let mut needed = part.needs(index).attributes;
        needed.retain(|it| !edge.attributes.contains(it));
        edge.attributes.extend(needed);
    }
    let candidates = if has_ties || root.is_some() { CANDIDATES } else { 1 };
    let planned = planning::plan_edges(query, contraction, hypergraph, candidates)?;
    let Planned { contraction, hypergraph, plan } = &planned;
    let tree = match has_ties {
        true => Job { contraction, hypergraph, ranked: None }.ranked(plan.trees.iter())[0].1,
        false => {
            plan.trees.iter().find(|it| contraction.follows_cycle(it)).unwrap_or(&plan.trees[0])
        }
    };
    let tree = tree.clone();
    Ok((planned, tree))
}
