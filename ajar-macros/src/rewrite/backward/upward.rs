//! The way up: a node of the graph for each message of the tree, so that all of them are kept.

use super::{Product, Writer, reading};
use crate::algebra::{Factor, NodeId};
use ajar_plan::Attribute;

impl Writer<'_> {
    /// Returns the message of each node of the tree.
    pub(super) fn send_up(&mut self) -> Vec<NodeId> {
        let tree = self.tree;
        let mut messages: Vec<Option<Factor>> = vec![None; tree.tree.nodes.len()];
        for (id, node) in tree.tree.nodes.iter().enumerate().rev() {
            let edges = node.edges.iter().map(|edge| tree.factor(edge.index).clone());
            let children = node.children.iter().filter_map(|child| messages[child.index].clone());
            let (factors, bag) = (edges.chain(children).collect(), node.bag());
            let mut guards = tree.guards(id, (&bag, &node.cover), &bag, |_| false);
            guards.extend(tree.outer_bounds(id, &bag, &bag));
            let guards: Vec<_> =
                guards.into_iter().map(|edge| self.guard(tree.factor(edge), &bag)).collect();
            let factors = self.bundle(factors, &guards, &bag);
            messages[id] = Some(self.multiply(factors, guards, node.attribute));
        }
        messages.iter().flatten().filter_map(Factor::node).collect()
    }

    /// The message that aggregates `attribute`, if there is one, from the product of `factors`.
    pub(super) fn multiply(
        &mut self,
        factors: Vec<Factor>,
        guards: Vec<Factor>,
        attribute: Option<Attribute>,
    ) -> Factor {
        let mut key = self.attributes(&factors);
        key.retain(|&other| Some(other) != attribute);
        let message = reading(self.contract(&[&factors[..], &guards].concat(), &key), key);
        if self.wanted.marginals.is_some() || factors.iter().any(|factor| self.is_wanted(factor)) {
            self.products.push(Product { message: message.clone(), attribute, factors, guards });
        }
        message
    }
}
