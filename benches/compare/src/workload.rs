//! What is computed on a graph.

use std::str::FromStr;

/// How many products with a vector make a power iteration.
pub const POWER_STEPS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Workload {
    Triangles,
    Cliques4,
    /// Closed walks of four edges.
    Cycles4,
    /// Two closed walks of three edges, joined by an edge.
    Barbells,
    /// Walks of four edges.
    Paths4,
    /// The matrix times the vector of its rows' maxima.
    SumMax,
    /// The matrix times a vector of ones, again and again.
    PowerIteration,
    /// The matrix times itself, with every entry stored and in order.
    MatrixSquare,
    /// The common neighbours of two given nodes, a query for each pair.
    PointQueries,
}

impl Workload {
    pub const NAMED: [(&str, Self); 9] = [
        ("triangles", Self::Triangles),
        ("4-cliques", Self::Cliques4),
        ("4-cycles", Self::Cycles4),
        ("barbells", Self::Barbells),
        ("4-paths", Self::Paths4),
        ("sum-max", Self::SumMax),
        ("power-iteration", Self::PowerIteration),
        ("matrix-square", Self::MatrixSquare),
        ("point-queries", Self::PointQueries),
    ];
}

impl FromStr for Workload {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::NAMED.into_iter().find(|&(known, _)| known == name);
        found.map(|(_, workload)| workload).ok_or_else(|| format!("no workload is called {name}"))
    }
}
