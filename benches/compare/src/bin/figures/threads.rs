//! `#[parallel]` on all cores against the same query without it.

use crate::Named;
use crate::report::{header_of_graphs, race, row};
use ajar::{Relation, ajar};
use compare::answer::Answer;
use compare::graph::{Edge, Graph};
use compare::queries::{self, Mode};
use compare::timing::{Start, Trial};
use compare::workload::Workload;
use rayon::prelude::*;
use std::hint::black_box;

const MODES: [Mode; 2] = [Mode::Serial, Mode::Parallel];

fn speed_up(trials: [Trial<'_>; 2], start: Start) -> String {
    let [serial, parallel] = race(trials, start);
    format!("{:.2}", serial / parallel)
}

/// A query that does little but build a trie in another order. `map` keeps only the first.
fn reordered((_, graph): &Named) -> String {
    let rows = graph.weighted.iter().map(|&((a, b), weight)| ((a, b, a ^ b), weight));
    let triples: Relation<_, f64> = rows.collect();
    let fresh = || triples.map(|value| value);
    let serial = Trial::new(fresh, |t| ajar! { sum A : t(A, 7, 3) }, Answer::Checksum);
    let parallel =
        Trial::new(fresh, |t| ajar! { #[parallel] sum A : t(A, 7, 3) }, Answer::Checksum);
    speed_up([serial, parallel], Start::Cold)
}

/// What the machine gives work that shares nothing and reads no memory.
fn arithmetic() -> String {
    // One copy, since the speed of so short a loop depends on where it lies.
    #[inline(never)]
    fn part(seed: u64) -> u64 {
        (0..20_000).fold(0, |all, at| all ^ (black_box(at * seed) / 3)) >> 9
    }
    let serial = Trial::counting(|| (), |()| (0..256).map(part).sum());
    let parallel = Trial::counting(|| (), |()| (0..256).into_par_iter().map(part).sum());
    speed_up([serial, parallel], Start::Warm)
}

pub fn print(graphs: &[Named]) {
    header_of_graphs(&format!("Speed-up on {} threads", rayon::current_num_threads()), graphs);
    for (name, workload) in Workload::NAMED {
        let cell = |(_, graph): &Named| {
            speed_up(MODES.map(|mode| queries::trial(workload, graph, mode)), Start::Warm)
        };
        if workload != Workload::PointQueries {
            row(name, graphs.iter().map(cell));
        }
    }
    row("A second trie of three columns", graphs.iter().map(reordered));
    row("Arithmetic alone, for scale", graphs.iter().map(|_| arithmetic()));
    let tiny = Graph::generated(100);
    let repeated = |mode| {
        let count = move |edges: &ajar::Set<Edge>| {
            (0..1000).map(|_| queries::triangles(black_box(edges), mode)).sum()
        };
        Trial::new(|| tiny.upward.iter().copied().collect(), count, Answer::Count)
    };
    let speed_up = speed_up(MODES.map(repeated), Start::Warm);
    println!("\nTriangles on {} edges: speed-up {speed_up}", tiny.upward.len());
}
