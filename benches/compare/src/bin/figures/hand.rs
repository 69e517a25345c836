//! ajar's time over that of hand-written loops.

use crate::Named;
use crate::report::{geometric_mean, header_of_graphs, race, row};
use compare::by_hand;
use compare::queries::{self, Mode};
use compare::timing::Start;
use compare::viterbi::Model;
use compare::workload::Workload;

pub fn print(graphs: &[Named]) {
    let mut ratios = Vec::new();
    let mut ratio = |trials, start| {
        let [by_hand, ours] = race(trials, start);
        ratios.push(ours / by_hand);
        format!("{:.2}", ours / by_hand)
    };
    header_of_graphs("ajar's time over the hand-written loops'", graphs);
    let warm = Workload::NAMED.map(|(name, workload)| (name, workload, Start::Warm));
    let cold = ("triangles, with index building", Workload::Triangles, Start::Cold);
    for (name, workload, start) in warm.into_iter().chain([cold]) {
        let trials = graphs.iter().map(|(_, graph)| {
            [by_hand::trial(workload, graph), queries::trial(workload, graph, Mode::Serial)]
        });
        row(name, trials.map(|trials| ratio(trials, start)));
    }
    let models = [16, 128].map(Model::generated);
    let [few, many] =
        models.each_ref().map(|model| ratio([model.by_hand(), model.with_ajar()], Start::Warm));
    let mean = geometric_mean(&ratios);
    println!(
        "\nViterbi: {few} with 16 states and {many} with 128. Geometric mean of all: {mean:.2}"
    );
}
