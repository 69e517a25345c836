//! Motifs as users ask for them: each once, in an undirected graph with the ids that its file has.
//!
//! A motif's nodes are all different, and may have further edges between them.

pub mod by_hand;
pub mod queries;

use crate::answer::Answer;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motif {
    Triangles,
    TrianglesAtNodes,
    /// For each edge, from its lower id.
    TrianglesAtEdges,
    Cliques4,
    Cliques5,
    Cycles4,
    /// Two triangles that share an edge.
    Diamonds,
    /// Paths on four nodes.
    Paths4,
    /// All of a [`Census`].
    Census,
}

impl Motif {
    pub const NAMED: [(&str, Self); 9] = [
        ("triangles", Self::Triangles),
        ("triangles-at-nodes", Self::TrianglesAtNodes),
        ("triangles-at-edges", Self::TrianglesAtEdges),
        ("4-cliques", Self::Cliques4),
        ("5-cliques", Self::Cliques5),
        ("4-cycles", Self::Cycles4),
        ("diamonds", Self::Diamonds),
        ("4-paths", Self::Paths4),
        ("census", Self::Census),
    ];
}

impl FromStr for Motif {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::NAMED.into_iter().find(|&(known, _)| known == name);
        found.map(|(_, motif)| motif).ok_or_else(|| format!("no motif is called {name}"))
    }
}

/// The number of each connected pattern of three and four nodes.
pub struct Census {
    pub wedges: u64,
    pub triangles: u64,
    pub stars: u64,
    pub paths: u64,
    pub tailed_triangles: u64,
    pub cycles: u64,
    pub diamonds: u64,
    pub cliques: u64,
}

impl Census {
    /// A hash that changes with any one count. peers/with_igraph.py computes the same.
    fn answer(self) -> Answer {
        let Self { wedges, triangles, stars, paths, tailed_triangles, cycles, diamonds, cliques } =
            self;
        let counts = [wedges, triangles, stars, paths, tailed_triangles, cycles, diamonds, cliques];
        let mix = |hash: u64, count| hash.wrapping_mul(1_000_003).wrapping_add(count);
        Answer::Count(counts.into_iter().fold(0, mix))
    }
}
