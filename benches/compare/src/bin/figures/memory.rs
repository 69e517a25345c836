//! Bytes on the heap, as the allocator counts them.

use crate::Named;
use crate::report::{header_of_graphs, row};
use ajar::{Set, ajar, release_scratch};
use allocation_counter::measure;
use compare::graph::{Edge, Graph};
use compare::queries::{self, Mode};
use std::hint::black_box;

/// The most that `work` holds at once, with no buffers left from earlier queries.
pub fn peak<T>(work: impl FnOnce() -> T) -> f64 {
    release_scratch();
    measure(|| drop(black_box(work()))).bytes_max as f64
}

fn set_with_two_tries(edges: &[Edge]) -> f64 {
    let mut kept = None;
    release_scratch();
    let held = measure(|| {
        let e: Set<Edge> = edges.iter().copied().collect();
        black_box(queries::triangles(&e, Mode::Serial));
        black_box(ajar! { #[over(u64)] (B, A) = e(A, B) });
        release_scratch();
        kept = Some(e);
    });
    held.bytes_current as f64 / edges.len() as f64
}

fn renumbered(graph: &Graph) -> Vec<Edge> {
    let mut ids = Vec::from_iter(0..graph.nodes as u32);
    fastrand::Rng::with_seed(5).shuffle(&mut ids);
    graph.upward.iter().map(|&(a, b)| (ids[a as usize], ids[b as usize])).collect()
}

fn cycles(graph: &Graph) -> f64 {
    let e: Set<Edge> = graph.both_ways.iter().copied().collect();
    peak(|| queries::cycles4(&e, Mode::Serial)) / e.len() as f64
}

pub fn print(graphs: &[Named]) {
    header_of_graphs("Bytes a row", graphs);
    let cells = |bytes: fn(&Graph) -> f64| {
        graphs.iter().map(move |(_, graph)| format!("{:.1}", bytes(graph)))
    };
    row(
        "`Set<(u32, u32)>` with both tries, after counting triangles",
        cells(|graph| set_with_two_tries(&graph.upward)),
    );
    row("The same with the ids shuffled", cells(|graph| set_with_two_tries(&renumbered(graph))));
    row("Peak of a first count of 4-cycles, beyond its input", cells(cycles));
}
