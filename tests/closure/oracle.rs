//! Seeded graphs, semirings of a user's, and the definition of a closure.

use ajar::{Relation, Semiring};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub type Graph<K> = Relation<(u32, u32), K>;

/// The capacity of a path is that of its narrowest edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Widest(pub i64);

/// The sets of travellers that may use a path, as bits. Neither of two sets need be the better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowed(pub u8);

macro_rules! lattice {
    ($name:ident, $zero:expr, $one:expr, $plus:expr, $times:expr) => {
        impl Semiring for $name {
            fn zero() -> Self {
                Self($zero)
            }
            fn one() -> Self {
                Self($one)
            }
            fn plus(&self, other: &Self) -> Option<Self> {
                Some(Self($plus(self.0, other.0)))
            }
            fn times(&self, other: &Self) -> Option<Self> {
                Some(Self($times(self.0, other.0)))
            }
        }
    };
}
lattice!(Widest, 0, i64::MAX, i64::max, i64::min);
lattice!(Allowed, 0, u8::MAX, std::ops::BitOr::bitor, std::ops::BitAnd::bitand);

/// By turns: ids that are close or far apart; few edges or many; and any edges, only ascending ones,
/// or none that make a cycle.
pub fn graph(seed: u64, weights: Range<i64>) -> Graph<i64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (nodes, spread) = (random.u32(1..40), if seed % 2 == 1 { 1_000_003 } else { 1 });
    let mut names = Vec::from_iter((0..nodes).map(|node| node * spread));
    if seed % 5 != 3 {
        random.shuffle(&mut names);
    }
    let mut edges = BTreeMap::new();
    for _ in 0..random.u32(0..=nodes * if seed.is_multiple_of(3) { nodes / 3 } else { 2 }) {
        let (a, b) = (random.usize(..names.len()), random.usize(..names.len()));
        if a < b || !is_acyclic(seed) {
            edges.insert((names[a], names[b]), random.i64(weights.clone()));
        }
    }
    Relation::from_distinct(edges).unwrap()
}

pub fn is_acyclic(seed: u64) -> bool {
    seed % 5 >= 3
}

pub fn nodes<K: Clone>(edges: &Graph<K>) -> BTreeSet<u32> {
    edges.iter().flat_map(|((from, to), _)| [from, to]).collect()
}

/// A few nodes of the graph, and two that it lacks.
pub fn sources<K: Clone>(edges: &Graph<K>) -> Vec<u32> {
    nodes(edges).into_iter().step_by(4).chain([41, u32::MAX]).collect()
}

pub fn floyd_warshall<K: Semiring>(edges: &Graph<K>) -> BTreeMap<(u32, u32), K> {
    let mut paths: BTreeMap<_, _> = edges.iter().collect();
    for via in nodes(edges) {
        let touching = paths.iter().filter(|(pair, _)| pair.0 == via || pair.1 == via);
        let known = Vec::from_iter(touching.map(|(pair, value)| (*pair, value.clone())));
        for ((from, _), first) in known.iter().filter(|(pair, _)| pair.1 == via) {
            for ((_, to), second) in known.iter().filter(|(pair, _)| pair.0 == via) {
                let total = paths.entry((*from, *to)).or_insert_with(K::zero);
                *total = total.plus(&first.times(second).unwrap()).unwrap();
            }
        }
    }
    paths
}

/// One row of a closure, with the empty path.
pub fn row<K: Semiring>(paths: &BTreeMap<(u32, u32), K>, source: u32) -> Relation<(u32,), K> {
    let reached = paths.range((source, 0)..=(source, u32::MAX));
    reached.map(|(pair, value)| ((pair.1,), value.clone())).chain([((source,), K::one())]).collect()
}
