//! The input of every graph workload, read or generated.

use ajar::io::{EdgeList, Error};
use fastrand::Rng;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::Hash;
use std::path::Path;

pub type Edge = (u32, u32);

/// The size of the generated graph that stands in when no file is named.
pub const DEFAULT_EDGES: usize = 100_000;

/// A simple undirected graph with its nodes numbered by ascending degree. The edges are shuffled,
/// so that building an index has to sort them.
pub struct Graph {
    pub nodes: usize,
    /// The id that each node has in the file.
    own_ids: Vec<u32>,
    /// Each edge once, from its lower end. A clique matches these in one way only.
    pub upward: Vec<Edge>,
    /// Each edge in both directions.
    pub both_ways: Vec<Edge>,
    /// `both_ways` as the entries of a matrix, which is not symmetric in its values.
    pub weighted: Vec<(Edge, f64)>,
}

impl Graph {
    /// Drops directions, loops and repeated edges.
    pub fn from_pairs<Id: Ord + Hash + ToString>(
        pairs: impl IntoIterator<Item = (Id, Id)>,
    ) -> Self {
        let mut edges: Vec<_> = (pairs.into_iter())
            .filter_map(|(a, b)| match a.cmp(&b) {
                Ordering::Less => Some([a, b]),
                Ordering::Equal => None,
                Ordering::Greater => Some([b, a]),
            })
            .collect();
        edges.sort_unstable();
        edges.dedup();
        let ranks = ranks_by_degree(edges.as_flattened());
        let mut upward: Vec<_> = (edges.iter())
            .map(|[a, b]| (ranks[a], ranks[b]))
            .map(|(a, b)| (a.min(b), a.max(b)))
            .collect();
        let mut random = Rng::with_seed(1);
        random.shuffle(&mut upward);
        let both_ways: Vec<_> = upward.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        let weighted = both_ways.iter().map(|&edge| (edge, weight(&mut random))).collect();
        Self { nodes: ranks.len(), own_ids: own_ids(&ranks), upward, both_ways, weighted }
    }

    /// Reads the first two columns of an edge list, whose ids may be any words.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let rows = EdgeList::new().ignore_extra_columns(true).read::<String>(path)?;
        Ok(Self::from_pairs(rows.collect::<Result<Vec<_>, _>>()?))
    }

    /// Draws so many edges among a tenth as many nodes, of which a few get most. Always the same.
    pub fn generated(edges: usize) -> Self {
        let mut random = Rng::with_seed(2);
        let mut node = || (random.f64().powi(2) * (edges / 10) as f64) as u32;
        Self::from_pairs((0..edges).map(|_| (node(), node())))
    }

    /// Each edge once, from its lower id, with the ids that the file has.
    pub fn edges_with_own_ids(&self) -> Vec<Edge> {
        let id = |node: u32| self.own_ids[node as usize];
        self.upward.iter().map(|&(a, b)| (id(a).min(id(b)), id(a).max(id(b)))).collect()
    }

    /// The pairs of nodes that the point queries ask about.
    pub fn probes(&self) -> &[Edge] {
        &self.upward[..self.upward.len().min(50_000)]
    }
}

fn ranks_by_degree<Id: Ord + Hash>(ends: &[Id]) -> HashMap<&Id, u32> {
    let mut degrees = HashMap::<_, usize>::new();
    for node in ends {
        *degrees.entry(node).or_default() += 1;
    }
    let mut nodes: Vec<_> = degrees.keys().copied().collect();
    nodes.sort_by_cached_key(|&node| (degrees[node], node));
    nodes.into_iter().zip(0..).collect()
}

/// Each rank's id. The rivals index arrays by id, so ids that are not all small whole numbers are
/// replaced by their places in sorted order.
fn own_ids<Id: Ord + ToString>(ranks: &HashMap<&Id, u32>) -> Vec<u32> {
    let small_number = |id: &Id| {
        let text = id.to_string();
        let number = text.parse::<u32>().ok()?;
        // `07` and `7` are different nodes.
        (number.to_string() == text && number as usize <= 4 * ranks.len()).then_some(number)
    };
    let mut nodes = Vec::from_iter(ranks);
    nodes.sort_unstable();
    let numbers: Option<Vec<_>> = nodes.iter().map(|(id, _)| small_number(id)).collect();
    let numbers = numbers.unwrap_or_else(|| (0..nodes.len() as u32).collect());
    let mut ids = vec![0; nodes.len()];
    nodes.iter().zip(numbers).for_each(|(&(_, &rank), id)| ids[rank as usize] = id);
    ids
}

/// Above 0 and at most 1.
pub(crate) fn weight(random: &mut Rng) -> f64 {
    f64::from(random.u32(1..=1000)) / 1000.0
}
