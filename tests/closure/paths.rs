//! `all_pairs` by every method, and `single_source` in every order that data can choose.

use crate::oracle::{
    Allowed, Graph, Widest, floyd_warshall, graph, is_acyclic, nodes, row, sources,
};
use ajar::closure::{
    Method, all_pairs, all_pairs_reflexive, all_pairs_with, reachable, single_source,
};
use ajar::{ErrorKind, LogProb, MaxPlus, MinPlus, Relation, Semiring};
use std::fmt::Debug;

const METHODS: [Method; 3] = [Method::ByDensity, Method::Chain, Method::Doubling];

fn assert_closure<K: Semiring + PartialEq + Debug>(edges: &Graph<K>) {
    let expected = floyd_warshall(edges);
    for method in METHODS {
        let paths = all_pairs_with(edges, method).unwrap();
        assert_eq!(paths.to_vec(), Vec::from_iter(expected.clone()), "{method:?}");
    }
    for source in sources(edges) {
        assert_eq!(single_source(edges, source).unwrap(), row(&expected, source), "from {source}");
    }
    let empty = nodes(edges).into_iter().map(|node| ((node, node), K::one()));
    assert_eq!(all_pairs_reflexive(edges).unwrap(), expected.into_iter().chain(empty).collect());
}

fn assert_error<K: Semiring + PartialEq + Debug>(edges: &Graph<K>, kind: ErrorKind) {
    for method in METHODS {
        assert_eq!(all_pairs_with(edges, method).unwrap_err().kind(), kind, "{method:?}");
    }
    assert_eq!(all_pairs_reflexive(edges).unwrap_err().kind(), kind);
}

#[test]
fn costs_capacities_and_reachability() {
    for seed in 0..60 {
        let edges = graph(seed, 0..20);
        assert_closure(&edges.map(MinPlus));
        assert_closure(
            &edges.map(|cost| MinPlus(if cost > 17 { f64::INFINITY } else { cost as f64 })),
        );
        assert_closure(&edges.map(Widest));
        assert_closure(&edges.map(|weight| Allowed(weight as u8)));
        assert_closure(&edges.map(|weight| weight > 2));
        assert_closure(&edges.map(|_| true));
        let pairs = floyd_warshall(&edges.map(|_| true)).into_keys();
        assert_eq!(reachable(&edges.keys()).unwrap(), pairs.collect());
    }
}

#[test]
fn counts_longest_paths_and_probabilities_without_cycles() {
    for seed in (0..90).filter(|&seed| is_acyclic(seed)) {
        let edges = graph(seed, -2..3);
        assert_closure(&edges);
        assert_closure(&edges.map(MaxPlus));
        let chances = edges.map(|weight| LogProb(weight as f64));
        let expected = floyd_warshall(&chances);
        for method in METHODS {
            let paths = all_pairs_with(&chances, method).unwrap();
            assert_eq!(paths.len(), expected.len());
            assert!(
                paths.iter().all(|(pair, chance)| (chance.0 - expected[&pair].0).abs() < 1e-12)
            );
        }
    }
}

#[test]
fn negative_costs_work_and_negative_cycles_are_errors() {
    let mut outcomes = [0, 0];
    for seed in 0..120 {
        let edges = graph(seed, -3..12).map(|cost| MinPlus(i128::from(cost)));
        let paths = floyd_warshall(&edges);
        let sinks = |node| paths.get(&(node, node)).is_some_and(|cost| cost.0 < 0);
        let diverges = nodes(&edges).into_iter().any(sinks);
        outcomes[usize::from(diverges)] += 1;
        if !diverges {
            assert_closure(&edges);
            continue;
        }
        assert_error(&edges, ErrorKind::Diverged);
        for source in sources(&edges) {
            let expected =
                Some(row(&paths, source)).filter(|row| !row.iter().any(|((node,), _)| sinks(node)));
            let got = single_source(&edges, source).map_err(|error| error.kind());
            assert_eq!(got, expected.ok_or(ErrorKind::Diverged));
        }
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn many_negative_costs_in_cycles_that_are_not_negative() {
    for seed in 0..30 {
        // A height for each node changes the edges' costs, and no cycle's.
        let height = |node: u32| i64::from(node % 17) * 9;
        let edges = graph(seed, 0..9);
        assert_closure(
            &edges
                .iter()
                .map(|((a, b), cost)| ((a, b), MinPlus(cost + height(a) - height(b))))
                .collect(),
        );
    }
}

#[test]
fn text_keys_whose_columns_differ() {
    let name = |node: u32| format!("node {node}");
    for seed in 0..20 {
        let edges = graph(seed, 0..20).map(MinPlus);
        let pair = |((a, b), cost)| ((name(a), name(b)), cost);
        let (named, paths) = (Relation::from_iter(edges.iter().map(pair)), floyd_warshall(&edges));
        for source in sources(&edges) {
            let expected =
                row(&paths, source).into_iter().map(|((node,), cost)| ((name(node),), cost));
            assert_eq!(single_source(&named, name(source)).unwrap(), expected.collect());
        }
        assert_eq!(all_pairs(&named).unwrap(), paths.into_iter().map(pair).collect());
    }
}

#[test]
fn one_column_of_small_ids_and_one_of_large() {
    let far = 4_000_000_000;
    assert_closure(&Graph::from([((0, 1), 2_u64), ((1, 2), 3), ((1, far), 4), ((2, far), 5)]));
    assert_closure(&Graph::from([((far, 1), 2_u64), ((1, 2), 3), ((700, 1), 4), ((2, 0), 5)]));
}

#[test]
fn edits_show_in_the_next_closure() {
    let mut edges = graph(6, 1..20).map(MinPlus);
    for turn in 0..12 {
        assert_closure(&edges);
        edges.insert((turn * 5, 50 - turn), MinPlus(1));
        edges.remove(&edges.iter().nth(turn as usize).unwrap().0);
    }
}

#[test]
fn a_ring_across_many_blocks_and_words() {
    let ring: Graph<_> = (0..140).map(|node| ((node, (node + 1) % 140), MinPlus(1))).collect();
    for method in METHODS {
        let paths = all_pairs_with(&ring, method).unwrap();
        assert_eq!(paths.len(), 140 * 140);
        assert!(paths.iter().all(|((from, to), far)| far.0 == (to + 139 - from) % 140 + 1));
    }
}

#[test]
fn counting_round_a_cycle_diverges() {
    let lasso: Graph<u64> = [((0, 1), 1), ((1, 2), 1), ((2, 3), 1), ((3, 1), 1)].into();
    assert_error(&lasso, ErrorKind::Diverged);
    assert_eq!(single_source(&lasso, 0).unwrap_err().kind(), ErrorKind::Diverged);
    assert_eq!(
        single_source(&lasso.map(|_| MinPlus(-1)), 0).unwrap_err().kind(),
        ErrorKind::Diverged
    );
}

#[test]
fn one_source_may_pass_cycles_that_stop_changing_its_totals() {
    let dead_loop: Graph<u64> = [((0, 1), 2), ((1, 2), 3), ((2, 1), 0), ((2, 3), 1)].into();
    let counts = single_source(&dead_loop, 0).unwrap();
    assert_eq!(counts.to_vec(), [((0,), 1), ((1,), 2), ((2,), 6), ((3,), 6)]);
    let fading: Graph<f64> =
        (0..99).map(|node| ((node, node + 1), 1.0)).chain([((0, 0), 0.5)]).collect();
    assert!(
        single_source(&fading, 0).unwrap().iter().all(|(_, total)| (total - 2.0).abs() < 1e-12)
    );
}

#[test]
fn faults_in_the_data_are_errors_and_leave_nothing_behind() {
    let path: Graph<_> = [((0, 1), 200_u8), ((1, 2), 100)].into();
    assert_error(&path.map(MinPlus), ErrorKind::Overflow);
    assert_eq!(single_source(&path.map(MinPlus), 0).unwrap_err().kind(), ErrorKind::Overflow);
    assert_closure(&path.map(|cost| MinPlus(cost / 2)));
    let unordered = path.map(|_| MinPlus(f64::NAN));
    assert_error(&unordered, ErrorKind::NotANumber);
    assert_eq!(single_source(&unordered, 0).unwrap_err().kind(), ErrorKind::NotANumber);
}

#[test]
fn the_matrix_adds_no_fault_of_its_own() {
    // Two ways round the ring, joined end to end, would cost more than 255.
    let ring: Graph<_> = (0..20).map(|node| ((node, (node + 1) % 20), MinPlus(10_u8))).collect();
    assert_eq!(all_pairs_with(&ring, Method::Doubling).unwrap().get(&(3, 2)), Some(MinPlus(190)));
    // An absent edge times an infinite one would be NaN.
    assert_closure(&Graph::from([((0, 1), f64::INFINITY), ((2, 3), 1.0), ((0, 3), 2.0)]));
}
