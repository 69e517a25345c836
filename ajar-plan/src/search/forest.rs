//! The elimination forest of an order on a piece, and how good it is.

use super::piece::Piece;
use crate::measure::Gauge;
use crate::set::Set;
use crate::shape::positions;
use crate::{Fraction, MAX_BAG};

#[derive(Clone)]
pub(super) struct Forest {
    pub parents: Box<[Option<usize>]>,
    pub children: Box<[Vec<usize>]>,
    /// A vertex and its key. Empty for the interface.
    pub bags: Box<[Set]>,
}

/// Less is better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Score {
    pub width: Fraction,
    /// The bags' costs relative to `width`.
    pub total: f64,
}

impl Forest {
    pub fn new(piece: &Piece, order: &[usize]) -> Self {
        let size = piece.size();
        let positions = positions(size, order);
        let mut forest = Self {
            parents: vec![None; size].into(),
            children: vec![Vec::new(); size].into(),
            bags: vec![Set::new(size); size].into(),
        };
        let mut eliminated = Set::new(size);
        for &vertex in order {
            let mut key = piece.graph.neighbours[vertex].clone();
            for &child in &forest.children[vertex] {
                key.add_all(&forest.bags[child]);
            }
            eliminated.insert(vertex);
            key.remove_all(&eliminated);
            let parent = key.iter().filter_map(|outer| positions[outer]).min().map(|at| order[at]);
            if let Some(parent) = parent {
                forest.children[parent].push(vertex);
            }
            key.insert(vertex);
            (forest.parents[vertex], forest.bags[vertex]) = (parent, key);
        }
        forest
    }

    /// An order that gives this forest.
    pub fn order(&self, piece: &Piece) -> Vec<usize> {
        let mut order: Vec<_> = piece.own.iter().filter(|&v| self.parents[v].is_none()).collect();
        let mut next = 0;
        while let Some(&vertex) = order.get(next) {
            order.extend(&self.children[vertex]);
            next += 1;
        }
        order.reverse();
        order
    }

    /// The shallowest forest whose bags all lie within this one's.
    pub fn centred(&self, piece: &Piece) -> Self {
        let mut filled = piece.clone();
        for vertex in piece.own.iter() {
            filled.graph.add_clique(&self.bags[vertex]);
        }
        let order: Vec<_> = filled.peel().into_iter().map(|(vertex, _)| vertex).collect();
        Self::new(piece, &order)
    }

    pub fn is_within_limit(&self) -> bool {
        self.bags.iter().all(|bag| bag.len() <= MAX_BAG)
    }

    /// The score by the gauge's weights, which takes no covers.
    pub fn estimate(&self, piece: &Piece, weights: &[f64]) -> f64 {
        piece.own.iter().map(|vertex| self.bags[vertex].weight(weights).exp2()).sum()
    }

    /// `None` if a bag measures more than `ceiling`.
    pub fn score(
        &self,
        piece: &Piece,
        gauge: &mut Gauge,
        ceiling: Option<Fraction>,
    ) -> Option<Score> {
        let mut bags = Vec::new();
        for vertex in piece.own.iter() {
            let bag = &self.bags[vertex];
            let is_maximal =
                || !self.children[vertex].iter().any(|&c| bag.is_subset(&self.bags[c]));
            if gauge.is_hinted() || is_maximal() {
                bags.push(piece.named(bag.iter()));
            }
        }
        gauge.spend(40 * piece.size());
        // The largest bags are the likeliest to end this early.
        bags.sort_by_key(|bag| std::cmp::Reverse(bag.len()));
        let mut measures = Vec::new();
        for bag in &bags {
            let measure = gauge.measure(bag);
            if ceiling.is_some_and(|ceiling| measure > ceiling) {
                return None;
            }
            measures.push(measure);
        }
        let width = measures.iter().copied().max().unwrap_or(Fraction::ZERO);
        let costs = measures.iter().zip(&bags).map(|(&m, bag)| gauge.cost(m, bag.len(), width));
        Some(Score { width, total: costs.sum() })
    }
}
