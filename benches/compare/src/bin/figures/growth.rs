//! What happens as the input grows, or is far from even.

use crate::memory::peak;
use crate::report::{header, race, row};
use ajar::{Set, ajar};
use compare::by_hand;
use compare::graph::{Edge, Graph};
use compare::queries::{self, Mode};
use compare::timing::{Start, Trial};
use compare::workload::Workload;

const EDGES: usize = 100_000;

fn tenfold() {
    let graphs = [EDGES, 10 * EDGES].map(Graph::generated);
    let columns = ["Time, by hand", "Time, ajar", "Memory, by hand", "Memory, ajar"];
    header(&format!("Growth from {EDGES} edges to ten times as many"), columns);
    for (name, workload) in Workload::NAMED {
        let [small, large] = graphs.each_ref().map(|graph| {
            let trials =
                || [by_hand::trial(workload, graph), queries::trial(workload, graph, Mode::Serial)];
            let memory = trials().map(|mut trial| peak(move || trial.run(Start::Cold)));
            [race(trials(), Start::Warm), memory].concat()
        });
        row(name, large.iter().zip(small).map(|(large, small)| format!("{:.1}", large / small)));
    }
}

fn star() {
    header("4-cycles on a star", ["ms"]);
    for leaves in [30_000, 300_000] {
        let star = || (1..=leaves).flat_map(|leaf| [(0, leaf), (leaf, 0)]).collect();
        let [time] =
            race([Trial::counting(star, |e| queries::cycles4(e, Mode::Serial))], Start::Warm);
        row(&format!("{leaves} leaves"), [format!("{time:.2}")]);
    }
}

fn selective() {
    const STARTS: u32 = 1000;
    header("Walks of three edges from one node, four edges a node", ["µs a query"]);
    for nodes in [10_000, 1_000_000] {
        let edges = || {
            let mut random = fastrand::Rng::with_seed(3);
            (0..4 * nodes).map(|edge| (edge / 4, random.u32(..nodes))).collect::<Set<Edge>>()
        };
        let from_each = |e: &Set<Edge>| {
            (0..STARTS)
                .map(|u| -> u64 {
                    ajar! { sum B, C, D : e(u, B), e(B, C), e(C, D) }
                })
                .sum()
        };
        let [time] = race([Trial::counting(edges, from_each)], Start::Warm);
        row(&format!("{} edges", 4 * nodes), [format!("{:.2}", 1e3 * time / f64::from(STARTS))]);
    }
}

pub fn print() {
    tenfold();
    star();
    selective();
}
