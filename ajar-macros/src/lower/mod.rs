//! Turns a tree of bags into loops.
//!
//! Each node becomes a stage: a generic join over its bag that aggregates the node's attribute. A
//! stage whose key starts with its parent's outer loops is fused into those loops, and its atoms
//! take part in them. So a chain of nodes in one bag is a single worst-case optimal nest, and a
//! message is only ever as large as what the loops around it leave open.

mod context;
mod cost;
mod guards;
mod ir;
mod members;
mod outputs;
mod stages;
mod twins;

pub use ir::*;
pub use twins::paired_atoms;

use crate::check::Query;
use ajar_plan::Tree;
use context::Context;
use stages::Lowering;

fn lower(query: &Query, hypergraph: &ajar_plan::Query, tree: &Tree) -> Program {
    let context = Context::new(query, hypergraph, tree);
    let mut lowering = Lowering::run(&context, &[]);
    let shared = twins::worth_sharing(&context, &lowering);
    if !shared.is_empty() {
        lowering = Lowering::run(&context, &shared);
    }
    let mut program = lowering.program;
    members::assign(&context, &mut program);
    twins::find(query, &mut program);
    program
}

/// The trees with their programs, cheapest first. Ties keep the planner's order.
pub fn ranked<'t>(
    query: &Query,
    hypergraph: &ajar_plan::Query,
    trees: impl Iterator<Item = &'t Tree>,
) -> Vec<(&'t Tree, Program)> {
    let mut costed: Vec<_> = trees
        .map(|tree| {
            let program = lower(query, hypergraph, tree);
            (cost::estimate(query, &program), tree, program)
        })
        .collect();
    costed.sort_by(|left, right| left.0.total_cmp(&right.0));
    costed.into_iter().map(|(_, tree, program)| (tree, program)).collect()
}
