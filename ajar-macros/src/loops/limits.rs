//! Loops that a filter limits to a range of keys, as `Y >= X - 2 && Y <= X + 2` does that over `Y`.

use super::ir::{FactorId, Program, Source, StageId};
use crate::algebra::{Limited, Messages};
use ajar_plan::Attribute;

impl Program {
    /// The filters that limit the loop at `depth` of `stage`.
    pub fn limits(
        &self,
        stage: StageId,
        depth: usize,
    ) -> impl Iterator<Item = (FactorId, Limited)> {
        let own = &self.stages[stage];
        own.loop_at(depth).ready.iter().filter_map(move |&factor| {
            let Source::Test(edge) = self.factors[factor].source else { return None };
            let applies = |it: &&Limited| it.edge == edge && it.target == own.stack[depth];
            self.contraction.limited.iter().find(applies).map(|&limited| (factor, limited))
        })
    }
}

impl Messages<'_> {
    /// An attribute of `node`'s key that the node's own limits from both ends, where nothing else
    /// links the two. The own loop must then come first, or all pairs would be tried.
    pub fn limited_key(&self, node: usize) -> Option<Attribute> {
        let ajar_plan::Node { attribute, key, edges, children, .. } = &self.tree.nodes[node];
        let own = (*attribute)?;
        let ends = |target: Attribute, other: Attribute| -> usize {
            let is_between = |it: &&Limited| {
                edges.iter().any(|edge| edge.index == it.edge)
                    && it.target == target
                    && self.attributes(it.edge).iter().all(|at| [target, other].contains(at))
            };
            self.contraction.limited.iter().filter(is_between).map(|it| it.ends).sum()
        };
        let is_linked = self.links(|edge| self.is_below(edge, node), own, key)
            || children.iter().any(|child| self.tree.nodes[child.index].key.len() > 1);
        key.iter()
            .copied()
            .find(|&target| !is_linked && ends(target, own) > ends(own, target).max(1))
    }
}
