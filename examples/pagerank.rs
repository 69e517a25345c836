//! PageRank as LDBC Graphalytics defines it: `pagerank [FILE [ITERATIONS]] [--undirected]`.

use ajar::{Relation, Set, ajar};
use common::{Arguments, Outcome, weighted};
use std::process::ExitCode;

const DAMPING: f64 = 0.85;

fn pagerank(
    nodes: &Set<(u64,)>,
    links: &Set<(u64, u64)>,
    iterations: u64,
) -> Relation<(u64,), f64> {
    let count = nodes.len() as f64;
    let share = ajar! { #[over(f64)] sum B : links(A, B) }.map(f64::recip);
    let mut rank = nodes.annotate(|_| 1.0 / count);
    for _ in 0..iterations {
        let stranded = ajar! { sum A : rank(A), !links(A, _) };
        let received = ajar! { sum A : rank(A), share(A), links(A, B) };
        let base = (1.0 - DAMPING + DAMPING * stranded) / count;
        rank = ajar! { nodes(B), received(B) or 0.0 as votes, weight base + DAMPING * votes };
    }
    rank
}

fn run() -> Outcome {
    let arguments = Arguments::from_env("pagerank [FILE [ITERATIONS]] [--undirected] [FLAGS]", 2)?;
    let iterations = arguments.words.get(1).map_or("20", String::as_str);
    let iterations =
        iterations.parse().map_err(|_| format!("{iterations:?} is not a whole number"))?;
    let input = weighted::input(&arguments, |format, source| format.read(source))?;
    let links = input.edges.iter().map(|&(ends, ())| ends).collect();
    for ((node,), rank) in &pagerank(&input.nodes, &links, iterations) {
        println!("{} {rank:.15e}", input.graph.name(node));
    }
    Ok(())
}

fn main() -> ExitCode {
    common::exit(run())
}

#[test]
fn agrees_with_a_dense_iteration() {
    let links = weighted::sample().keys();
    let targets = |a| Vec::from_iter((1..=5).filter(|&b| links.contains(&(a, b))));
    let mut expected = [0.2; 5];
    for _ in 0..10 {
        let mut next = [0.15 / 5.0; 5];
        for (node, rank) in (1..).zip(expected) {
            let targets =
                Some(targets(node)).filter(|some| !some.is_empty()).unwrap_or((1..=5).collect());
            targets
                .iter()
                .for_each(|&b| next[b as usize - 1] += 0.85 * rank / targets.len() as f64);
        }
        expected = next;
    }
    let ranks = pagerank(&(1..=5).map(|node| (node,)).collect(), &links, 10);
    assert!(
        ranks.iter().zip(expected).all(|((_, rank), expected)| (rank - expected).abs() < 1e-12)
    );
}
