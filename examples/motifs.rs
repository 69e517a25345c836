//! Counts small patterns in an undirected graph: `motifs [FILE]`.

mod common;

use ajar::{Set, ajar};
use std::process::ExitCode;

/// Wedges, 4-cycles and 4-cliques, each counted once.
fn motifs(up: &Set<(u32, u32)>) -> [u64; 3] {
    let e: Set<_> = up.iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect();
    let wedges: u64 = ajar! { sum A, B, C : e(B, A), e(B, C), if A < C };
    // A closed walk of four steps follows a cycle, a wedge, or one edge there and back twice.
    let walks: u64 = ajar! { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A) };
    let cycles = (walks - 4 * wedges - e.len() as u64) / 8;
    let cliques =
        ajar! { sum A, B, C, D : up(A, B), up(A, C), up(A, D), up(B, C), up(B, D), up(C, D) };
    [wedges, cycles, cliques]
}

fn main() -> ExitCode {
    common::exit(common::read_pairs(std::env::args().nth(1).as_deref()).map(|pairs| {
        let [wedges, cycles, cliques] = motifs(&common::oriented(&pairs));
        println!("wedges: {wedges}\n4-cycles: {cycles}\n4-cliques: {cliques}");
    }))
}

#[test]
fn a_complete_graph_has_the_binomial_counts() {
    let pairs: Vec<_> = (0..7).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    assert_eq!(motifs(&common::oriented(&pairs)), [7 * 15, 3 * 35, 35]);
}
