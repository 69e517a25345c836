//! Adds atoms from elsewhere in the query to a stage, as filters without their annotations.
//!
//! A bag's width may rest on atoms outside its subtree, and its loops stay within that bound only
//! if those atoms take part. A guard removes only assignments that are in no row of the full join,
//! so it never changes the answer.

use super::ir::StageId;
use super::stages::Lowering;
use std::cmp::Reverse;

impl Lowering<'_> {
    pub fn add_guards(&mut self, stage: StageId) {
        let (context, node) = (self.context, self.nodes[stage]);
        let own = &self.program.stages[stage];
        let overlap =
            |edge| context.attributes(edge).iter().filter(|at| own.stack.contains(at)).count();
        // First, so that it drives the loop: the first value that fails then ends a product.
        let mut guards: Vec<usize> = own
            .attribute()
            .filter(|_| own.is_product())
            .and_then(|at| context.domain(at))
            .into_iter()
            .collect();
        // One attribute alone is as well bounded by whichever atom brings it into the subtree.
        let covering = own.cover.weights.iter().map(|&(edge, _)| edge);
        guards.extend(covering.filter(|&edge| overlap(edge) > 1 && !self.enforces(stage, edge)));
        for &attribute in &own.stack[own.depth..] {
            if !context
                .holders(attribute)
                .any(|edge| context.is_below(edge, node) || guards.contains(&edge))
            {
                let fit = |&edge: &usize| (Reverse(overlap(edge)), context.attributes(edge).len());
                guards.extend(context.holders(attribute).min_by_key(fit));
            }
        }
        for &guard in &guards {
            self.add_item(stage, guard, false, &[]);
        }
        self.guards[stage] = guards;
    }

    /// Whether every assignment that `stage`'s loops reach already agrees with `edge`.
    fn enforces(&self, stage: StageId, edge: usize) -> bool {
        let own = &self.program.stages[stage];
        let inherited =
            || !own.stack[own.depth..].iter().any(|at| self.context.attributes(edge).contains(at));
        self.context.is_below(edge, self.nodes[stage])
            || self.guards[stage].contains(&edge)
            || own
                .parent
                .is_some_and(|parent| own.depth > 0 && inherited() && self.enforces(parent, edge))
    }
}
