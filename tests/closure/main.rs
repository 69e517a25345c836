//! Closures against Floyd–Warshall, on seeded graphs.

use ajar::closure::{Method, all_pairs_with, fixpoint, reachable, single_source};
use ajar::{ErrorKind, MinPlus, Relation, Semiring, Set, try_ajar};
use std::collections::BTreeMap;
use std::fmt::Debug;

type Graph<K> = Relation<(u32, u32), K>;

const METHODS: [Method; 3] = [Method::ByDensity, Method::Chain, Method::Doubling];

/// Ids are far apart for odd seeds.
fn graph(seed: u64, weights: std::ops::Range<i64>) -> Graph<i64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (nodes, spread) = (random.u32(1..24), if seed % 2 == 1 { 1_000_003 } else { 1 });
    let edges = random.u32(0..=nodes * if seed.is_multiple_of(3) { nodes } else { 2 });
    let mut edge = |_| {
        (
            (random.u32(0..nodes) * spread, random.u32(0..nodes) * spread),
            random.i64(weights.clone()),
        )
    };
    Relation::from_distinct((0..edges).map(&mut edge).collect::<BTreeMap<_, _>>()).unwrap()
}

fn floyd_warshall<K: Semiring>(edges: &Graph<K>) -> BTreeMap<(u32, u32), K> {
    let mut paths: BTreeMap<_, _> = edges.iter().collect();
    for (via,) in edges.iter().map(|((from, _), _)| (from,)).collect::<Set<_>>() {
        let known: Vec<_> = paths.clone().into_iter().collect();
        for ((from, _), first) in known.iter().filter(|(pair, _)| pair.1 == via) {
            for ((_, to), second) in known.iter().filter(|(pair, _)| pair.0 == via) {
                let total = paths.entry((*from, *to)).or_insert_with(K::zero);
                *total = total.plus(&first.times(second).unwrap()).unwrap();
            }
        }
    }
    paths
}

fn assert_closure<K: Semiring + PartialEq + Debug>(edges: &Graph<K>) {
    let expected = floyd_warshall(edges);
    for method in METHODS {
        assert_eq!(
            all_pairs_with(edges, method).unwrap().to_vec(),
            Vec::from_iter(expected.clone()),
            "{method:?}"
        );
    }
    let from_zero = expected
        .into_iter()
        .filter(|(pair, _)| pair.0 == 0)
        .map(|(pair, value)| ((pair.1,), value));
    assert_eq!(single_source(edges, 0).unwrap(), from_zero.chain([((0,), K::one())]).collect());
}

#[test]
fn doubling_joins_its_strips_of_columns() {
    // One edge of cost 1 leads on from each node of a ring.
    let ring: Graph<_> = (0..140).map(|node| ((node, (node + 1) % 140), MinPlus(1))).collect();
    let paths = all_pairs_with(&ring, Method::Doubling).unwrap();
    assert_eq!(paths.len(), 140 * 140);
    assert!(paths.iter().all(|((from, to), far)| far.0 == (to + 139 - from) % 140 + 1));
}

#[test]
fn shortest_paths_reachability_and_path_counts() {
    for seed in 0..60 {
        let edges = graph(seed, 0..20);
        assert_closure(&edges.map(MinPlus));
        assert_closure(&edges.map(|weight| weight > 2));
        assert_closure(
            &edges
                .iter()
                .filter(|((a, b), _)| a < b)
                .map(|(edge, weight)| (edge, weight % 3))
                .collect(),
        );
        assert_eq!(
            reachable(&edges.keys()).unwrap(),
            floyd_warshall(&edges.map(|_| true)).into_keys().collect()
        );
    }
}

#[test]
fn negative_costs_work_and_negative_cycles_are_errors() {
    let mut outcomes = [0, 0];
    for seed in 0..60 {
        let edges = graph(seed, -3..12).map(|cost| MinPlus(i128::from(cost)));
        let sinks = floyd_warshall(&edges).iter().any(|((a, b), cost)| a == b && cost.0 < 0);
        outcomes[usize::from(sinks)] += 1;
        if sinks {
            assert!(
                METHODS
                    .iter()
                    .all(|&how| all_pairs_with(&edges, how).unwrap_err().kind()
                        == ErrorKind::Diverged)
            );
        } else {
            assert_closure(&edges);
        }
    }
    assert!(outcomes.iter().all(|&count| count > 10), "{outcomes:?}");
}

#[test]
fn counting_round_a_cycle_diverges() {
    let lasso: Graph<u64> = [((0, 1), 1), ((1, 2), 1), ((2, 3), 1), ((3, 1), 1)].into();
    for method in METHODS {
        assert_eq!(all_pairs_with(&lasso, method).unwrap_err().kind(), ErrorKind::Diverged);
    }
    assert_eq!(single_source(&lasso, 0).unwrap_err().kind(), ErrorKind::Diverged);
    assert_eq!(
        single_source(&lasso.map(|_| MinPlus(-1)), 0).unwrap_err().kind(),
        ErrorKind::Diverged
    );
}

#[test]
fn the_chain_crosses_blocks_of_sources() {
    let path: Graph<MinPlus<u32>> = (0..300).map(|node| ((node, node + 1), MinPlus(2))).collect();
    let expected =
        (0..300).flat_map(|a| (a + 1..=300).map(move |b| ((a, b), MinPlus(2 * (b - a)))));
    assert_eq!(all_pairs_with(&path, Method::Chain).unwrap(), expected.collect());
}

#[test]
fn a_fixpoint_revisits_only_changed_rows_and_stops_at_its_limit() {
    let ring: Set<(u32, u32)> = (0..50).map(|node| (node, (node + 1) % 50)).collect();
    let (seed, mut visited) = (Relation::from([((0,), true)]), 0);
    let mut run = |rounds| {
        fixpoint(&seed, rounds, |changed| {
            visited += changed.len();
            try_ajar! { sum A : changed(A), ring(A, B) }
        })
    };
    assert_eq!(run(50).unwrap().len(), 50);
    assert_eq!(run(10).unwrap_err().to_string(), "no fixed point after 10 rounds");
    assert_eq!(visited, 60);
}
