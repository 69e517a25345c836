//! Decides whether a piece has a forest narrower than a given width.
//!
//! A subtree of an elimination forest is a connected set of vertices, and its key is the set's
//! boundary whatever happens inside. So a set can be eliminated if, for some top vertex, the
//! boundary with that vertex is narrow enough and each remaining component can be eliminated.

use std::collections::HashMap;

use super::piece::Piece;
use crate::measure::Gauge;
use crate::set::Set;
use crate::{Fraction, MAX_BAG};

/// Deeper recursion counts as running out of budget, and so cannot overflow the stack.
const MAX_DEPTH: usize = 256;

pub(super) struct OutOfBudget;

pub(super) struct Exact<'a> {
    piece: &'a Piece,
    /// Each vertex's twins, which have the same closed neighbourhood and so share all maximal
    /// bags of a minimal triangulation. `None` for all but the first of them.
    twins: Vec<Option<Set>>,
    /// The top vertex of each set that was eliminated, or `None` if it cannot be.
    tops: HashMap<Set, Option<usize>>,
    limit: Fraction,
    deadline: u64,
}

impl<'a> Exact<'a> {
    pub fn new(piece: &'a Piece) -> Self {
        let mut twins = vec![None; piece.size()];
        let mut first_with = HashMap::new();
        for vertex in piece.own.iter() {
            let closed = piece.graph.neighbours[vertex].with(vertex);
            let first = *first_with.entry(closed).or_insert(vertex);
            twins[first].get_or_insert_with(|| Set::new(piece.size())).insert(vertex);
        }
        Self { piece, twins, tops: HashMap::new(), limit: Fraction::ZERO, deadline: 0 }
    }

    /// An order whose bags all measure less than `limit`, if there is one. Limits must not rise
    /// from call to call, because failures are remembered.
    pub fn narrower_than(
        &mut self,
        limit: Fraction,
        gauge: &mut Gauge,
        deadline: u64,
    ) -> Result<Option<Vec<usize>>, OutOfBudget> {
        self.tops.retain(|_, top| top.is_none());
        (self.limit, self.deadline) = (limit, deadline);
        let own = self.piece.own.clone();
        if !self.all_feasible(own.clone(), gauge, 0)? {
            return Ok(None);
        }
        let (mut order, mut pending) = (Vec::new(), self.piece.graph.components(own));
        while let Some(component) = pending.pop() {
            let top = self.tops[&component].and_then(|top| self.twins[top].as_ref());
            let top = top.expect("each part of a feasible set is feasible");
            order.extend(top.iter());
            pending.extend(self.piece.graph.components(component.minus(top)));
        }
        order.reverse();
        Ok(Some(order))
    }

    fn all_feasible(
        &mut self,
        vertices: Set,
        gauge: &mut Gauge,
        depth: usize,
    ) -> Result<bool, OutOfBudget> {
        gauge.spend(60 + 3 * vertices.len() * self.piece.set_steps());
        let mut components = self.piece.graph.components(vertices);
        // The largest is the likeliest to fail.
        components.sort_by_key(|component| std::cmp::Reverse(component.len()));
        for component in components {
            let top = match self.tops.get(&component) {
                Some(&top) => top,
                None => {
                    let top = self.find_top(&component, gauge, depth)?;
                    self.tops.insert(component, top);
                    top
                }
            };
            if top.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn find_top(
        &mut self,
        component: &Set,
        gauge: &mut Gauge,
        depth: usize,
    ) -> Result<Option<usize>, OutOfBudget> {
        let piece = self.piece;
        let key = piece.graph.boundary(component);
        gauge.spend(40 + 8 * component.len() * piece.set_steps());
        let mut choices: Vec<(usize, usize)> = (component.iter())
            .filter(|&vertex| self.twins[vertex].is_some())
            .map(|vertex| (key.count_outside(&piece.graph.neighbours[vertex]), vertex))
            .collect();
        choices.sort_unstable();
        // A vertex beside the whole key forms a clique with it, and any clique can be the root.
        if choices.first().is_some_and(|&(strangers, _)| strangers == 0) {
            choices.truncate(1);
        }
        for (_, vertex) in choices {
            if gauge.steps() > self.deadline || depth > MAX_DEPTH {
                return Err(OutOfBudget);
            }
            let mut bag = key.clone();
            self.twins[vertex].iter().for_each(|twins| bag.add_all(twins));
            gauge.spend(15);
            if bag.len() <= MAX_BAG
                && gauge.measure(&piece.named(bag.iter())) < self.limit
                && self.all_feasible(component.minus(&bag), gauge, depth + 1)?
            {
                return Ok(Some(vertex));
            }
        }
        Ok(None)
    }
}
