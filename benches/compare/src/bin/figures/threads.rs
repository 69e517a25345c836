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

/// A query that does little but build the trie by the second column. `map` keeps only the first.
fn transposed((_, graph): &Named) -> String {
    let matrix: Relation<Edge, f64> = graph.weighted.iter().copied().collect();
    let fresh = || matrix.map(|value| value);
    let serial = Trial::new(fresh, |m| ajar! { sum A : m(A, 7) }, Answer::Checksum);
    let parallel = Trial::new(fresh, |m| ajar! { #[parallel] sum A : m(A, 7) }, Answer::Checksum);
    speed_up([serial, parallel], Start::Cold)
}

/// What the machine gives work that shares nothing and reads no memory.
fn arithmetic() -> String {
    let part = |seed: u64| (0..20_000).fold(0, |all, at| all ^ (black_box(at * seed) / 3)) >> 9;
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
    row("A second trie", graphs.iter().map(transposed));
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
