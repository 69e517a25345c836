//! Graphs. A `Graph` is keyed by its node indices, and a `GraphMap` by its nodes.
//!
//! An undirected edge is a row in each direction, since a query follows rows one way only.

use crate::{Error, ErrorKind, Key, Relation, Semiring, Set};
use petgraph::EdgeType;
use petgraph::graph::{Graph, IndexType, Node, NodeIndex};
use petgraph::graphmap::{GraphMap, NodeTrait};
use petgraph::visit::EdgeRef;
use std::hash::BuildHasher;
use std::iter::once;

fn rows<N: Key + Copy, E: Copy, Ty: EdgeType>(
    edges: impl Iterator<Item = (N, N, E)>,
) -> impl Iterator<Item = ((N, N), E)> {
    edges.flat_map(|(a, b, weight)| {
        once(((a, b), weight)).chain((!Ty::is_directed() && a != b).then_some(((b, a), weight)))
    })
}

fn graph_rows<N, E, Ty: EdgeType, Ix: IndexType + Key>(
    graph: &Graph<N, E, Ty, Ix>,
) -> impl Iterator<Item = ((Ix, Ix), &E)> {
    let key = |node: NodeIndex<Ix>| Ix::new(node.index());
    let edges = graph.edge_references();
    rows::<_, _, Ty>(edges.map(move |edge| (key(edge.source()), key(edge.target()), edge.weight())))
}

/// The rows as edges. If undirected, two opposite rows are one edge, and must agree.
fn edges<N: Key + Copy, E: Clone + PartialEq, Ty: EdgeType>(
    relation: &Relation<(N, N), E>,
) -> impl Iterator<Item = Result<(N, N, E), Error>> {
    relation.iter().filter_map(|((a, b), weight)| {
        match (!Ty::is_directed() && a > b).then(|| relation.get(&(b, a))).flatten() {
            None => Some(Ok((a, b, weight))),
            Some(opposite) if opposite == weight => None,
            Some(_) => Some(Err(Error::new(
                ErrorKind::Conversion,
                format_args!(
                    "{:?} and {:?} are one undirected edge, but differ in weight",
                    (b, a),
                    (a, b)
                ),
            ))),
        }
    })
}

impl<Ix: IndexType + Key, K: Semiring> Relation<(Ix, Ix), K> {
    /// The edges of a graph that may have parallel ones. Each edge's weight becomes an annotation,
    /// and parallel edges are then added in its semiring: `|_| 1` counts them, and
    /// `|&km| MinPlus(km)` keeps the shortest.
    ///
    /// # Errors
    /// A sum overflows.
    pub fn from_multigraph<N, E, Ty: EdgeType>(
        graph: &Graph<N, E, Ty, Ix>,
        annotation: impl Fn(&E) -> K,
    ) -> Result<Self, Error> {
        Self::try_from_iter(graph_rows(graph).map(|(key, weight)| (key, annotation(weight))))
    }
}

/// It fails on parallel edges, which would have one key. [`Relation::from_multigraph`] merges them.
impl<N, E: Clone, Ty: EdgeType, Ix: IndexType + Key> TryFrom<&Graph<N, E, Ty, Ix>>
    for Relation<(Ix, Ix), E>
{
    type Error = Error;

    fn try_from(graph: &Graph<N, E, Ty, Ix>) -> Result<Self, Error> {
        Self::from_distinct(graph_rows(graph).map(|(key, weight)| (key, weight.clone()))).map_err(
            |error| {
                let fix = "`Relation::from_multigraph` merges parallel edges";
                Error::new(error.kind(), format_args!("in the edges of the graph, {error}; {fix}"))
            },
        )
    }
}

/// Which nodes are adjacent, by however many edges.
impl<N, E, Ty: EdgeType, Ix: IndexType + Key> From<&Graph<N, E, Ty, Ix>> for Set<(Ix, Ix)> {
    fn from(graph: &Graph<N, E, Ty, Ix>) -> Self {
        graph_rows(graph).map(|(key, _)| key).collect()
    }
}

/// The graph has a node for every index up to the largest. It fails if `Ix` cannot number the
/// nodes or edges, if they do not fit in memory, or if the two directions of an undirected edge differ.
impl<N: Default, E: Clone + PartialEq, Ty: EdgeType, Ix: IndexType + Key>
    TryFrom<&Relation<(Ix, Ix), E>> for Graph<N, E, Ty, Ix>
{
    type Error = Error;

    fn try_from(relation: &Relation<(Ix, Ix), E>) -> Result<Self, Error> {
        let limit = <Ix as IndexType>::max().index();
        let nodes = relation.iter().map(|((a, b), _)| a.index().max(b.index()).saturating_add(1));
        let nodes = nodes.max().unwrap_or(0).min(limit);
        // petgraph aborts where an allocation fails, so the same one is tried first.
        let mut trial = Vec::<Node<N, Ix>>::new();
        if trial.try_reserve_exact(nodes).is_err() {
            let message =
                format!("no memory for a node at each index below {nodes}; use a `GraphMap`");
            return Err(Error::new(ErrorKind::Memory, message));
        }
        drop(std::hint::black_box(trial));
        let mut graph = Self::with_capacity(nodes, 0);
        for edge in edges::<_, _, Ty>(relation) {
            let (a, b, weight) = edge?;
            let last = a.index().max(b.index());
            if last == limit || graph.edge_count() == limit {
                let message = format!(
                    "the edge {:?} does not fit: this graph numbers nodes and edges below {limit}",
                    (a, b)
                );
                return Err(Error::new(ErrorKind::Conversion, message));
            }
            while graph.node_count() <= last {
                graph.add_node(N::default());
            }
            graph.add_edge(a.into(), b.into(), weight);
        }
        Ok(graph)
    }
}

/// As from a relation, with no weights.
impl<N: Default, Ty: EdgeType, Ix: IndexType + Key> TryFrom<&Set<(Ix, Ix)>>
    for Graph<N, (), Ty, Ix>
{
    type Error = Error;

    fn try_from(set: &Set<(Ix, Ix)>) -> Result<Self, Error> {
        Self::try_from(&set.annotate(|_| ()))
    }
}

/// It fails only past the limit on rows.
impl<N: NodeTrait + Key, E: Clone, Ty: EdgeType, S: BuildHasher> TryFrom<&GraphMap<N, E, Ty, S>>
    for Relation<(N, N), E>
{
    type Error = Error;

    fn try_from(graph: &GraphMap<N, E, Ty, S>) -> Result<Self, Error> {
        let rows = rows::<_, _, Ty>(graph.all_edges());
        Self::from_distinct(rows.map(|(key, weight)| (key, weight.clone())))
    }
}

impl<N: NodeTrait + Key, E, Ty: EdgeType, S: BuildHasher> From<&GraphMap<N, E, Ty, S>>
    for Set<(N, N)>
{
    fn from(graph: &GraphMap<N, E, Ty, S>) -> Self {
        rows::<_, _, Ty>(graph.all_edges()).map(|(key, _)| key).collect()
    }
}

/// It fails if the two directions of an undirected edge differ.
impl<N: NodeTrait + Key, E: Clone + PartialEq, Ty: EdgeType, S: BuildHasher + Default>
    TryFrom<&Relation<(N, N), E>> for GraphMap<N, E, Ty, S>
{
    type Error = Error;

    fn try_from(relation: &Relation<(N, N), E>) -> Result<Self, Error> {
        edges::<_, _, Ty>(relation).collect()
    }
}

impl<N: NodeTrait + Key, Ty: EdgeType, S: BuildHasher + Default> From<&Set<(N, N)>>
    for GraphMap<N, (), Ty, S>
{
    fn from(set: &Set<(N, N)>) -> Self {
        set.iter().collect()
    }
}
