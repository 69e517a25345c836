//! What an expert writes to count motifs: number the nodes by degree, find each motif from one of
//! its nodes only, and get the sparse motifs from degrees and triangle counts.

use super::{Census, Motif};
use crate::answer::Answer;
use crate::by_hand::triangles;
use crate::csr::Csr;
use crate::graph::{Edge, Graph};
use crate::timing::Trial;
use std::rc::Rc;

pub fn trial(motif: Motif, graph: &Graph) -> Trial<'static> {
    let edges = graph.edges_with_own_ids();
    // Results by node or edge stay in ranks, and their checksums share the graph to find the ids.
    let ranked = move || Rc::new(Ranked::new(&edges));
    let counting =
        |count: fn(&Ranked) -> u64| Trial::counting(ranked.clone(), move |graph| count(graph));
    match motif {
        Motif::Triangles => counting(|graph| triangles(&graph.upward)),
        Motif::TrianglesAtNodes => Trial::new(
            ranked,
            |graph| (graph.clone(), triangles_at_nodes(&graph.upward)),
            |(graph, counts)| {
                Answer::of_vector(
                    graph.ids.iter().zip(counts).map(|(&id, count)| (id, count as f64)),
                )
            },
        ),
        Motif::TrianglesAtEdges => Trial::new(
            ranked,
            |graph| (graph.clone(), triangles_at_edges(&graph.upward)),
            |(graph, counts)| {
                let ids =
                    graph.edges().map(|(a, b)| (graph.ids[a as usize], graph.ids[b as usize]));
                let edges = ids.map(|(a, b)| (a.min(b), a.max(b)));
                Answer::of_matrix(edges.zip(counts.into_iter().map(f64::from)))
            },
        ),
        Motif::Cliques4 => counting(|graph| cliques(&graph.upward, 4)),
        Motif::Cliques5 => counting(|graph| cliques(&graph.upward, 5)),
        Motif::Cycles4 => counting(|graph| cycles4(&graph.both_ways)),
        Motif::Diamonds => counting(|graph| diamonds(&triangles_at_edges(&graph.upward))),
        Motif::Paths4 => counting(|graph| paths4(graph, triangles(&graph.upward))),
        Motif::Census => Trial::new(ranked, |graph| census(graph), Census::answer),
    }
}

/// A graph with its nodes numbered by ascending degree.
struct Ranked {
    /// The file's id of each node.
    ids: Vec<u32>,
    upward: Csr,
    both_ways: Csr,
}

impl Ranked {
    fn new(edges: &[Edge]) -> Self {
        let nodes = edges.iter().map(|&(a, b)| a.max(b) as usize + 1).max().unwrap_or(0);
        let mut degrees = vec![0_u32; nodes];
        for &(a, b) in edges {
            degrees[a as usize] += 1;
            degrees[b as usize] += 1;
        }
        let mut ids: Vec<u32> = (0..nodes as u32).collect();
        ids.sort_by_key(|&id| degrees[id as usize]);
        let mut ranks = vec![0; nodes];
        for (rank, &id) in (0_u32..).zip(&ids) {
            ranks[id as usize] = rank;
        }
        let ranked = edges.iter().map(|&(a, b)| (ranks[a as usize], ranks[b as usize]));
        let upward: Vec<_> = ranked.clone().map(|(a, b)| (a.min(b), a.max(b))).collect();
        let both_ways: Vec<_> = ranked.flat_map(|(a, b)| [(a, b), (b, a)]).collect();
        Self { ids, upward: Csr::new(nodes, &upward), both_ways: Csr::new(nodes, &both_ways) }
    }

    fn degree(&self, node: u32) -> u64 {
        self.both_ways.row(node).len() as u64
    }

    /// The upward edges, in the order in which they are stored.
    fn edges(&self) -> impl Iterator<Item = Edge> {
        self.upward.nodes().flat_map(|a| self.upward.row(a).iter().map(move |&b| (a, b)))
    }
}

fn pairs(of: u64) -> u64 {
    of * of.saturating_sub(1) / 2
}

fn triangles_at_nodes(upward: &Csr) -> Vec<u64> {
    let nodes = upward.nodes().len();
    let (mut counts, mut marks) = (vec![0; nodes], vec![0_u8; nodes]);
    for a in upward.nodes() {
        upward.row(a).iter().for_each(|&b| marks[b as usize] = 1);
        for &b in upward.row(a) {
            let mut found = 0;
            for &c in upward.row(b) {
                let hit = u64::from(marks[c as usize]);
                counts[c as usize] += hit;
                found += hit;
            }
            counts[a as usize] += found;
            counts[b as usize] += found;
        }
        upward.row(a).iter().for_each(|&b| marks[b as usize] = 0);
    }
    counts
}

const ABSENT: u32 = u32::MAX;

/// In the order in which the edges are stored.
fn triangles_at_edges(upward: &Csr) -> Vec<u32> {
    let mut counts = vec![0; upward.targets.len()];
    // Where the edge from `a` to each node is stored.
    let mut places = vec![ABSENT; upward.nodes().len()];
    let edges_from = |node| upward.row(node).iter().copied().zip(upward.span(node));
    for a in upward.nodes() {
        edges_from(a).for_each(|(b, ab)| places[b as usize] = ab as u32);
        for (b, ab) in edges_from(a) {
            for (c, bc) in edges_from(b) {
                let ac = places[c as usize];
                if ac != ABSENT {
                    counts[ab] += 1;
                    counts[bc] += 1;
                    counts[ac as usize] += 1;
                }
            }
        }
        upward.row(a).iter().for_each(|&b| places[b as usize] = ABSENT);
    }
    counts
}

/// Counts within each node's upward neighbours, whose edges are copied into a bit matrix.
fn cliques(upward: &Csr, size: usize) -> u64 {
    let mut places = vec![ABSENT; upward.nodes().len()];
    let (mut matrix, mut spare, mut count) = (Vec::new(), Vec::new(), 0);
    for row in upward.nodes().map(|a| upward.row(a)).filter(|row| row.len() + 1 >= size) {
        let words = row.len().div_ceil(64);
        matrix.clear();
        matrix.resize(row.len() * words, 0_u64);
        spare.clear();
        spare.resize(size * words, 0_u64);
        let (all, spare) = spare.split_at_mut(words);
        for (place, &b) in row.iter().enumerate() {
            places[b as usize] = place as u32;
            all[place / 64] |= 1 << (place % 64);
        }
        for (bits, &b) in matrix.chunks_exact_mut(words).zip(row) {
            let neighbours = upward.row(b).iter().map(|&c| places[c as usize]);
            for place in neighbours.filter(|&place| place != ABSENT) {
                bits[place as usize / 64] |= 1 << (place % 64);
            }
        }
        count += cliques_among(all, size - 1, &matrix, spare);
        row.iter().for_each(|&b| places[b as usize] = ABSENT);
    }
    count
}

/// `spare` has room for the candidates of each deeper call.
fn cliques_among(candidates: &[u64], size: usize, matrix: &[u64], spare: &mut [u64]) -> u64 {
    let words = candidates.len();
    let (next, spare) = spare.split_at_mut(words);
    let mut count = 0;
    for (at, mut word) in candidates.iter().copied().enumerate() {
        while word != 0 {
            let row = &matrix[(at * 64 + word.trailing_zeros() as usize) * words..][..words];
            word &= word - 1;
            let common = row.iter().zip(candidates).map(|(left, right)| left & right);
            if size == 2 {
                count += common.map(|word| u64::from(word.count_ones())).sum::<u64>();
            } else {
                next.iter_mut().zip(common).for_each(|(next, word)| *next = word);
                count += cliques_among(next, size - 1, matrix, spare);
            }
        }
    }
    count
}

/// Finds each cycle from its highest node, as a pair of wedges to the opposite one.
fn cycles4(graph: &Csr) -> u64 {
    let (mut wedges, mut count) = (vec![0_u32; graph.nodes().len()], 0);
    for a in graph.nodes() {
        let below = |node| graph.row(node).iter().copied().take_while(move |&next| next < a);
        for b in below(a) {
            for c in below(b) {
                count += u64::from(wedges[c as usize]);
                wedges[c as usize] += 1;
            }
        }
        below(a).for_each(|b| below(b).for_each(|c| wedges[c as usize] = 0));
    }
    count
}

fn diamonds(triangles_at_edges: &[u32]) -> u64 {
    triangles_at_edges.iter().map(|&triangles| pairs(triangles.into())).sum()
}

/// Extends each edge at both ends. The two new nodes are the same in three ways for each triangle.
fn paths4(graph: &Ranked, triangles: u64) -> u64 {
    let through = |(a, b)| (graph.degree(a) - 1) * (graph.degree(b) - 1);
    graph.edges().map(through).sum::<u64>() - 3 * triangles
}

/// One pass over the triangles serves four of the counts.
fn census(graph: &Ranked) -> Census {
    let at_edges = triangles_at_edges(&graph.upward);
    let triangles = at_edges.iter().copied().map(u64::from).sum::<u64>() / 3;
    let degrees = || graph.upward.nodes().map(|node| graph.degree(node));
    // Each corner of a triangle is met from two of its edges.
    let tails = |((a, b), &triangles): (Edge, &u32)| {
        u64::from(triangles) * (graph.degree(a) + graph.degree(b)).saturating_sub(4)
    };
    Census {
        wedges: degrees().map(pairs).sum(),
        triangles,
        stars: degrees().map(|degree| pairs(degree) * degree.saturating_sub(2) / 3).sum(),
        paths: paths4(graph, triangles),
        tailed_triangles: graph.edges().zip(&at_edges).map(tails).sum::<u64>() / 2,
        cycles: cycles4(&graph.both_ways),
        diamonds: diamonds(&at_edges),
        cliques: cliques(&graph.upward, 4),
    }
}
