//! Lowers each node of a backward pass.

use super::{Job, Program, choice, needs, variants};
use crate::algebra::Messages;
use crate::check::Query;
use crate::planning::Planned;
use crate::rewrite::{BackwardPass, Cut, backward};
use proc_macro2::Span;

pub struct LoweredPass {
    pub pass: BackwardPass,
    /// For each node of its graph.
    pub programs: Vec<Option<Program>>,
    /// The query as it is written, along the same tree.
    pub plain: Program,
}

pub fn lower_backward(query: &Query, planned: &Planned) -> syn::Result<LoweredPass> {
    let Planned { contraction, hypergraph, .. } = planned;
    let job = Job { contraction, hypergraph, ranked: None };
    let (_, tree, plain) = job.ranked(choice::eligible_trees(query, planned)).swap_remove(0);
    let pass = backward(&Messages::new(contraction, hypergraph, tree), query, Cut::WholeBags);
    let mut programs = Vec::new();
    for node in &pass.graph.nodes {
        let lowered = node.contraction().and_then(|join| variants::cheapest(query, node, join));
        let message = "ajar cannot plan this query's backward pass: please report it as a bug";
        let (_, program) = lowered.ok_or_else(|| syn::Error::new(Span::call_site(), message))?;
        needs::verify(&program)?;
        programs.push(Some(program));
    }
    needs::verify(&plain)?;
    Ok(LoweredPass { pass, programs, plain })
}
