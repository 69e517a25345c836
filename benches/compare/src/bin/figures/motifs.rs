//! ajar's time over that of hand-written loops, for motifs on the ids that the files have.

use crate::Named;
use crate::report::{geometric_mean, header_of_graphs, race, row};
use compare::motifs::{Motif, by_hand, queries};
use compare::timing::Start;

pub fn print(graphs: &[Named]) {
    let mut ratios = Vec::new();
    header_of_graphs("Motifs: ajar's time over the hand-written loops'", graphs);
    let warm = Motif::NAMED.map(|(name, motif)| (name, motif, Start::Warm));
    let cold = ("triangles, with index building", Motif::Triangles, Start::Cold);
    for (name, motif, start) in warm.into_iter().chain([cold]) {
        let cells = graphs.iter().map(|(_, graph)| {
            let [by_hand, ours] =
                race([by_hand::trial(motif, graph), queries::trial(motif, graph)], start);
            ratios.push(ours / by_hand);
            format!("{:.2}", ours / by_hand)
        });
        row(name, cells);
    }
    println!("\nGeometric mean: {:.2}", geometric_mean(&ratios));
}
