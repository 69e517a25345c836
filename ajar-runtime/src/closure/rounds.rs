//! Settles the totals of a component that has cycles, for any semiring, as Bellman and Ford do for costs.
//!
//! Each round passes on only the paths that changed a total. A path `b` with `a + b = a` can be
//! dropped, since then `a·x + b·x = a·x` for whatever follows, and `a` has been passed on.

use super::components::Components;
use super::graph::Graph;
use super::totals::Totals;
use super::{check_cycle, diverged, is_idempotent, overflow};
use crate::error::Error;
use crate::semiring::Semiring;
use std::ops::Range;

/// The vectors are by a node's number within its component.
pub struct Rounds<K> {
    /// The sum of the paths that a node has yet to pass on.
    waiting: Vec<Option<K>>,
    /// For costs and scores: the node and the edge that last improved each total.
    improved_by: Vec<Option<(u32, u32)>>,
    /// The nodes of this round, with their paths if those were taken at its start.
    current: Vec<(usize, Option<K>)>,
    next: Vec<usize>,
}

impl<K: Semiring + PartialEq> Rounds<K> {
    pub fn new() -> Self {
        let (waiting, improved_by, current, next) = Default::default();
        Self { waiting, improved_by, current, next }
    }

    /// All paths into the component at `places` are in `totals`. Also passes on those out of it.
    pub fn settle(
        &mut self,
        graph: &Graph<'_, K>,
        components: &Components,
        places: Range<usize>,
        totals: &mut Totals<K>,
    ) -> Result<(), Error> {
        let members = &components.nodes[places.clone()];
        let entering = |&node| totals.reached.contains(node).then(|| totals.get(node).clone());
        self.waiting.clear();
        self.waiting.extend(members.iter().map(entering));
        self.next.clear();
        self.next.extend((0..members.len()).filter(|&member| self.waiting[member].is_some()));
        self.improved_by.clear();
        self.improved_by.resize(if K::SUM_COMPARES { members.len() } else { 0 }, None);
        let mut visits = 0;
        // A path with more edges than there are nodes has gone round a cycle.
        for _ in 0..=components.nodes.len() {
            // Where paths may cancel, those of one length must stay together. Elsewhere it is
            // quicker to pass on whatever has arrived by a node's turn.
            let early =
                |member: usize| (member, self.waiting[member].take_if(|_| !is_idempotent::<K>()));
            self.current.clear();
            self.current.extend(self.next.drain(..).map(early));
            visits += self.current.len();
            for (member, early) in self.current.drain(..) {
                let Some(paths) = early.or_else(|| self.waiting[member].take()) else { continue };
                for edge in graph.span(members[member]) {
                    let target = graph.targets[edge];
                    let longer = paths.times(&graph.values[edge]).ok_or_else(overflow)?;
                    if !totals.add(target, &longer).ok_or_else(overflow)? {
                        continue;
                    }
                    let reached = components.place(target).wrapping_sub(places.start);
                    match self.waiting.get_mut(reached) {
                        None => continue,
                        Some(Some(sum)) => *sum = sum.plus(&longer).ok_or_else(overflow)?,
                        Some(vacant) => {
                            *vacant = Some(longer);
                            self.next.push(reached);
                        }
                    }
                    if K::SUM_COMPARES {
                        self.improved_by[reached] = Some((member as u32, edge as u32));
                    }
                }
            }
            let Some(&latest) = self.next.last() else { return Ok(()) };
            if K::SUM_COMPARES && visits >= members.len() {
                visits = 0;
                self.cycle_behind(latest, graph).map_or(Ok(()), |cycle| check_cycle(&cycle))?;
            }
        }
        Err(diverged())
    }

    /// The value of the cycle that the improvements of `member` go back to, if they do. That shows a
    /// negative cycle long before the rounds run out.
    fn cycle_behind(&self, member: usize, graph: &Graph<'_, K>) -> Option<K> {
        let back = |member: u32| self.improved_by[member as usize];
        let start =
            self.improved_by.iter().try_fold(member as u32, |member, _| Some(back(member)?.0))?;
        let (mut member, mut cycle) = (start, K::one());
        loop {
            let (before, edge) = back(member)?;
            (member, cycle) = (before, cycle.times(&graph.values[edge as usize])?);
            if member == start {
                return Some(cycle);
            }
        }
    }
}
