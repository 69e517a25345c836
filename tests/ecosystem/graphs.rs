use crate::fails;
use ajar::{MinPlus, Relation, Set};
use petgraph::graph::{DiGraph, UnGraph};
use petgraph::graphmap::{DiGraphMap, UnGraphMap};

#[test]
fn directed_graphs_have_a_row_for_each_edge() {
    let relation = Relation::from([((0, 3), 5), ((3, 0), 6), ((1, 1), 7)]);
    let graph = DiGraph::<(), i32>::try_from(&relation).unwrap();
    assert_eq!((graph.node_count(), graph.edge_count()), (4, 3));
    assert_eq!(graph[graph.find_edge(3.into(), 0.into()).unwrap()], 6);
    assert_eq!(Set::from(&graph), relation.keys());
    assert_eq!(Relation::try_from(&graph), Ok(relation));

    let set = Set::from([("a", "b"), ("b", "c")]);
    let named = DiGraphMap::<_, ()>::from(&set);
    assert!(named.contains_edge("a", "b") && !named.contains_edge("b", "a"));
    assert_eq!(Set::from(&named), set);
}

#[test]
fn undirected_edges_are_a_row_each_way() {
    let graph = UnGraph::<(), i32>::from_edges([(1, 0, 5), (2, 2, 7)]);
    let relation = Relation::try_from(&graph).unwrap();
    assert_eq!(relation.to_vec(), [((0, 1), 5), ((1, 0), 5), ((2, 2), 7)]);
    assert_eq!(UnGraph::<(), i32>::try_from(&relation).unwrap().edge_count(), 2);
    assert_eq!(Relation::try_from(&UnGraphMap::<_, _>::try_from(&relation).unwrap()), Ok(relation));
    assert_eq!(UnGraph::<(), ()>::try_from(&Set::from([(1, 0)])).unwrap().edge_count(), 1);
}

#[test]
fn parallel_edges_are_added_in_the_semiring() {
    let roads = UnGraph::<(), u8>::from_edges([(0, 1, 200), (1, 0, 100), (1, 1, 3)]);
    let shortest = Relation::from_multigraph(&roads, |&km| MinPlus(km)).unwrap().map(|km| km.0);
    assert_eq!(shortest.to_vec(), [((0, 1), 100), ((1, 0), 100), ((1, 1), 3)]);
    assert_eq!(Relation::from_multigraph(&roads, |_| 1).unwrap().get(&(1, 0)), Some(2));
    fails(Relation::from_multigraph(&roads, |&km| km), "overflow");
}

#[test]
fn what_does_not_fit_is_an_error() {
    let parallel = DiGraph::<(), i32>::from_edges([(0, 1, 5), (0, 1, 6)]);
    fails(Relation::try_from(&parallel), "the key (0, 1) occurs twice");
    let lopsided = Relation::from([((0, 1), 5), ((1, 0), 6)]);
    fails(UnGraph::<(), i32>::try_from(&lopsided), "differ in weight");
    fails(UnGraphMap::<u32, i32>::try_from(&lopsided), "differ in weight");
    fails(DiGraph::<(), (), u8>::try_from(&Set::from([(0, 255)])), "below 255");
    fails(DiGraph::<(), (), usize>::try_from(&Set::from([(0, usize::MAX >> 8)])), "no memory");
    let crowded: Set<(u8, u8)> = (0..=255).map(|edge| (edge / 16, edge % 16)).collect();
    fails(DiGraph::<(), (), u8>::try_from(&crowded), "below 255");
}
