//! Each route is a path of the graph, repeats no node, and attains its total.

use crate::oracle::{Allowed, Graph, Widest, graph, is_acyclic, sources};
use ajar::closure::{routes, single_source};
use ajar::{ErrorKind, MaxPlus, MinPlus, Relation, Semiring};
use std::fmt::Debug;

fn assert_routes<K: Semiring + PartialEq + Debug>(edges: &Graph<K>) {
    for source in sources(edges) {
        let found = routes(edges, source).unwrap();
        assert_eq!(found.totals(), &single_source(edges, source).unwrap());
        assert_eq!(found.predecessors().len() + 1, found.totals().len());
        for ((target,), total) in found.totals() {
            let back =
                std::iter::successors(Some(target), |&node| found.predecessors().get(&(node,)));
            assert!(back.take(100).count() < 100, "the predecessors of {target} loop");
            let path = found.path_to(target).unwrap();
            assert_eq!((path[0], path[path.len() - 1]), (source, target));
            let values = path.windows(2).map(|edge| edges.get(&(edge[0], edge[1])).unwrap());
            assert_eq!(values.fold(K::one(), |product, next| product.times(&next).unwrap()), total);
        }
        assert_eq!(found.path_to(77), None);
    }
}

#[test]
fn with_edges_of_cost_zero_negative_costs_and_capacities() {
    for seed in 0..60 {
        let (edges, height) = (graph(seed, 0..3), |node: u32| i64::from(node % 7));
        assert_routes(&edges.map(MinPlus));
        assert_routes(
            &edges
                .iter()
                .map(|((a, b), cost)| ((a, b), MinPlus(cost + height(a) - height(b))))
                .collect(),
        );
        assert_routes(&edges.map(Widest));
        assert_routes(&edges.map(|weight| weight > 0));
        if is_acyclic(seed) {
            assert_routes(&edges.map(MaxPlus));
        }
    }
}

#[test]
fn from_a_text_key_that_no_edge_enters() {
    let roads = Relation::from([(("m", "b"), 4), (("b", "z"), 1), (("m", "z"), 7)]).map(MinPlus);
    let found = routes(&roads, "m").unwrap();
    assert_eq!(found.predecessors().to_vec(), [(("b",), "m"), (("z",), "b")]);
    assert_eq!(found.path_to("m"), Some(vec!["m"]));
}

#[test]
fn where_a_cycle_of_cost_zero_rounds_a_total_down() {
    let edges =
        Graph::from([((0, 1), 0.1), ((0, 2), 5.0), ((1, 2), 0.7), ((2, 1), -0.7)]).map(MinPlus);
    let found = routes(&edges, 0).unwrap();
    assert!(found.totals().get(&(1,)).unwrap().0 < 0.1);
    assert_eq!(found.path_to(2), Some(vec![0, 1, 2]));
}

#[test]
fn a_total_that_no_path_attains_is_an_error() {
    let diamond: Graph<u8> = [((0, 1), 1), ((0, 2), 2), ((1, 3), 1), ((2, 3), 2)].into();
    assert_eq!(routes(&diamond.map(Allowed), 0).unwrap_err().kind(), ErrorKind::NoBestPath);
    assert!(routes(&diamond, 0).unwrap_err().to_string().contains("total of node 3;"));
}
