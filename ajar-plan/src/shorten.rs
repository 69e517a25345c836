//! Log-GTA, which gives a decomposition logarithmic depth at up to three times the width.
//!
//! It contracts the tree in passes. Each pass retires the leaves, and replaces pairs of nodes on a
//! path by one bag of the three intersections that they touch. A retired node hangs under one that
//! retires in a later pass, and each pass retires a fixed part of the nodes.
//!
//! That moves attributes upwards, which can break PREC. Inside one characteristic hypergraph any
//! order is allowed, so a valid tree is shortened block by block and stitched again.

use std::cmp::Reverse;

use crate::characteristic::Blocks;
use crate::cover::Covers;
use crate::plan::COVER_ALLOWANCE;
use crate::shape::Shape;
use crate::stitch::stitch;
use crate::{Attribute, Error, Ghd, Operator, Query, Tree, validate};

impl Ghd {
    /// Applies Log-GTA. The bags keep their numbers, the root stays, and new bags come last.
    ///
    /// The result is a decomposition, but need not be a valid one. [`shorten`] keeps validity.
    ///
    /// # Errors
    ///
    /// If the parents do not form a tree on the bags.
    pub fn log_gta(&self) -> Result<Self, Error> {
        let fault = || Error::InvalidTree("the parents do not form a tree on the bags".into());
        let root = self.top_down().ok_or_else(fault)?[0];
        let mut ghd = self.clone();
        let mut active = vec![Vec::new(); ghd.bags.len()];
        for (node, parent) in ghd.parents.iter().enumerate() {
            parent.iter().for_each(|&parent| active[parent].push(node));
        }
        while !active[root].is_empty() {
            let mut order = active[root].clone();
            let mut next = 0;
            while let Some(&node) = order.get(next) {
                order.extend(&active[node]);
                next += 1;
            }
            let is_leaf: Vec<bool> = active.iter().map(Vec::is_empty).collect();
            for &upper in order.iter().rev() {
                // A bag of this pass must wait for the next, or the depth would stay linear.
                if let [lower] = active[upper][..]
                    && lower < is_leaf.len()
                    && let [below] = active[lower][..]
                {
                    let (above, bridge) = ghd.bridge([upper, lower, below]);
                    let siblings = active[above].iter_mut();
                    siblings.filter(|node| **node == upper).for_each(|node| *node = bridge);
                    active.push(vec![below]);
                }
            }
            for children in &mut active {
                children.retain(|&child| is_leaf.get(child) != Some(&true));
            }
        }
        Ok(ghd)
    }

    /// Hangs a path's nodes under a new bag. Returns the path's old parent and the new bag.
    fn bridge(&mut self, path: [usize; 3]) -> (usize, usize) {
        let parents = path.map(|node| self.parents[node].expect("the root is on no path"));
        let mut bag = Vec::new();
        for (node, parent) in path.into_iter().zip(parents) {
            bag.extend(self.bags[node].iter().filter(|at| self.bags[parent].contains(at)));
            self.parents[node] = Some(self.bags.len());
        }
        bag.sort_unstable();
        bag.dedup();
        self.bags.push(bag);
        self.parents.push(Some(parents[0]));
        (parents[0], self.bags.len() - 1)
    }
}

/// A valid tree in which each characteristic hypergraph has logarithmic depth.
///
/// For a tree that was planned without a fixed order or root, it is at most three times as wide.
/// `ArgMax` and `ArgMin` attributes keep their order, because it decides ties.
///
/// # Errors
///
/// If `tree` is not a valid tree of `query`, or a bag grows past the limit.
pub fn shorten(query: &Query, tree: &Tree) -> Result<Tree, Error> {
    validate(query, tree)?;
    let shape = Shape::new(query)?;
    let blocks = Blocks::new(&shape, &shape.aggregated(), |_| false);
    let level = |node: usize| tree.nodes[node].attribute.map(|attribute| blocks.levels[attribute]);
    let mut homes = vec![0; shape.size()];
    for (index, node) in tree.nodes.iter().enumerate() {
        node.attribute.iter().for_each(|&attribute| homes[attribute] = index);
    }
    let mut order = Vec::new();
    let mut placed = vec![false; shape.size()];
    for (parent, node) in tree.nodes.iter().enumerate() {
        for top in node.children.iter().filter(|child| level(child.index) != level(parent)) {
            let mut ghd = block(tree, top.index, |node| level(node) == level(top.index));
            let operator = tree.nodes[top.index].attribute.and_then(|at| shape.operators[at]);
            if !matches!(operator, Some(Operator::ArgMax | Operator::ArgMin)) {
                ghd = ghd.log_gta()?;
            }
            for bag in ghd.top_down().into_iter().flatten() {
                // With the far end of a bridged path first, a bag's attributes form one chain.
                ghd.bags[bag].sort_by_key(|&attribute| Reverse(homes[attribute]));
                let is_new = |at: &Attribute| !std::mem::replace(&mut placed[*at], true);
                order.extend(ghd.bags[bag].iter().copied().filter(is_new));
            }
        }
    }
    let mut covers = Covers::new(&shape);
    covers.allowance = COVER_ALLOWANCE;
    let shortened = stitch(&shape, &blocks.order(&order), &mut covers)?;
    validate(query, &shortened)?;
    Ok(shortened)
}

/// The bags of the nodes at and under `top` that are `inside`, below a root that holds its key.
fn block(tree: &Tree, top: usize, inside: impl Fn(usize) -> bool) -> Ghd {
    let mut ghd = Ghd { bags: vec![tree.nodes[top].key.clone()], parents: vec![None] };
    let mut open = vec![(top, 0)];
    while let Some((node, parent)) = open.pop() {
        let children = tree.nodes[node].children.iter().map(|child| child.index);
        open.extend(children.filter(|&child| inside(child)).map(|child| (child, ghd.bags.len())));
        ghd.bags.push(tree.nodes[node].bag());
        ghd.parents.push(Some(parent));
    }
    ghd
}
