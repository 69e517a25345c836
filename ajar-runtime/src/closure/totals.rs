//! The sum so far over the paths to each node.

use super::graph::Edges;
use super::node_set::NodeSet;
use crate::semiring::Semiring;

pub struct Totals<K> {
    /// By code. A node that is not `reached` has zero, but a reached one may have zero too.
    values: Vec<K>,
    pub reached: NodeSet,
}

impl<K: Semiring + PartialEq> Totals<K> {
    pub fn new() -> Self {
        Self { values: Vec::new(), reached: NodeSet::default() }
    }

    pub fn clear(&mut self) {
        self.reached.iter().for_each(|node| self.values[node as usize] = K::zero());
        self.reached.clear();
    }

    /// Starts again with only the paths `first`, among the nodes below `extent`.
    pub fn restart(&mut self, first: &Edges<'_, K>, extent: usize) {
        self.clear();
        self.values.resize(extent.max(self.values.len()), K::zero());
        self.reached.allow(extent);
        for (node, value) in first.iter() {
            self.reached.insert(node);
            self.values[node as usize] = value.clone();
        }
    }

    #[inline(always)]
    pub fn get(&self, node: u32) -> &K {
        &self.values[node as usize]
    }

    /// Adds a path. Gives whether that changed the total or first reached it, or `None` on overflow.
    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, node: u32, path: &K) -> Option<bool> {
        let total = &mut self.values[node as usize];
        let sum = total.plus(path)?;
        if sum == *total {
            return Some(sum == K::zero() && self.reached.insert(node));
        }
        self.reached.insert(node);
        *total = sum;
        Some(true)
    }

    /// Extends the paths to `node` by each of its `edges`, or gives `None` on overflow.
    #[cfg_attr(optimized, inline(always))]
    pub fn pass_on(&mut self, node: u32, edges: Edges<'_, K>) -> Option<()> {
        let here = self.get(node).clone();
        for (target, value) in edges.iter() {
            self.reached.insert(target);
            let total = &mut self.values[target as usize];
            *total = total.plus(&here.times(value)?)?;
        }
        Some(())
    }
}
