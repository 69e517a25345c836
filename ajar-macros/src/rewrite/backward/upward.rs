//! The way up: a node of the graph for each message of the tree, so that all of them are kept.

use super::{Cut, Product, Writer, reading};
use crate::algebra::{Factor, NodeId, without_repeats};
use ajar_plan::Attribute;

/// One or more nodes of the tree, whose message is yet to be written.
#[derive(Default)]
struct Bag {
    factors: Vec<Factor>,
    /// Edges from outside its subtree.
    guards: Vec<usize>,
    aggregated: Vec<Attribute>,
}

impl Writer<'_> {
    /// Returns the messages in the order of the tree's nodes.
    pub(super) fn send_up(&mut self, cut: Cut) -> Vec<NodeId> {
        let (tree, nodes) = (self.tree, &self.tree.tree.nodes);
        let mut bags = Vec::from_iter(nodes.iter().map(|_| Bag::default()));
        let mut messages = vec![None; nodes.len()];
        for (id, node) in nodes.iter().enumerate().rev() {
            let (attributes, children) = (node.bag(), node.children.iter().map(|it| it.index));
            let may_extend = cut == Cut::WholeBags && attributes.len() > 1;
            let extension = children.clone().find(|&it| may_extend && nodes[it].key == attributes);
            let mut bag = extension.map(|it| std::mem::take(&mut bags[it])).unwrap_or_default();
            bag.factors.extend(node.edges.iter().map(|edge| tree.factor(edge.index).clone()));
            for child in children.filter(|&child| Some(child) != extension) {
                let message = self.send(std::mem::take(&mut bags[child]));
                messages[child] = message.node();
                bag.factors.push(message);
            }
            bag.guards.retain(|&edge| !tree.is_below(edge, id));
            bag.guards.extend(tree.guards(id, (&attributes, &node.cover), &attributes, |_| false));
            bag.guards.extend(tree.outer_bounds(id, &attributes, &attributes));
            bag.aggregated.extend(node.attribute);
            bags[id] = bag;
        }
        messages[0] = self.send(bags.swap_remove(0)).node();
        messages.into_iter().flatten().collect()
    }

    fn send(&mut self, Bag { factors, guards, aggregated }: Bag) -> Factor {
        let (tree, attributes) = (self.tree, self.attributes(&factors));
        let guards = without_repeats(&guards).into_iter();
        let guards: Vec<_> = guards.map(|it| self.guard(tree.factor(it), &attributes)).collect();
        let factors = self.bundle(factors, &guards, &attributes);
        self.multiply(factors, guards, aggregated)
    }

    /// The product of `factors`, without the `aggregated` attributes.
    pub(super) fn multiply(
        &mut self,
        factors: Vec<Factor>,
        guards: Vec<Factor>,
        aggregated: Vec<Attribute>,
    ) -> Factor {
        let mut key = self.attributes(&factors);
        key.retain(|attribute| !aggregated.contains(attribute));
        let message = reading(self.contract(&[&factors[..], &guards].concat(), &key), key);
        if self.query.options.backward.marginals.is_some()
            || factors.iter().any(|factor| self.is_wanted(factor))
        {
            self.products.push(Product { message: message.clone(), aggregated, factors, guards });
        }
        message
    }
}
