//! `#[parallel]` on all cores against the same query without it.

use crate::Named;
use crate::report::{header_of_graphs, race, row};
use compare::answer::Answer;
use compare::graph::{Edge, Graph};
use compare::queries::{self, Mode};
use compare::timing::{Start, Trial};
use compare::workload::Workload;
use std::hint::black_box;

const MODES: [Mode; 2] = [Mode::Serial, Mode::Parallel];

pub fn print(graphs: &[Named]) {
    header_of_graphs(&format!("Speed-up on {} threads", rayon::current_num_threads()), graphs);
    for (name, workload) in Workload::NAMED {
        let cell = |(_, graph): &Named| {
            let trials = MODES.map(|mode| queries::trial(workload, graph, mode));
            let [serial, parallel] = race(trials, Start::Warm);
            format!("{:.2}", serial / parallel)
        };
        if workload != Workload::PointQueries {
            row(name, graphs.iter().map(cell));
        }
    }
    let tiny = Graph::generated(100);
    let repeated = |mode| {
        let count = move |edges: &ajar::Set<Edge>| {
            (0..1000).map(|_| queries::triangles(black_box(edges), mode)).sum()
        };
        Trial::new(|| tiny.upward.iter().copied().collect(), count, Answer::Count)
    };
    let [serial, parallel] = race(MODES.map(repeated), Start::Warm);
    println!("\nTriangles on {} edges: speed-up {:.2}", tiny.upward.len(), serial / parallel);
}
