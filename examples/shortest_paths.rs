//! Distances from one node, and the route to the furthest: `shortest_paths [FILE [SOURCE]] [--undirected]`.

mod common;
#[path = "common/weighted.rs"]
mod weighted;

use ajar::closure::{Routes, routes};
use ajar::{MinPlus, Relation};
use common::Outcome;
use std::process::ExitCode;

type Roads = Relation<(u64, u64), f64>;

fn shortest(edges: &Roads, source: u64) -> Outcome<Routes<u64, MinPlus<f64>>> {
    Ok(routes(&edges.map(MinPlus), source)?)
}

fn furthest(routes: &Routes<u64, MinPlus<f64>>) -> Option<Vec<u64>> {
    let ((node,), _) = routes.totals().iter().max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0))?;
    routes.path_to(node)
}

fn run() -> Outcome {
    let weighted::Input { edges, nodes, number } = weighted::input()?;
    let source =
        number.or(nodes.iter().next().map(|(least,)| least)).ok_or("the graph has no nodes")?;
    if !nodes.contains(&(source,)) {
        return Err(format!("the graph has no node {source}").into());
    }
    let routes = shortest(&edges, source)?;
    for node in &nodes {
        let distance = routes.totals().get(&node);
        println!(
            "{} {}",
            node.0,
            distance.map_or("Infinity".into(), |far| format!("{:.15e}", far.0))
        );
    }
    // Apart from the distances, which are in the format of Graphalytics.
    eprintln!("the route to the furthest node: {:?}", furthest(&routes).unwrap_or_default());
    Ok(())
}

fn main() -> ExitCode {
    common::exit(run())
}

#[test]
fn takes_the_shorter_way_round() {
    let expected = [((1,), 0.0), ((2,), 0.5), ((3,), 1.5), ((4,), 3.0)];
    let routes = shortest(&weighted::sample(), 1).unwrap();
    assert_eq!(routes.totals().map(|distance| distance.0).to_vec(), expected);
    assert_eq!(furthest(&routes), Some(vec![1, 2, 3, 4]));
}
