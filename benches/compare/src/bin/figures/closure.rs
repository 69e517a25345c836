//! All-pairs shortest paths against petgraph.

use crate::report::{header, race, row};
use ajar::closure::all_pairs;
use ajar::{MinPlus, Relation};
use compare::answer::Answer;
use compare::graph::Edge;
use compare::timing::{Start, Trial};
use petgraph::algo::{dijkstra, floyd_warshall};
use petgraph::graph::{DiGraph, NodeIndex};

const NODES: u32 = 1000;

/// A node's distance to itself is 0 for petgraph and its shortest cycle for ajar.
fn answer(distances: impl IntoIterator<Item = (Edge, f64)>) -> Answer {
    Answer::of_matrix(distances.into_iter().filter(|&((a, b), far)| a != b && far < f64::MAX))
}

fn edge(from: NodeIndex, to: NodeIndex) -> Edge {
    (from.index() as u32, to.index() as u32)
}

fn times(density: f64) -> [f64; 3] {
    let mut random = fastrand::Rng::with_seed(4);
    let pairs = (0..NODES).flat_map(|a| (0..NODES).map(move |b| (a, b)));
    let drawn = |(a, b)| (a != b && random.f64() < density).then(|| (a, b, 0.01 + random.f64()));
    let edges = Vec::from_iter(pairs.filter_map(drawn));
    let graph = || DiGraph::<(), f64>::from_edges(&edges);
    let ours = Trial::new(
        || Relation::from_iter(edges.iter().map(|&(a, b, cost)| ((a, b), MinPlus(cost)))),
        |costs| all_pairs(costs).expect("no cost is negative"),
        |paths| answer(paths.iter().map(|(pair, cost)| (pair, cost.0))),
    );
    let from_every_node = Trial::new(
        graph,
        |graph| {
            let from = |node| (node, dijkstra(graph, node, None, |edge| *edge.weight()));
            Vec::from_iter(graph.node_indices().map(from))
        },
        |trees| {
            answer(
                trees.iter().flat_map(|(a, tree)| tree.iter().map(|(b, far)| (edge(*a, *b), *far))),
            )
        },
    );
    let by_pivots = Trial::new(
        graph,
        |graph| floyd_warshall(graph, |edge| *edge.weight()).expect("no cost is negative"),
        |paths| answer(paths.into_iter().map(|((a, b), far)| (edge(a, b), far))),
    );
    race([ours, from_every_node, by_pivots], Start::Warm)
}

pub fn print() {
    let columns = ["ajar, ms", "Dijkstra, ms", "Floyd–Warshall, ms", "ajar over the faster"];
    header(&format!("Shortest paths among {NODES} nodes"), columns);
    for density in [0.004, 0.03, 0.1, 0.5, 1.0] {
        let all @ [ours, dijkstra, pivots] = times(density);
        let cells = all.map(|time| format!("{time:.0}")).into_iter();
        let name = format!("{}% of pairs are edges", 100.0 * density);
        row(&name, cells.chain([format!("{:.2}", ours / dijkstra.min(pivots))]));
    }
}
