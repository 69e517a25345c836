//! The paths from one node, from a typed relation to codes and back.
//!
//! The two columns of the edges may have different codes. The search uses those of the second,
//! which holds every node that a path reaches, except perhaps the source.

use super::PATHS;
use super::graph::{Edges, Graph, check_edges};
use super::search::Search;
use crate::error::{Error, locate};
use crate::key::Key;
use crate::platform::{Budget, Scratch};
use crate::query::bind::{Column, Input, Link, Unchanged, constant, finish, open};
use crate::relation::Relation;
use crate::relation::arrangement::Recoding;
use crate::semiring::Semiring;
use crate::sink::Builder;

/// For each node that `source` reaches, the sum over the paths to it of the product of their edges.
/// The empty path counts, so `source` is in the result.
///
/// # Errors
/// [`ErrorKind::Diverged`](crate::ErrorKind::Diverged) if `source` reaches a cycle that keeps
/// changing a total, and the errors of a query.
pub fn single_source<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
    source: N,
) -> Result<Relation<(N,), K>, Error> {
    search_from(edges, &source, |found| found.totals())
}

/// A finished search.
pub struct Found<'a, N, K> {
    pub source: &'a N,
    /// The source's code, if it has one. `first` is then the empty path, and else the source's edges.
    pub code: Option<u32>,
    pub first: Edges<'a, K>,
    pub nodes: Column<'a, N>,
    pub extent: usize,
    pub graph: Graph<'a, K>,
    pub search: &'a Search<K>,
}

pub fn search_from<N: Key, K: Semiring + PartialEq, R>(
    edges: &Relation<(N, N), K>,
    source: &N,
    read: impl FnOnce(Found<'_, N, K>) -> Result<R, Error>,
) -> Result<R, Error> {
    let (coded, (sources, nodes)) = open::<2, _, _>(edges);
    check_edges(coded)?;
    let recodings: [&dyn Recoding; 2] = [&Link(sources, nodes), &Unchanged];
    let stored = Input::new(coded, &[&Unchanged, &Unchanged]).arrange(&[0, 1]);
    let recoded = Input::new(coded, &recodings).arrange(&[0, 1]);
    let extent = if edges.is_empty() { 0 } else { stored.trie().leaf_extent() };
    let code = Some(constant::<N, N>(nodes, source)).filter(|&code| (code as usize) < extent);
    let one = K::one();
    let first = match &code {
        Some(code) => Edges::single(code, &one),
        None => Graph::new(&stored).edges(constant::<N, N>(sources, source)),
    };
    let (graph, mut search) =
        (Graph::new(&recoded), Scratch::<Search<K>>::take(&Budget::UNLIMITED));
    search.run(&graph, &first, extent)?;
    read(Found { source, code, first, nodes, extent, graph, search: &search })
}

impl<N: Key, K: Semiring + PartialEq> Found<'_, N, K> {
    pub fn totals(&self) -> Result<Relation<(N,), K>, Error> {
        let mut rows = Builder::owned(&Budget::UNLIMITED);
        rows.start(1);
        locate(rows.expect(self.search.totals.reached.len()), PATHS)?;
        locate(self.search.list(|node, total| rows.push(&[node], total)), PATHS)?;
        locate(rows.seal_result(), PATHS)?;
        let mut totals = finish((self.nodes,), &mut rows);
        if self.code.is_none() {
            totals.insert((self.source.clone(),), K::one());
        }
        Ok(totals)
    }
}
