//! Rule **twins**: within one tree, computes two messages of one shape only once.
//!
//! Law: two subtrees with the same operators over the same rows give the same message.
//!
//! Example: over a symmetric relation, both halves of `e(A, B), e(B, C), e(C, D), e(D, A)` count the
//! walks of two edges from `A` to `C`.
//!
//! Conditions: the atoms name the same relations. Their columns may be in another order, so the
//! generated code compares the tries themselves, of which a symmetric relation has only one. This
//! file finds the messages of one shape, and `loops::twins` pairs up their loops.

use crate::algebra::Messages;
use crate::sorting::Arrange;
use std::collections::BTreeMap;

/// A number for each node, which is equal where two subtrees have one shape.
fn shapes(messages: &Messages<'_>) -> Vec<usize> {
    let nodes = &messages.tree.nodes;
    let (mut known, mut shapes) = (BTreeMap::new(), vec![0; nodes.len()]);
    for (index, node) in nodes.iter().enumerate().rev() {
        let rows =
            |edge: usize| messages.factor(edge).positive().map(|atom| atom.rows()).ok_or(edge);
        let mut edges: Vec<_> = node.edges.iter().map(|edge| rows(edge.index)).collect();
        let mut children: Vec<_> = node.children.iter().map(|child| shapes[child.index]).collect();
        edges.arrange();
        children.arrange();
        let next = known.len();
        shapes[index] = *known
            .entry((messages.operator(index), node.key.len(), edges, children))
            .or_insert(next);
    }
    shapes
}

/// Those of the `fused` nodes that should not be, because a twin among the `whole` ones is computed
/// for all keys anyway.
pub fn worth_sharing(messages: &Messages<'_>, fused: &[usize], whole: &[usize]) -> Vec<usize> {
    let (nodes, shapes) = (&messages.tree.nodes, shapes(messages));
    let is_costly = |node: usize| nodes[node].key.len() == 1 && !nodes[node].children.is_empty();
    let has_twin = |node: usize| whole.iter().any(|&other| shapes[other] == shapes[node]);
    fused.iter().copied().filter(|&node| is_costly(node) && has_twin(node)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planning::plan;
    use crate::testing::checked;

    /// Whether the messages that aggregate `B` and `D` have one shape.
    fn are_twins(text: &str) -> bool {
        let planned = plan(&checked(text), 1).unwrap();
        let tree = &planned.plan.trees[0];
        let shapes = shapes(&Messages::new(&planned.contraction, &planned.hypergraph, tree));
        let node = |attribute| tree.nodes.iter().position(|it| it.attribute == Some(attribute));
        shapes[node(1).unwrap()] == shapes[node(3).unwrap()]
    }

    #[test]
    fn twins_have_the_same_relations_and_operators() {
        assert!(are_twins("sum B, D, C, E : e(A, B), e(B, C), e(A, D), e(D, E)"));
        assert!(!are_twins("sum B, D, C, E : e(A, B), e(B, C), e(A, D), r(D, E)"));
        assert!(!are_twins("sum B, D, C, max E : e(A, B), e(B, C), e(A, D), e(D, E)"));
    }
}
