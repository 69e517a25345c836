//! Turns a tree of bags into loops.
//!
//! Each node becomes a stage: a generic join over its bag that aggregates the node's attribute. A
//! stage whose key starts with its parent's outer loops is fused into those loops, and its atoms
//! take part in them. So a chain of nodes in one bag is a single worst-case optimal nest, and a
//! message is only ever as large as what the loops around it leave open.

mod backward;
mod choice;
mod cost;
pub mod indexed;
mod ir;
mod kernels;
mod limits;
mod needs;
mod operands;
mod outputs;
mod stages;
mod twins;
mod variants;

pub use backward::{LoweredPass, lower_backward};
pub use choice::{CANDIDATES, Strategy, choose};
pub use ir::*;
pub use kernels::{Kernel, Site};
pub use twins::paired_atoms;
pub use variants::Lowered;

use crate::algebra::{Contraction, Credit, Messages};
use crate::rewrite::worth_sharing;
use crate::sorting::Arrange;
use ajar_plan::{Operator, Tree};
use stages::Lowering;
use std::rc::Rc;

/// A contraction to be lowered.
pub struct Job<'a> {
    pub contraction: &'a Contraction,
    pub hypergraph: &'a ajar_plan::Query,
    /// For a ranked node, its credits and their operator.
    pub ranked: Option<(&'a [Credit], Operator)>,
}

impl Job<'_> {
    /// `None` if the tree does not bind the credited keys in the result's own loops.
    fn lower(&self, contraction: &Rc<Contraction>, tree: &Tree) -> Option<Program> {
        let messages = Messages::new(self.contraction, self.hypergraph, tree);
        let crediting = self.ranked.filter(|it| !it.0.is_empty()).map(|it| it.1);
        let mut lowering = Lowering::run(&messages, contraction.clone(), crediting, &[]);
        let nodes_where = |is_fused: bool| -> Vec<_> {
            let placed = lowering.nodes.iter().zip(&lowering.program.stages);
            placed.filter(|it| it.1.is_routine() != is_fused).map(|it| *it.0).collect()
        };
        let shared = worth_sharing(&messages, &nodes_where(true), &nodes_where(false));
        if !shared.is_empty() {
            lowering = Lowering::run(&messages, contraction.clone(), crediting, &shared);
        }
        let mut program = lowering.program;
        operands::assign(&messages, &mut program);
        for credit in self.ranked.iter().flat_map(|it| it.0) {
            program.credits.push((credit.clone(), credited_row(&program, credit)?));
        }
        twins::find(&mut program);
        kernels::choose(&mut program, self.ranked.is_some());
        needs::meet(&mut program);
        Some(program)
    }

    /// The trees with their estimated costs and programs, cheapest first. Ties keep the planner's order.
    pub fn ranked<'t>(
        &self,
        trees: impl Iterator<Item = &'t Tree>,
    ) -> Vec<(f64, &'t Tree, Program)> {
        let contraction = Rc::new(self.contraction.clone());
        let costed = trees.filter_map(|tree| {
            let program = self.lower(&contraction, tree)?;
            Some((cost::estimate(self.hypergraph, &program, self.ranked.is_some()), tree, program))
        });
        let mut costed: Vec<_> = costed.collect();
        costed.arrange_by(|left, right| left.0.avoidable.total_cmp(&right.0.avoidable));
        costed.into_iter().map(|(cost, tree, program)| (cost.all, tree, program)).collect()
    }
}

/// The factor of the result whose row a credit of two keys goes to. A credit of one key needs none.
fn credited_row(program: &Program, credit: &Credit) -> Option<Option<FactorId>> {
    let &[from, to] = &credit.key[..] else { return Some(None) };
    let has_key = |&factor: &FactorId| {
        let attributes = program.origin(factor).map_or(&[][..], |origin| &origin.attributes);
        program.stored(factor).is_some_and(|atom| {
            attributes == [from, to] || (atom.symmetric && attributes == [to, from])
        })
    };
    program.stages[0].factors.iter().copied().find(has_key).map(Some)
}
