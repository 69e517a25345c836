//! Primal graphs: two attributes are neighbours when an edge of the hypergraph holds both.

use crate::set::Set;

#[derive(Clone)]
pub(crate) struct Graph {
    pub neighbours: Box<[Set]>,
}

impl Graph {
    pub fn new(size: usize) -> Self {
        Self { neighbours: vec![Set::new(size); size].into() }
    }

    pub fn size(&self) -> usize {
        self.neighbours.len()
    }

    pub fn add_clique(&mut self, clique: &Set) {
        for vertex in clique.iter() {
            self.neighbours[vertex].add_all(clique);
            self.neighbours[vertex].remove(vertex);
        }
    }

    /// Cuts `vertex` off and returns its former neighbours.
    pub fn isolate(&mut self, vertex: usize) -> Set {
        let empty = Set::new(self.size());
        let neighbours = std::mem::replace(&mut self.neighbours[vertex], empty);
        for neighbour in neighbours.iter() {
            self.neighbours[neighbour].remove(vertex);
        }
        neighbours
    }

    /// The vertices outside `vertices` that have a neighbour in it.
    pub fn boundary(&self, vertices: &Set) -> Set {
        let mut boundary = vertices.clone();
        for vertex in vertices.iter() {
            boundary.add_all(&self.neighbours[vertex]);
        }
        boundary.remove_all(vertices);
        boundary
    }

    /// The connected components of the subgraph on `vertices`, by least member.
    pub fn components(&self, mut vertices: Set) -> Vec<Set> {
        let mut components = Vec::new();
        let mut frontier = Set::new(self.size());
        while let Some(start) = vertices.first() {
            let mut component = vertices.clone();
            frontier.insert(start);
            while let Some(vertex) = frontier.first() {
                vertices.remove(vertex);
                frontier.add_all(&self.neighbours[vertex]);
                frontier.retain_all(&vertices);
            }
            component.remove_all(&vertices);
            components.push(component);
        }
        components
    }
}
