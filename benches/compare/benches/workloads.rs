//! Every workload with `ajar!` and by hand. The variable `EDGE_LIST` names a graph to use in place
//! of the generated one. Cargo starts this in its package's folder, so give the full path.

use compare::graph::{DEFAULT_EDGES, Graph};
use compare::queries::{self, Mode};
use compare::timing::{Start, Trial};
use compare::workload::Workload;
use compare::{by_hand, viterbi};
use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use std::time::Duration;

fn side_by_side<'a>(
    criterion: &mut Criterion,
    name: &str,
    start: Start,
    mut ours: Trial<'a>,
    mut theirs: Trial<'a>,
) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    // Every run must give the answer of the first.
    let mut expected = None;
    for (side, trial) in [("by-hand", &mut theirs), ("ajar", &mut ours)] {
        let mut checked_run = || {
            let (time, answer) = trial.run(start);
            let expected = *expected.get_or_insert(answer);
            assert!(answer.agrees_with(expected), "{name}: {side} gives {answer}, not {expected}");
            time
        };
        group.bench_function(side, |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(|_| checked_run()).sum());
        });
    }
}

fn on_a_graph(criterion: &mut Criterion) {
    let graph = match std::env::var_os("EDGE_LIST") {
        Some(path) => Graph::read(path.as_ref()).unwrap_or_else(|error| panic!("{error}")),
        None => Graph::generated(DEFAULT_EDGES),
    };
    let warm = Workload::NAMED.map(|(name, workload)| (name, workload, Start::Warm));
    let cold = ("triangles-cold", Workload::Triangles, Start::Cold);
    for (name, workload, start) in warm.into_iter().chain([cold]) {
        let ours = queries::trial(workload, &graph, Mode::Serial);
        side_by_side(criterion, name, start, ours, by_hand::trial(workload, &graph));
    }
}

fn on_a_model(criterion: &mut Criterion) {
    for states in [16, 128] {
        let (name, model) = (format!("viterbi-{states}"), viterbi::Model::generated(states));
        side_by_side(criterion, &name, Start::Warm, model.with_ajar(), model.by_hand());
    }
}

criterion_group! {
    name = workloads;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = on_a_graph, on_a_model
}
criterion_main!(workloads);
