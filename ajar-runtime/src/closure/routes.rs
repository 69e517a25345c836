//! The best paths themselves.
//!
//! They are read off the finished totals. An edge is tight if its source's total times its value
//! is its target's total. A breadth-first search along tight edges gives each node a predecessor that
//! it found earlier, so these form no loop, whatever edges cost 0.

use super::PATHS;
use super::graph::Edges;
use super::node_set::NodeSet;
use super::single_source::{Found, search_from};
use crate::error::{Error, ErrorKind, locate};
use crate::key::Key;
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::query::bind::{finish, value};
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::sink::Builder;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A best path from one node to each node that it reaches. [`routes`] finds them.
#[derive(Clone, Debug)]
pub struct Routes<N: Key, K: Semiring> {
    totals: Relation<(N,), K>,
    predecessors: Relation<(N,), N>,
}

impl<N: Key, K: Semiring> Routes<N, K> {
    /// The value of each path, as [`single_source`](super::single_source()) gives it.
    pub fn totals(&self) -> &Relation<(N,), K> {
        &self.totals
    }

    /// For each node but the source, the one before it on its path. They form a tree.
    pub fn predecessors(&self) -> &Relation<(N,), N> {
        &self.predecessors
    }

    /// The nodes of the path to `target`, with both ends, or `None` if the source does not reach it.
    pub fn path_to(&self, target: N) -> Option<Vec<N>> {
        self.totals.get(&(target.clone(),))?;
        let before = |node: &N| self.predecessors.get(&(node.clone(),));
        let mut path = Vec::from_iter(std::iter::successors(Some(target), before));
        path.reverse();
        Some(path)
    }
}

/// [`single_source`](super::single_source()), with a path that attains each total.
///
/// # Errors
/// Those of `single_source`, and [`ErrorKind::NoBestPath`] if `plus` adds paths up, as for counts,
/// and does not choose among them.
pub fn routes<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
    source: N,
) -> Result<Routes<N, K>, Error> {
    search_from(edges, &source, |found| {
        let mut tree = Scratch::<Tree>::take(&Budget::UNLIMITED);
        tree.span(&found)?;
        let mut rows = Builder::<u32>::owned(&Budget::UNLIMITED);
        rows.start(1);
        for node in tree.nodes.iter().filter(|&node| Some(node) != found.code) {
            locate(rows.push(&[node], tree.predecessors[node as usize]), PATHS)?;
        }
        locate(rows.seal_result(), PATHS)?;
        let name = |code| if code == ROOT { source.clone() } else { value(found.nodes, code) };
        Ok(Routes {
            totals: found.totals()?,
            predecessors: finish((found.nodes,), &mut rows).map(name),
        })
    })
}

/// Where the first edges of a search come from.
const ROOT: u32 = u32::MAX;

#[derive(Default)]
struct Tree {
    nodes: NodeSet,
    /// By code, for `nodes`.
    predecessors: Vec<u32>,
    queue: Vec<u32>,
    /// Edges that are not tight, by how far they are from it.
    loose: BinaryHeap<Reverse<(u64, u32, u32)>>,
}

impl Reusable for Tree {
    fn new(_: Reservation) -> Self {
        Self::default()
    }

    fn reset(&mut self) {}
}

impl Tree {
    fn span<N: Key, K: Semiring + PartialEq>(
        &mut self,
        found: &Found<'_, N, K>,
    ) -> Result<(), Error> {
        let reached = &found.search.totals.reached;
        self.nodes.allow(found.extent);
        self.predecessors.resize(found.extent.max(self.predecessors.len()), ROOT);
        // With floats, a trip round a cycle of cost 0 can round a total down, and leave no tight edge
        // into that cycle. The second try then takes the nearest.
        for forgives_rounding in [false, true] {
            self.grow(found, forgives_rounding);
            if self.queue.len() == reached.len() {
                return Ok(());
            }
        }
        let missed = reached.iter().find(|&node| !self.nodes.contains(node));
        let node = missed.map_or_else(|| found.source.clone(), |node| value(found.nodes, node));
        let message = format_args!(
            "no single path has the total of node {node:?}; routes need a semiring whose `plus` \
             keeps the better of two values, such as `MinPlus`"
        );
        Err(Error::new(ErrorKind::NoBestPath, message))
    }

    fn grow<N, K: Semiring + PartialEq>(
        &mut self,
        found: &Found<'_, N, K>,
        forgives_rounding: bool,
    ) {
        let totals = &found.search.totals;
        self.nodes.clear();
        self.queue.clear();
        self.loose.clear();
        let follow = |tree: &mut Self, node: u32, here: &K, edges: &Edges<'_, K>| {
            for (target, value) in edges.iter() {
                let Some(path) = here.times(value) else { continue };
                if path == *totals.get(target) {
                    found.graph.prefetch(target);
                    tree.attach(node, target);
                } else if forgives_rounding && let Some(gap) = path.rounding_gap(totals.get(target))
                {
                    tree.loose.push(Reverse((gap.to_bits(), node, target)));
                }
            }
        };
        follow(self, ROOT, &K::one(), &found.first);
        let mut done = 0;
        loop {
            while let Some(&node) = self.queue.get(done) {
                follow(self, node, totals.get(node), &found.graph.edges(node));
                done += 1;
            }
            let Some(Reverse((_, node, target))) = self.loose.pop() else { return };
            self.attach(node, target);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn attach(&mut self, predecessor: u32, node: u32) {
        if self.nodes.insert(node) {
            self.predecessors[node as usize] = predecessor;
            self.queue.push(node);
        }
    }
}
