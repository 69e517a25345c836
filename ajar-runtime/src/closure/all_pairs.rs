//! Transitive closure, and the choice among its three methods.
//!
//! Squaring until nothing changes neither ends on every graph nor keeps the short paths, so none of
//! them does that. Each refuses a cycle that changes a total.

use super::components::Components;
use super::graph::{Edges, Graph, check_edges};
use super::matrix::Square;
use super::node_set::NodeSet;
use super::reach::Reach;
use super::search::Search;
use super::{PATHS, check_cycle, diverged, is_idempotent};
use crate::error::{Error, ErrorKind, locate};
use crate::kernel::dense::fits_lanes;
use crate::key::Key;
use crate::platform::{Budget, Scratch};
use crate::query::bind::{Arranged, Column, Input, Link, Unchanged, finish, open, value};
use crate::relation::arrangement::Recoding;
use crate::relation::{Relation, Set};
use crate::semiring::{Arithmetic, Semiring};
use crate::sink::Builder;

/// A search spends about as long on a node as on this many edges, with cycles and without.
const EDGES_PER_NODE: [f64; 2] = [30.0, 8.0];

/// A matrix may have this many cells, or this many for each edge.
const MOST_CELLS: usize = 1 << 24;
const CELLS_PER_EDGE: usize = 64;

/// Rows of bits may have this many bits for each edge, and 64 times the cells that a matrix may.
const BITS_PER_EDGE: usize = 1 << 12;

/// How [`all_pairs_with`] finds the paths. The results are the same, up to the rounding of floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whichever should be quicker for this graph, or rows of bits if every edge is a one.
    ByDensity,
    /// Lengthens the paths from each node in turn, an edge at a time: about `V·E` steps.
    Chain,
    /// Closes blocks of a dense matrix that double in size: `V³` vectorized steps. A large, sparse
    /// graph takes the chain all the same.
    Doubling,
}

/// For each pair of nodes, the sum over the paths of one or more edges between them of the product
/// of those edges. A node is paired with itself only if it lies on a cycle.
///
/// # Errors
/// [`ErrorKind::Diverged`] if a cycle keeps changing a total, and the errors of a query.
pub fn all_pairs<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
) -> Result<Relation<(N, N), K>, Error> {
    close(edges, Method::ByDensity, false)
}

/// [`all_pairs`] with the empty path, which pairs each node of an edge with itself. Its value is
/// [`Semiring::one`]: a distance of 0, or a count of 1.
///
/// # Errors
/// As [`all_pairs`].
pub fn all_pairs_reflexive<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
) -> Result<Relation<(N, N), K>, Error> {
    close(edges, Method::ByDensity, true)
}

/// [`all_pairs`] by a method of your choice.
///
/// # Errors
/// As [`all_pairs`].
pub fn all_pairs_with<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
    method: Method,
) -> Result<Relation<(N, N), K>, Error> {
    close(edges, method, false)
}

/// The pairs of nodes that a path of one or more edges joins.
///
/// # Errors
/// If the result does not fit in memory or in a relation.
pub fn reachable<N: Key>(edges: &Set<(N, N)>) -> Result<Set<(N, N)>, Error> {
    Ok(all_pairs(&edges.annotate(|_| true))?.keys())
}

fn close<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
    method: Method,
    with_empty_path: bool,
) -> Result<Relation<(N, N), K>, Error> {
    let (coded, (sources, targets)) = open::<2, _, _>(edges);
    check_edges(coded)?;
    let names;
    let nodes = if Link(sources, targets).space() == 0 {
        if sources.extent() > targets.extent() { sources } else { targets }
    } else {
        let stored = Input::new(coded, &[&Unchanged, &Unchanged]).arrange(&[0, 1]);
        names = names_of_nodes(&stored, [sources, targets]);
        open::<1, _, _>(&names).1.0
    };
    let recodings: [&dyn Recoding; 2] = [&Link(sources, nodes), &Link(targets, nodes)];
    let recoded = Input::new(coded, &recodings).arrange(&[0, 1]);
    let graph = Graph::new(&recoded);
    let (codes, mut rows) =
        (distinct([graph.sources, graph.targets]), Builder::owned(&Budget::UNLIMITED));
    rows.start(2);
    Closure { graph, nodes: &codes, with_empty_path, rows: &mut rows }.write(method)?;
    locate(rows.seal_result(), PATHS)?;
    Ok(finish((nodes, nodes), &mut rows))
}

/// The keys of both columns, which give them common codes.
fn names_of_nodes<N: Key, K>(edges: &Arranged<'_, K>, columns: [Column<'_, N>; 2]) -> Set<(N,)> {
    let names = |level: usize| {
        let codes = distinct([edges.trie().keys(level)]);
        codes.into_iter().map(move |code| (value(columns[level], code),))
    };
    names(0).chain(names(1)).collect()
}

fn distinct<const N: usize>(lists: [&[u32]; N]) -> Vec<u32> {
    let (codes, mut set) = (lists.into_iter().flatten(), NodeSet::default());
    set.allow(codes.clone().max().map_or(0, |&most| most as usize + 1));
    codes.for_each(|&code| _ = set.insert(code));
    set.iter().collect()
}

struct Closure<'a, K> {
    graph: Graph<'a, K>,
    /// Ascending.
    nodes: &'a [u32],
    with_empty_path: bool,
    rows: &'a mut Builder<K>,
}

impl<K: Semiring + PartialEq> Closure<'_, K> {
    fn write(&mut self, method: Method) -> Result<(), Error> {
        let Some(extent) = self.nodes.last().map(|&last| last as usize + 1) else { return Ok(()) };
        let mut components = Components::default();
        let is_acyclic = components.find(&self.graph, self.nodes, extent, false);
        if !is_acyclic && !is_idempotent::<K>() {
            return Err(diverged());
        }
        let (cells, edges) = (self.nodes.len().saturating_pow(2), self.graph.targets.len());
        let most_cells = MOST_CELLS.max(edges.saturating_mul(CELLS_PER_EDGE));
        let reach = || Reach::new(&self.graph, self.nodes, &components);
        if method == Method::ByDensity
            && cells <= edges.saturating_mul(BITS_PER_EDGE).min(most_cells.saturating_mul(64))
            && is_idempotent::<K>()
            && self.graph.values.iter().all(|value| *value == K::one())
        {
            return self.write_reached(&reach(), |_, _| K::one());
        }
        let suits = |pairs: &dyn Fn() -> usize| match method {
            Method::ByDensity => self.matrix_is_quicker(pairs(), is_acyclic),
            Method::Chain => false,
            Method::Doubling => true,
        };
        // Counting the pairs is worth it only if the matrix could win with all of them.
        if cells <= most_cells
            && suits(&|| cells)
            && let reach = reach()
            && suits(&|| reach.pairs())
            && let Some(Square { cells, side, .. }) = self.close_matrix(&reach)?
        {
            return self.write_reached(&reach, |from, to| cells[from * side + to].clone());
        }
        self.search_from_each(extent)
    }

    /// Compares `V³` steps of the product with a search's visit to each of the `pairs` that paths join.
    fn matrix_is_quicker(&self, pairs: usize, is_acyclic: bool) -> bool {
        // How many steps of the product take as long as one edge of a search.
        let steps_per_edge = match (K::LANE_ARITHMETIC, size_of::<K>()) {
            _ if !fits_lanes::<K>() => 1.0,
            // A user's operations may or may not vectorize.
            (Arithmetic::General, _) if !K::SUM_COMPARES => 6.0,
            (Arithmetic::Checked, 8) => 8.0,
            (_, 8) => 24.0,
            _ => 48.0,
        };
        let nodes = self.nodes.len() as f64;
        let visit =
            EDGES_PER_NODE[usize::from(is_acyclic)] + self.graph.targets.len() as f64 / nodes;
        nodes.powi(3) < pairs as f64 * visit * steps_per_edge
    }

    /// Gives `None` where only a search can tell the outcome. The matrix also multiplies long paths
    /// that are never the best, which may overflow, and zeros by infinities, which gives NaN.
    fn close_matrix(&self, reach: &Reach) -> Result<Option<Square<K>>, Error> {
        let mut square = Square::zeros(self.nodes.len())?;
        for (row, &node) in square.cells.chunks_exact_mut(self.nodes.len()).zip(self.nodes) {
            for (target, value) in self.graph.edges(node).iter() {
                row[reach.numbers[target as usize] as usize] = value.clone();
            }
        }
        match square.close(0..self.nodes.len()) {
            Err(error) if error.kind() == ErrorKind::Overflow => Ok(None),
            Err(error) => Err(error),
            Ok(()) => Ok(Some(square).filter(|square| square.cells.iter().eq(&square.cells))),
        }
    }

    /// `total` takes the numbers of two nodes.
    fn write_reached(
        &mut self,
        reach: &Reach,
        total: impl Fn(usize, usize) -> K,
    ) -> Result<(), Error> {
        let mut targets = Vec::new();
        locate(self.rows.expect(reach.pairs() + self.nodes.len()), PATHS)?;
        for (from, &source) in self.nodes.iter().enumerate() {
            reach.list(from, self.with_empty_path, &mut targets);
            for to in targets.iter().map(|&to| to as usize) {
                let total =
                    if self.with_empty_path && from == to { K::one() } else { total(from, to) };
                locate(self.rows.push(&[source, self.nodes[to]], total), PATHS)?;
            }
        }
        Ok(())
    }

    fn search_from_each(&mut self, extent: usize) -> Result<(), Error> {
        let (mut search, one) = (Scratch::<Search<K>>::take(&Budget::UNLIMITED), K::one());
        for source in self.nodes {
            let first = match self.with_empty_path {
                true => Edges::single(source, &one),
                false => self.graph.edges(*source),
            };
            search.run(&self.graph, &first, extent)?;
            if is_idempotent::<K>() {
                check_cycle(search.totals.get(*source))?;
            }
            locate(search.list(|node, total| self.rows.push(&[*source, node], total)), PATHS)?;
        }
        Ok(())
    }
}
