//! Seeded graphs: a sparse part that is always there, and one feature whose size can be chosen.

use crate::nodes::NODES;
use fastrand::Rng;
use std::collections::BTreeSet;

pub type Edge = (usize, usize);

/// Enough that even a relation with each edge once has the 512 rows from which rewrites run.
const LEAST_ROWS: usize = 600;

/// Each feature comes in this many sizes.
pub const SIZES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    /// Three linked nodes with many neighbours, some of them shared.
    Hubs,
    /// Nodes of which most pairs are linked.
    Block,
    /// Two sides with nearly all edges between them and a few within. Rows are long in any order of
    /// the nodes, and yet cliques are few enough to list.
    TwoSides,
}

/// Which rows stand for an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Symmetric,
    /// One direction or both, by chance.
    Directed,
    /// From the lower key to the higher.
    Upward,
    /// From one half of the nodes to the other. No key is in both columns.
    Bipartite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recipe {
    pub feature: Feature,
    pub size: usize,
    pub form: Form,
    pub has_loops: bool,
    /// True if keys lie far apart, so that they need a dictionary.
    pub is_scattered: bool,
    pub seed: u64,
}

/// The states that a graph goes through, by edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Round {
    Fresh,
    /// One row is missing or has another weight, which breaks a symmetry.
    Flawed,
    /// The flaw is mended, some edges have come and gone, and there is a new node and a self loop.
    Changed,
}

pub const ROUNDS: [Round; 3] = [Round::Fresh, Round::Flawed, Round::Changed];

/// Edges are drawn between places, of which the first have the most edges. This gives each place
/// its node, so that the order of keys says nothing about degrees.
pub fn node_at(place: usize) -> usize {
    (place * 331 + 200) % NODES
}

fn pairs(places: std::ops::Range<usize>) -> impl Iterator<Item = Edge> {
    places.clone().flat_map(move |a| (a + 1..places.end).map(move |b| (a, b)))
}

impl Recipe {
    /// The feature's edges, and the number of places that it takes.
    fn feature_edges(self, random: &mut Rng) -> (Vec<Edge>, usize) {
        match self.feature {
            Feature::Hubs => {
                let places = [8, 24, 70, 140, 330][self.size];
                let spokes = pairs(0..places).take_while(|&(hub, _)| hub < 3);
                let mut edges: Vec<_> =
                    spokes.filter(|&(hub, to)| to < 3 || random.usize(..=2 * hub) == 0).collect();
                edges.extend(
                    (0..places / 2).map(|_| (random.usize(..places), random.usize(..places))),
                );
                (edges, places)
            }
            Feature::Block => {
                let (places, percent) =
                    [(7, 90), (12, 85), (22, 75), (40, 70), (72, 98)][self.size];
                (pairs(0..places).filter(|_| random.u32(..100) < percent).collect(), places)
            }
            Feature::TwoSides => {
                let places = 2 * [4, 10, 26, 68, 134][self.size];
                let is_linked = |&(a, b): &Edge| match (a + b) % 2 {
                    1 => random.u32(..100) > 0,
                    _ => b < 6 || random.usize(..2 * places) == 0,
                };
                (pairs(0..places).filter(is_linked).collect(), places)
            }
        }
    }

    fn add(self, rows: &mut BTreeSet<Edge>, (from, to): Edge, random: &mut Rng) {
        let (a, b) = (node_at(from), node_at(to));
        match self.form {
            Form::Symmetric => rows.extend([(a, b), (b, a)]),
            Form::Directed => {
                rows.extend(&[(a, b), (b, a), (a, b)][random.usize(..2)..][..random.usize(1..3)])
            }
            Form::Upward => rows.extend([(a.min(b), a.max(b))]),
            Form::Bipartite if from % 2 == to % 2 => {}
            Form::Bipartite => rows.extend([if from % 2 == 0 { (a, b) } else { (b, a) }]),
        }
    }

    /// The graph's rows. Each `variant` is another graph with its feature on the same nodes.
    pub fn rows(self, variant: u64, round: Round) -> BTreeSet<Edge> {
        let random = &mut Rng::with_seed(2 * self.seed + variant);
        let (mut edges, places) = self.feature_edges(random);
        // A clique of six gives every pattern a match.
        edges.extend(pairs(places - 1..places + 5));
        if self.has_loops {
            edges.extend((0..places + 60).step_by(3).map(|place| (place, place)));
        }
        let mut rows = BTreeSet::new();
        for (a, b) in edges.into_iter().filter(|(a, b)| a != b || self.has_loops) {
            self.add(&mut rows, (a, b), random);
        }
        // The sparse part links near places, which makes short cycles.
        let wanted = LEAST_ROWS.max(rows.len() + 200);
        while rows.len() < wanted {
            let from = random.usize(places - 2..places + 400);
            self.add(&mut rows, (from, from + random.usize(1..6)), random);
        }
        match round {
            Round::Fresh => {}
            Round::Flawed => _ = rows.remove(&flawed_row(&rows)),
            Round::Changed => {
                let gone = [2, places + 20].map(node_at);
                rows.retain(|(a, b)| !gone.contains(a) && !gone.contains(b));
                let new = (0..5).map(|place| (place, NODES - 1));
                let looped = self.seed.is_multiple_of(2).then_some((1, 1));
                new.chain(looped).for_each(|edge| self.add(&mut rows, edge, random));
            }
        }
        rows
    }
}

/// A row between two of the best linked nodes, so that many matches depend on it.
pub fn flawed_row(rows: &BTreeSet<Edge>) -> Edge {
    let mut candidates = pairs(0..NODES).map(|(a, b)| (node_at(a), node_at(b)));
    candidates.find(|row| rows.contains(row)).unwrap()
}
