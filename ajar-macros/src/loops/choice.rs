//! Chooses the programs to emit: the one that should usually run, and those that suit other data.

use super::variants::{self, Lowered};
use super::{Job, Program, needs};
use crate::check::{Item, Query, Term};
use crate::planning::Planned;
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Fraction, Node, Tree};

/// How many trees of least width are lowered and compared.
pub const CANDIDATES: usize = 48;

/// Each further program adds to the caller's build time.
const MOST_PROGRAMS: usize = 3;
const MOST_ATTRIBUTES: usize = 8;

pub struct Choice {
    pub program: Program,
    /// The bags wider than one atom, which decide its cost, each in an order of its loops.
    pub wide_bags: Vec<Vec<Attribute>>,
}

pub struct Strategy {
    /// The usual one first. Statistics choose among them at run time.
    pub choices: Vec<Choice>,
    /// Rewritten forms of the query. The first whose facts hold runs in place of all `choices`.
    pub variants: Vec<Lowered>,
}

/// With hints the planner has weighed sizes, and only the order of loops is left to choose.
pub fn eligible_trees<'a>(query: &Query, planned: &'a Planned) -> impl Iterator<Item = &'a Tree> {
    let hinted = !(query.options.rows.is_empty() && query.options.values.is_empty());
    let best = wide_bags(&planned.plan.trees[0]);
    planned.plan.trees.iter().filter(move |tree| !hinted || wide_bags(tree) == best)
}

pub fn choose(query: &Query, planned: &Planned) -> syn::Result<Strategy> {
    let Planned { contraction, hypergraph, .. } = planned;
    let trees = eligible_trees(query, planned);
    let adapts = query.attributes.len() <= MOST_ATTRIBUTES;
    let wanted = if adapts && atoms_can_differ(query) { MOST_PROGRAMS } else { 1 };
    let mut kept: Vec<(Vec<Vec<Attribute>>, Program)> = Vec::new();
    let ranked = Job { contraction, hypergraph, ranked: None }.ranked(trees);
    let variants = variants::choose(query, planned, ranked[0].0, &ranked[0].2);
    for (_, tree, program) in ranked {
        let bags = wide_bags(tree);
        // A tree that only merges the bags of one before it can never do less.
        let is_coarser = |(known, _): &(Vec<Vec<Attribute>>, _)| {
            known
                .iter()
                .all(|small| bags.iter().any(|large| small.iter().all(|at| large.contains(at))))
        };
        if kept.len() < wanted && !kept.iter().any(is_coarser) {
            kept.push((bags, program));
        }
    }
    let choices = kept.into_iter().map(|(bags, program)| {
        let in_loop_order = |bag: Vec<Attribute>| {
            let stacks = program.stages.iter().map(|stage| &stage.stack);
            let stack = stacks
                .filter(|stack| bag.iter().all(|at| stack.contains(at)))
                .min_by_key(|stack| stack.len());
            stack.map_or(bag.clone(), |stack| {
                stack.iter().copied().filter(|at| bag.contains(at)).collect()
            })
        };
        Choice { wide_bags: bags.into_iter().map(in_loop_order).collect(), program }
    });
    let strategy = Strategy { choices: choices.collect(), variants };
    let rewritten = strategy.variants.iter().flat_map(|variant| variant.programs.iter().flatten());
    strategy
        .choices
        .iter()
        .map(|choice| &choice.program)
        .chain(rewritten)
        .try_for_each(needs::verify)?;
    Ok(strategy)
}

/// In a plain self-join every atom has the same statistics.
fn atoms_can_differ(query: &Query) -> bool {
    let source = |item: &Item| match item {
        Item::Atom(atom) if atom.terms.iter().all(|term| matches!(term, Term::Attribute(..))) => {
            Some(atom.source)
        }
        _ => None,
    };
    let mut joined =
        query.items.iter().filter(|item| matches!(item, Item::Atom(_) | Item::Domain { .. }));
    let first = joined.next().and_then(source);
    first.is_none() || joined.any(|item| source(item) != first)
}

/// The bags of width above 1 that no other contains, ascending.
fn wide_bags(tree: &Tree) -> Vec<Vec<Attribute>> {
    let is_extended =
        |node: &Node| node.children.iter().any(|child| tree.nodes[child.index].key == node.bag());
    let wide =
        tree.nodes.iter().filter(|node| node.cover.width > Fraction::ONE && !is_extended(node));
    let mut bags: Vec<_> = wide.map(Node::bag).collect();
    bags.arrange();
    bags
}
