//! Guards: atoms from elsewhere in the query that filter a bag, without their annotations.
//!
//! A bag's width may rest on atoms outside its subtree, and its join stays within that bound only
//! if those atoms take part. A guard removes only assignments that are in no row of the full join,
//! so it never changes the answer.

use super::{Limited, Messages};
use ajar_plan::{Attribute, Cover};
use std::cmp::Reverse;

impl Messages<'_> {
    /// The guards of a join that computes `node`'s message over `bag`, whose width `cover` proves.
    /// The join has to find the values of `open`, and already agrees with the `enforced` atoms.
    pub fn guards(
        &self,
        node: usize,
        (bag, cover): (&[Attribute], &Cover),
        open: &[Attribute],
        enforced: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let overlap = |edge| self.attributes(edge).iter().filter(|at| bag.contains(at)).count();
        // First, so that it drives the loop: the first value that fails then ends a product.
        let own = self.tree.nodes[node].attribute.filter(|_| self.is_product(node));
        let mut guards = Vec::from_iter(own.and_then(|attribute| self.domain(attribute)));
        // One attribute alone is as well bounded by whichever atom brings it into the subtree.
        let covering = cover.weights.iter().map(|&(edge, _)| edge);
        guards.extend(
            covering.filter(|&it| overlap(it) > 1 && !self.is_below(it, node) && !enforced(it)),
        );
        for &attribute in open {
            let binds = |edge| self.is_below(edge, node) || guards.contains(&edge);
            if !self.holders(attribute).any(binds) {
                let fit = |&edge: &usize| (Reverse(overlap(edge)), self.attributes(edge).len());
                guards.extend(self.holders(attribute).min_by_key(fit));
            }
        }
        guards
    }

    /// The conditions from elsewhere that bound one of the `open` attributes of `node`'s `bag`.
    /// They are guards too, and cost nothing but a search.
    pub fn outer_bounds(&self, node: usize, bag: &[Attribute], open: &[Attribute]) -> Vec<usize> {
        let applies = |&edge: &usize| {
            let attributes = self.attributes(edge);
            let limits = |it: &Limited| it.edge == edge && open.contains(&it.target);
            (self.factor(edge).is_bound() || self.contraction.limited.iter().any(limits))
                && !self.is_below(edge, node)
                && attributes.iter().all(|at| bag.contains(at))
                && attributes.iter().any(|at| open.contains(at))
        };
        (0..self.hypergraph.edges.len()).filter(applies).collect()
    }
}
