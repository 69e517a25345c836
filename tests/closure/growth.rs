//! Counts the nodes and edges that a closure visits.

use crate::oracle::{Graph, Widest};
use ajar::closure::{all_pairs, routes, single_source};
use ajar::{ErrorKind, MaxPlus, MinPlus, Relation, Semiring};

const NODES: u32 = 3_000;

fn steps<R>(work: impl FnOnce() -> R) -> (R, usize) {
    let before = ajar::__private::steps();
    (work(), (ajar::__private::steps() - before) as usize)
}

/// Many paths of different numbers of edges lead to each node, so rounds would visit it many times.
fn ladder(name: fn(u32) -> u32) -> Graph<i64> {
    let rungs = (0..NODES).flat_map(|node| [1, 2, 5].map(|span| (node, span)));
    rungs
        .map(|(node, span)| ((name(node), name(node + span)), i64::from(span * span + node % 3)))
        .collect()
}

fn scrambled(node: u32) -> u32 {
    node * 1_009 % 3_011
}

fn both_ways(edges: &Graph<i64>) -> Graph<i64> {
    edges.iter().flat_map(|((a, b), cost)| [((a, b), cost), ((b, a), cost)]).collect()
}

#[track_caller]
fn assert_passes<K: Semiring + PartialEq>(edges: &Graph<K>, passes: usize) {
    let (totals, steps) = steps(|| single_source(edges, 0).unwrap());
    let size = totals.len() + edges.len();
    assert!(totals.len() > NODES as usize && steps >= size);
    assert!(steps <= passes * size + size / 10, "{steps} steps for {size} nodes and edges");
}

#[test]
fn a_graph_without_cycles_takes_one_pass_if_it_ascends_and_else_two() {
    for (edges, passes) in [(ladder(|node| node), 1), (ladder(scrambled), 2)] {
        assert_passes(&edges.map(|cost| MinPlus(-cost)), passes);
        assert_passes(&edges.map(|cost| MaxPlus(-cost)), passes);
        assert_passes(&edges.map(|_| std::num::Wrapping(1_u64)), passes);
    }
}

#[test]
fn best_first_visits_each_node_once() {
    let edges = both_ways(&ladder(scrambled));
    assert_passes(&edges.map(MinPlus), 1);
    assert_passes(&edges.map(|cost| MaxPlus(-cost as f32)), 1);
    assert_passes(&edges.map(Widest), 1);
    assert_passes(&edges.map(|_| true), 1);
}

#[test]
fn rounds_stay_within_their_component() {
    let back = ((scrambled(11), scrambled(10)), -99);
    let edges: Graph<i64> = ladder(scrambled).iter().chain([back]).collect();
    assert_passes(&edges.map(MaxPlus), 4);
}

#[test]
fn a_negative_cycle_shows_long_before_the_rounds_run_out() {
    let mut edges = both_ways(&ladder(scrambled)).map(MinPlus);
    edges.insert((scrambled(101), scrambled(100)), MinPlus(-9));
    let (outcome, steps) = steps(|| single_source(&edges, 0));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Diverged);
    assert!(steps < 100 * edges.len(), "{steps}");
}

#[test]
fn a_warm_call_costs_what_it_reaches() {
    let name = |node: u32| format!("node {node}");
    let triples = (0..NODES)
        .flat_map(|group| [(0, 1), (1, 2), (2, 1)].map(|(a, b)| (3 * group + a, 3 * group + b)));
    let edges = Relation::from_iter(triples.map(|(a, b)| ((name(a), name(b)), MinPlus(1))));
    routes(&edges, name(0)).unwrap();
    let allocated = allocation_counter::measure(|| {
        let (found, steps) = steps(|| routes(&edges, name(300)).unwrap());
        assert_eq!(found.totals().len(), 3);
        assert!(steps < 50, "{steps}");
    });
    assert!(allocated.bytes_total < 8_000, "{allocated:?}");
}

#[test]
fn all_pairs_of_many_small_parts_cost_their_sizes() {
    let pairs = (0..NODES).flat_map(|part| [(2 * part, 2 * part + 1), (2 * part + 1, 2 * part)]);
    let edges: Graph<_> = pairs.map(|edge| (edge, MinPlus(1))).collect();
    let (paths, steps) = steps(|| all_pairs(&edges).unwrap());
    assert!(paths.len() == 2 * edges.len() && steps < 10 * paths.len(), "{steps}");
}
