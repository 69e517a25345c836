//! Compressed sparse rows, the layout of the hand-written loops.

use crate::graph::Edge;
use std::ops::Range;

/// The sorted neighbours of each node.
pub struct Csr {
    pub starts: Vec<u32>,
    pub targets: Vec<u32>,
}

impl Csr {
    /// Takes distinct edges in any order.
    pub fn new(nodes: usize, edges: &[Edge]) -> Self {
        let (starts, targets) = sorted_rows(nodes, edges.iter().copied(), |&target| target);
        Self { starts, targets }
    }

    pub fn nodes(&self) -> Range<u32> {
        0..self.starts.len() as u32 - 1
    }

    /// Where the node's row lies in `targets`.
    #[inline]
    pub fn span(&self, node: u32) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    #[inline]
    pub fn row(&self, node: u32) -> &[u32] {
        &self.targets[self.span(node)]
    }
}

/// A value for each edge of `shape`.
pub struct Matrix {
    pub shape: Csr,
    pub values: Vec<f64>,
}

impl Matrix {
    /// Takes distinct entries in any order.
    pub fn new(nodes: usize, entries: &[(Edge, f64)]) -> Self {
        let cells = entries.iter().map(|&((row, column), value)| (row, (column, value)));
        let (starts, cells) = sorted_rows(nodes, cells, |&(column, _)| column);
        let (targets, values) = cells.into_iter().unzip();
        Self { shape: Csr { starts, targets }, values }
    }

    #[inline]
    pub fn row(&self, node: u32) -> impl Iterator<Item = (u32, f64)> {
        let span = self.shape.span(node);
        self.shape.targets[span.clone()].iter().copied().zip(self.values[span].iter().copied())
    }

    pub fn entries(&self) -> impl Iterator<Item = (Edge, f64)> {
        self.shape.nodes().flat_map(|a| self.row(a).map(move |(b, value)| ((a, b), value)))
    }
}

/// A counting sort by row, then a comparison sort within each. Returns where the rows start.
fn sorted_rows<Cell: Copy + Default>(
    nodes: usize,
    cells: impl ExactSizeIterator<Item = (u32, Cell)> + Clone,
    column: impl Fn(&Cell) -> u32,
) -> (Vec<u32>, Vec<Cell>) {
    let mut starts = vec![0; nodes + 1];
    for (row, _) in cells.clone() {
        starts[row as usize + 1] += 1;
    }
    for row in 0..nodes {
        starts[row + 1] += starts[row];
    }
    let mut next = starts.clone();
    let mut sorted = vec![Cell::default(); cells.len()];
    for (row, cell) in cells {
        sorted[next[row as usize] as usize] = cell;
        next[row as usize] += 1;
    }
    for bounds in starts.windows(2) {
        sorted[bounds[0] as usize..bounds[1] as usize].sort_unstable_by_key(&column);
    }
    (starts, sorted)
}
