//! Warm queries on ids that are not compact, against the same on ids from 0.

use crate::Named;
use crate::report::{header_of_graphs, race, row};
use ajar::{Key, Relation, Set, ajar};
use compare::answer::Answer;
use compare::graph::{Edge, Graph};
use compare::timing::{Start, Trial};
use compare::workload::{POWER_STEPS, Workload};

/// A permutation of `u64` that keeps nothing of the order.
fn scrambled(node: u32) -> u64 {
    let mixed = (u64::from(node) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

fn total<T: ajar::Tuple>(rows: Relation<T, f64>) -> Answer {
    Answer::Checksum(rows.iter().map(|(_, value)| value).sum())
}

fn trial<N: Key + 'static>(workload: Workload, graph: &Graph, id: fn(u32) -> N) -> Trial<'_> {
    let pair = move |&(a, b): &Edge| (id(a), id(b));
    let upward = move || graph.upward.iter().map(pair).collect::<Set<_>>();
    let both_ways = move || graph.both_ways.iter().map(pair).collect::<Set<_>>();
    let matrix = move || Relation::from_iter(graph.weighted.iter().map(|(at, w)| (pair(at), *w)));
    match workload {
        Workload::Triangles => {
            Trial::counting(upward, |e| ajar! { sum A, B, C : e(A, B), e(B, C), e(A, C) })
        }
        Workload::Cliques4 => Trial::counting(upward, |e| {
            ajar! { sum A, B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D) }
        }),
        Workload::Cycles4 => Trial::counting(both_ways, |e| {
            ajar! { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A) }
        }),
        Workload::Barbells => Trial::counting(both_ways, |e| {
            ajar! { sum A, B, C, X, Y, Z : e(A, B), e(B, C), e(A, C), e(A, X), e(X, Y), e(Y, Z), e(X, Z) }
        }),
        Workload::Paths4 => Trial::counting(both_ways, |e| {
            ajar! { sum A, B, C, D, E : e(A, B), e(B, C), e(C, D), e(D, E) }
        }),
        Workload::SumMax => {
            Trial::new(matrix, |m| ajar! { sum B, max C : m(A, B), m(B, C) }, total)
        }
        Workload::PowerIteration => Trial::new(
            move || {
                let ones = (0..graph.nodes as u32).map(|node| ((id(node),), 1.0));
                (matrix(), Relation::from_iter(ones))
            },
            |(m, ones)| (0..POWER_STEPS).fold(ones.clone(), |x, _| ajar! { sum B : m(A, B), x(B) }),
            total,
        ),
        Workload::MatrixSquare => Trial::new(matrix, |m| ajar! { sum B : m(A, B), m(B, C) }, total),
        Workload::PointQueries => Trial::counting(
            move || (both_ways(), Vec::from_iter(graph.probes().iter().map(pair))),
            |(e, probes)| {
                probes
                    .iter()
                    .map(|(u, v)| -> u64 {
                        ajar! { sum B : e(u, B), e(v, B) }
                    })
                    .sum()
            },
        ),
    }
}

pub fn print(graphs: &[Named]) {
    header_of_graphs(
        "Time with scrambled `u64` / `String` ids, over that with compact ones",
        graphs,
    );
    for (name, workload) in Workload::NAMED {
        let cell = |(_, graph): &Named| {
            let trials = [
                trial(workload, graph, |node| node),
                trial(workload, graph, scrambled),
                trial(workload, graph, |node| format!("{:x}", scrambled(node))),
            ];
            let [compact, wide, text] = race(trials, Start::Warm);
            format!("{:.2} / {:.2}", wide / compact, text / compact)
        };
        row(name, graphs.iter().map(cell));
    }
}
