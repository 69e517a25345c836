//! Distances from one node, and the route to the furthest: `shortest_paths [FILE [SOURCE]] [--undirected]`.

use ajar::closure::{Routes, routes};
use ajar::{MinPlus, Relation};
use common::{Arguments, Outcome, weighted};
use std::process::ExitCode;

/// The lengths become `MinPlus` before they are collected, so that parallel roads give the shorter.
fn shortest(roads: &[((u64, u64), f64)], source: u64) -> Outcome<Routes<u64, MinPlus<f64>>> {
    let roads: Relation<_, _> =
        roads.iter().map(|&(ends, length)| (ends, MinPlus(length))).collect();
    Ok(routes(&roads, source)?)
}

fn furthest(routes: &Routes<u64, MinPlus<f64>>) -> Option<Vec<u64>> {
    let ((node,), _) = routes.totals().iter().max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0))?;
    routes.path_to(node)
}

fn run() -> Outcome {
    let usage = "shortest_paths [FILE [SOURCE]] [--undirected] [FLAGS]";
    let arguments = Arguments::from_env(usage, 2)?;
    let weighted::Input { graph, edges, nodes } =
        weighted::input(&arguments, |format, source| format.read_weighted(source))?;
    let source = match arguments.words.get(1) {
        Some(name) => (graph.node(name).filter(|&node| nodes.contains(&(node,))))
            .ok_or_else(|| format!("the graph has no node {name}"))?,
        None => nodes.iter().next().ok_or("the graph has no nodes")?.0,
    };
    let routes = shortest(&edges, source)?;
    for node in &nodes {
        let distance = routes.totals().get(&node);
        println!(
            "{} {}",
            graph.name(node.0),
            distance.map_or("Infinity".into(), |far| format!("{:.15e}", far.0))
        );
    }
    // Apart from the distances, which are in the format of Graphalytics.
    let route = furthest(&routes).unwrap_or_default().into_iter().map(|node| graph.name(node));
    eprintln!("the route to the furthest node: [{}]", Vec::from_iter(route).join(", "));
    Ok(())
}

fn main() -> ExitCode {
    common::exit(run())
}

#[test]
fn takes_the_shorter_way_round() {
    let expected = [((1,), 0.0), ((2,), 0.5), ((3,), 1.5), ((4,), 3.0)];
    let roads = [weighted::sample().to_vec(), vec![((1, 2), 9.0)]].concat();
    let routes = shortest(&roads, 1).unwrap();
    assert_eq!(routes.totals().map(|distance| distance.0).to_vec(), expected);
    assert_eq!(furthest(&routes), Some(vec![1, 2, 3, 4]));
}
