//! The strongly connected components that some nodes reach, by Tarjan's algorithm without recursion.

use super::graph::Graph;
use std::ops::Range;

/// Nodes that all reach each other.
#[derive(Clone, Debug)]
pub struct Component {
    /// Their places in [`Components::nodes`].
    pub places: Range<usize>,
    /// False for a single node without a loop.
    pub has_cycle: bool,
}

/// A node whose edges the search is following.
#[derive(Debug)]
struct Visit {
    edges: Range<u32>,
    /// Its own mark, and the least that it has been seen to reach.
    mark: u32,
    least: u32,
    closes_cycle: bool,
}

#[derive(Debug, Default)]
pub struct Components {
    /// One component after another, each after all those that it reaches.
    pub nodes: Vec<u32>,
    /// The components that have a cycle, in the same order.
    cycles: Vec<Range<usize>>,
    /// By code: 0 if unseen, else the height on `open` from 1, or the place in `nodes` inverted.
    /// So a finished node's mark exceeds that of any open one.
    marks: Vec<u32>,
    /// The nodes whose component is not finished.
    open: Vec<u32>,
    visits: Vec<Visit>,
}

impl Components {
    /// Returns whether there is no cycle. With `give_up`, it stops unfinished at the first.
    pub fn find<K>(
        &mut self,
        graph: &Graph<'_, K>,
        roots: &[u32],
        extent: usize,
        give_up: bool,
    ) -> bool {
        let Self { nodes, cycles, marks, open, visits } = self;
        nodes.drain(..).chain(open.drain(..)).for_each(|node| marks[node as usize] = 0);
        cycles.clear();
        visits.clear();
        marks.resize(extent.max(marks.len()), 0);
        let enter = |node: u32, marks: &mut [u32], open: &mut Vec<u32>| {
            open.push(node);
            let (mark, span) = (open.len() as u32, graph.span(node));
            marks[node as usize] = mark;
            let edges = span.start as u32..span.end as u32;
            Visit { edges, mark, least: mark, closes_cycle: false }
        };
        for &root in roots {
            if marks[root as usize] != 0 {
                continue;
            }
            let mut visit = enter(root, marks, open);
            loop {
                while let Some(edge) = visit.edges.next() {
                    let target = graph.targets[edge as usize];
                    match marks[target as usize] {
                        0 => visits.push(std::mem::replace(&mut visit, enter(target, marks, open))),
                        mark if mark as usize > open.len() => {}
                        _ if give_up => return false,
                        mark => (visit.least, visit.closes_cycle) = (visit.least.min(mark), true),
                    }
                }
                if visit.least == visit.mark {
                    let start = nodes.len();
                    for node in open.drain(visit.mark as usize - 1..) {
                        marks[node as usize] = !(nodes.len() as u32);
                        nodes.push(node);
                    }
                    if visit.closes_cycle || nodes.len() > start + 1 {
                        cycles.push(start..nodes.len());
                    }
                }
                let Some(parent) = visits.pop() else { break };
                visit = Visit { least: parent.least.min(visit.least), ..parent };
            }
        }
        cycles.is_empty()
    }

    /// Where a node that was found is in `nodes`.
    #[inline(always)]
    pub fn place(&self, node: u32) -> usize {
        !self.marks[node as usize] as usize
    }

    /// Each component before all those that it reaches.
    #[cfg_attr(optimized, inline(always))]
    pub fn in_topological_order(&self) -> impl Iterator<Item = Component> {
        let (mut end, mut cycles) = (self.nodes.len(), self.cycles.iter().rev().peekable());
        std::iter::from_fn(move || {
            let cycle = cycles.next_if(|cycle| cycle.end == end);
            let places = cycle.cloned().unwrap_or(end.checked_sub(1)?..end);
            end = places.start;
            Some(Component { places, has_cycle: cycle.is_some() })
        })
    }
}
