//! Distances from one node: `shortest_paths [FILE [SOURCE]] [--undirected]`.

mod common;
#[path = "common/weighted.rs"]
mod weighted;

use ajar::closure::single_source;
use ajar::{MinPlus, Relation};
use common::Outcome;
use std::process::ExitCode;

fn distances(edges: &Relation<(u64, u64), f64>, source: u64) -> Outcome<Relation<(u64,), f64>> {
    Ok(single_source(&edges.map(MinPlus), source)?.map(|distance| distance.0))
}

fn run() -> Outcome {
    let weighted::Input { edges, nodes, number } = weighted::input()?;
    let source =
        number.or(nodes.iter().next().map(|(least,)| least)).ok_or("the graph has no nodes")?;
    if !nodes.contains(&(source,)) {
        return Err(format!("the graph has no node {source}").into());
    }
    let distances = distances(&edges, source)?;
    for node in &nodes {
        println!(
            "{} {}",
            node.0,
            distances.get(&node).map_or("Infinity".into(), |far| format!("{far:.15e}"))
        );
    }
    Ok(())
}

fn main() -> ExitCode {
    common::exit(run())
}

#[test]
fn takes_the_shorter_way_round() {
    let expected = [((1,), 0.0), ((2,), 0.5), ((3,), 1.5), ((4,), 3.0)];
    assert_eq!(distances(&weighted::sample(), 1).unwrap().to_vec(), expected);
}
