//! A characteristic hypergraph as a graph to eliminate, and the reductions that need no search.
//!
//! Vertices are numbered within the piece, and orders here run innermost first. The interface is
//! a clique that is never eliminated. That costs no width, because a triangulated graph can be
//! eliminated towards any of its cliques.

use crate::graph::Graph;
use crate::measure::Gauge;
use crate::set::Set;
use crate::{Attribute, Hypergraph, MAX_BAG};

#[derive(Clone)]
pub(super) struct Piece {
    /// Each vertex's attribute, ascending.
    pub attributes: Vec<Attribute>,
    /// The vertices to eliminate.
    pub own: Set,
    pub graph: Graph,
}

impl Piece {
    pub fn new(hypergraph: &Hypergraph) -> Self {
        let mut attributes = [&hypergraph.attributes[..], &hypergraph.interface].concat();
        attributes.sort_unstable();
        let mut piece = Self::unconnected(attributes, &hypergraph.attributes);
        for edge in hypergraph.edges.iter().chain([&hypergraph.interface]) {
            piece.graph.add_clique(&piece.set_of(edge));
        }
        piece
    }

    fn unconnected(attributes: Vec<Attribute>, own: &[Attribute]) -> Self {
        let size = attributes.len();
        let mut piece = Self { attributes, own: Set::new(size), graph: Graph::new(size) };
        piece.own = piece.set_of(own);
        piece
    }

    pub fn size(&self) -> usize {
        self.attributes.len()
    }

    /// About the steps that one operation on a set takes.
    pub fn set_steps(&self) -> usize {
        1 + self.size() / 400
    }

    /// The vertices of those `attributes` that are in the piece.
    pub fn vertices(&self, attributes: &[Attribute]) -> Vec<usize> {
        attributes.iter().filter_map(|a| self.attributes.binary_search(a).ok()).collect()
    }

    fn set_of(&self, attributes: &[Attribute]) -> Set {
        Set::of(self.size(), self.vertices(attributes))
    }

    pub fn named(&self, vertices: impl IntoIterator<Item = usize>) -> Vec<Attribute> {
        vertices.into_iter().map(|vertex| self.attributes[vertex]).collect()
    }

    /// The gauge's weight of each vertex.
    pub fn weights(&self, gauge: &Gauge) -> Vec<f64> {
        self.attributes.iter().map(|&attribute| gauge.weights[attribute]).collect()
    }

    /// Eliminates simplicial vertices, whose neighbours form a clique, while there are any.
    /// Returns each with its bag.
    ///
    /// Every tree has a bag that holds such a clique, so no width is lost. Each round takes
    /// vertices that are not neighbours, which peels a triangulated graph towards its centre.
    pub fn peel(&self) -> Vec<(usize, Set)> {
        let mut graph = self.graph.clone();
        let mut peeled = Vec::new();
        let mut candidates = self.own.to_vec();
        while !candidates.is_empty() {
            let mut touched = Set::new(self.size());
            for vertex in candidates.into_iter().rev() {
                let around = &graph.neighbours[vertex];
                if !touched.contains(vertex)
                    && around.len() < MAX_BAG
                    && around
                        .iter()
                        .all(|other| around.count_outside(&graph.neighbours[other]) == 1)
                {
                    let key = graph.isolate(vertex);
                    touched.add_all(&key);
                    peeled.push((vertex, key.with(vertex)));
                }
            }
            candidates = touched.intersection(&self.own).to_vec();
        }
        peeled
    }

    /// The piece that remains without `removed`.
    pub fn without(&self, removed: &Set) -> Self {
        let kept: Vec<_> = (0..self.size()).filter(|&vertex| !removed.contains(vertex)).collect();
        let own = self.named(self.own.minus(removed).iter());
        let mut rest = Self::unconnected(self.named(kept.iter().copied()), &own);
        for (vertex, &original) in kept.iter().enumerate() {
            let neighbours = self.named(self.graph.neighbours[original].iter());
            rest.graph.neighbours[vertex] = rest.set_of(&neighbours);
        }
        rest
    }

    /// A size that some bag of every tree reaches: a graph's treewidth is at least the least
    /// degree of any of its minors.
    pub fn least_largest_bag(&self) -> usize {
        let mut graph = self.graph.clone();
        let mut degrees: Vec<usize> = graph.neighbours.iter().map(Set::len).collect();
        let mut left: Vec<usize> = (0..self.size()).collect();
        let mut bound = 0;
        while bound <= MAX_BAG
            && let Some(at) = (0..left.len()).min_by_key(|&at| degrees[left[at]])
        {
            let vertex = left.swap_remove(at);
            bound = bound.max(degrees[vertex] + 1);
            let around = graph.isolate(vertex);
            if let Some(heir) = around.iter().min_by_key(|&other| degrees[other]) {
                for other in around.iter().filter(|&other| other != heir) {
                    graph.neighbours[heir].insert(other);
                    graph.neighbours[other].insert(heir);
                }
            }
            for other in around.iter() {
                degrees[other] = graph.neighbours[other].len();
            }
        }
        bound
    }
}
