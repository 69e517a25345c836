//! Sums the paths from one node, taking the nodes in an order that lets each pass on its total once.
//!
//! | Order | Serves |
//! |---|---|
//! | By ascending code | Graphs whose edges all ascend |
//! | Topological | Any other graph without a cycle |
//! | Best total first, as Dijkstra does | Cycles, where extending a path never improves it |
//! | By components, and in rounds within each | Everything else |
//!
//! Nothing is assumed of the graph or of the semiring's order. Each of the first three gives up
//! when it would change a total that it has passed on, which wastes at most one pass. If it gets
//! through, every edge has carried its source's final total, so the sums are right.

use super::components::Components;
use super::graph::{Edges, Graph};
use super::heap::{Heap, Queue};
use super::node_set::NodeSet;
use super::radix_heap::RadixHeap;
use super::rounds::Rounds;
use super::totals::Totals;
use super::{is_idempotent, overflow};
use crate::error::{Error, Fault};
use crate::platform::{Reservation, Reusable};
use crate::semiring::Semiring;

/// How many nodes ahead a topological sweep loads edges.
const AHEAD: usize = 8;

/// A thread keeps one between calls, and clears only what the last search touched.
pub struct Search<K> {
    pub totals: Totals<K>,
    components: Components,
    rounds: Rounds<K>,
    heap: Heap<K>,
    radix_heap: RadixHeap,
    /// Nodes as good as the last one taken, which need no place in the heap.
    ties: Vec<u32>,
    passed_on: NodeSet,
}

impl<K: Semiring + PartialEq> Reusable for Search<K> {
    fn new(_: Reservation) -> Self {
        let (components, radix_heap, ties, passed_on) = Default::default();
        let (totals, rounds, heap) = (Totals::new(), Rounds::new(), Heap::new());
        Self { totals, components, rounds, heap, radix_heap, ties, passed_on }
    }

    fn reset(&mut self) {}
}

impl<K: Semiring + PartialEq> Search<K> {
    /// Fills `totals` with the paths that start with one of `first`. All codes are below `extent`.
    pub fn run(
        &mut self,
        graph: &Graph<'_, K>,
        first: &Edges<'_, K>,
        extent: usize,
    ) -> Result<(), Error> {
        self.totals.restart(first, extent);
        if self.ascending(graph).is_some() {
            return Ok(());
        }
        self.totals.restart(first, extent);
        // Among the few values of a type like `bool`, best first is linear too, and takes one pass.
        let is_ordered = !(size_of::<K>() == 1 && K::one().absorbs())
            && (self.components.find(graph, first.targets, extent, is_idempotent::<K>())
                || !is_idempotent::<K>());
        if !is_ordered {
            if self.best_first(graph, first, extent).is_some() {
                return Ok(());
            }
            self.totals.restart(first, extent);
            self.components.find(graph, first.targets, extent, false);
        }
        self.by_components(graph)
    }

    /// Gives `None` at an edge that does not ascend, or on an overflow that the final totals might not have.
    #[inline(never)]
    fn ascending(&mut self, graph: &Graph<'_, K>) -> Option<()> {
        let mut next = 0;
        while let Some(node) = self.totals.reached.next(next) {
            let edges = graph.edges(node);
            if edges.targets.first().is_some_and(|&least| least <= node) {
                return None;
            }
            self.totals.pass_on(node, edges)?;
            next = node as usize + 1;
        }
        Some(())
    }

    /// For idempotent semirings. Gives `None` if a total changes too late, or on an overflow.
    #[inline(never)]
    fn best_first(
        &mut self,
        graph: &Graph<'_, K>,
        first: &Edges<'_, K>,
        extent: usize,
    ) -> Option<()> {
        let Self { totals, heap, radix_heap, ties, passed_on, .. } = self;
        let has_rank = const { K::SUM_COMPARES && size_of::<K>() <= 8 };
        // The optimizer knows which it is, and calls it directly.
        let heap: &mut dyn Queue<K> = if has_rank { radix_heap } else { heap };
        heap.clear();
        ties.clear();
        passed_on.clear();
        passed_on.allow(extent);
        first.iter().for_each(|(node, total)| heap.push(total.clone(), node));
        while let Some(node) = ties.pop().or_else(|| heap.pop()) {
            if !passed_on.insert(node) {
                continue;
            }
            let here = totals.get(node).clone();
            for (target, value) in graph.edges(node).iter() {
                let path = here.times(value)?;
                if totals.add(target, &path)? {
                    if passed_on.contains(target) {
                        return None;
                    }
                    graph.prefetch(target);
                    if path == here { ties.push(target) } else { heap.push(path, target) }
                }
            }
        }
        Some(())
    }

    #[inline(never)]
    fn by_components(&mut self, graph: &Graph<'_, K>) -> Result<(), Error> {
        let Self { totals, components, rounds, .. } = self;
        for component in components.in_topological_order() {
            if component.has_cycle {
                rounds.settle(graph, components, component.places, totals)?;
            } else {
                let node = components.nodes[component.places.start];
                graph.prefetch(components.nodes[component.places.start.saturating_sub(AHEAD)]);
                totals.pass_on(node, graph.edges(node)).ok_or_else(overflow)?;
            }
        }
        Ok(())
    }

    /// Calls `visit` with each node that was reached, ascending, and its total.
    #[inline(always)]
    pub fn list(&self, mut visit: impl FnMut(u32, K) -> Result<(), Fault>) -> Result<(), Fault> {
        self.totals.reached.iter().try_for_each(|node| visit(node, self.totals.get(node).clone()))
    }
}
