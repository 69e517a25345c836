//! Rule **share**: computes a message once, however many terms read it.
//!
//! Law: patterns that differ only in the names of their attributes have the same result. A
//! total is the sum of the result by any key. And without self loops, `!=` across an atom changes
//! nothing, so a node can stand in for another that differs only in that.
//!
//! Example: both ends of a barbell read one vector of triangles by node.
//!
//! Conditions: atoms of one relation see the same rows, and so have the same codes.

use super::Rule;
use super::factor_out::is_cyclic;
use super::isomorphism::isomorphism;
use super::pattern::{Pattern, members};
use super::rewriter::{Rewriter, Scaled};
use crate::algebra::{Factor, NodeId, Side, Source};

#[derive(Default)]
pub struct Shared {
    patterns: Vec<(Pattern, Scaled)>,
    vectors: Vec<(Pattern, Side, NodeId)>,
}

impl Shared {
    fn find(&self, fits: impl Fn(&Pattern) -> bool) -> Option<Scaled> {
        self.patterns.iter().find(|(known, _)| fits(known)).map(|(_, result)| result.clone())
    }
}

impl Rewriter<'_> {
    /// The node of an earlier pattern like this one, or else what `build` makes.
    pub(super) fn shared(
        &mut self,
        pattern: &Pattern,
        build: impl FnOnce(&mut Self) -> Option<Scaled>,
    ) -> Option<Scaled> {
        if let Some(known) = self.shared.find(|known| isomorphism(pattern, known).is_some()) {
            self.rules.insert(Rule::Share);
            return Some(known);
        }
        let first_new = self.graph.nodes.len();
        let result = self.total_of_known(pattern).or_else(|| build(self))?;
        let loopless = self.without_loops(pattern);
        let is_alike = |known: &Pattern| {
            self.without_loops(known)
                .zip(loopless.as_ref())
                .is_some_and(|(a, b)| isomorphism(&a, b).is_some())
        };
        let alike = self
            .shared
            .find(is_alike)
            .filter(|it| it.times == result.times && it.node < result.node);
        // With two columns, the two nodes might have them in different orders.
        if let Some(alike) = alike.filter(|_| result.node >= first_new && pattern.key.len() < 2) {
            self.graph.nodes[result.node].stand_in.get_or_insert(alike.node);
        }
        self.shared.patterns.push((pattern.clone(), result.clone()));
        Some(result)
    }

    /// The total of a cyclic pattern, from its result by node or by edge if that is known.
    fn total_of_known(&mut self, pattern: &Pattern) -> Option<Scaled> {
        (pattern.key.is_empty() && is_cyclic(pattern)).then_some(())?;
        let keyed =
            self.shared.find(|known| isomorphism(pattern, &known.with_key(&[])).is_some())?;
        let attributes = members(pattern.attributes()).take(keyed.columns.len()).collect();
        let factors = vec![Factor::reading(Source::Node(keyed.node), attributes)];
        self.rules.insert(Rule::Share);
        Some(self.plain(&Pattern { factors, ..pattern.clone() }) * keyed.times)
    }

    /// The same for a vector in the ranks of one side.
    pub(super) fn shared_vector(
        &mut self,
        pattern: &Pattern,
        side: Side,
        build: impl FnOnce(&mut Self) -> NodeId,
    ) -> NodeId {
        let is_same =
            |it: &&(Pattern, Side, NodeId)| it.1 == side && isomorphism(pattern, &it.0).is_some();
        if let Some(&(.., node)) = self.shared.vectors.iter().find(is_same) {
            return node;
        }
        let node = build(self);
        self.shared.vectors.push((pattern.clone(), side, node));
        node
    }
}

#[cfg(test)]
mod tests {
    use super::super::oracle::{assert_same_graph, rewritten};
    use super::*;
    use crate::algebra::Work;

    #[test]
    fn both_ends_of_a_barbell_read_one_node() {
        let barbell =
            "sum A, B, C, X, Y, Z : e(A, B), e(B, C), e(A, C), e(A, X), e(X, Y), e(Y, Z), e(X, Z)";
        let variant = rewritten(barbell, true);
        assert_same_graph(barbell, &variant.graph, true);
        let ranked = variant.graph.nodes.iter().filter(|it| matches!(it.work, Work::Ranked { .. }));
        assert!(ranked.count() == 1 && variant.rules.contains(&Rule::Share));
    }
}
