//! A relation of edges as adjacency lists over codes.

use crate::error::Error;
use crate::platform::{prefetch, step};
use crate::query::bind::{Arranged, inspect};
use crate::relation::snapshot::Stored;
use crate::semiring::Semiring;
use crate::storage::Index;
use std::marker::PhantomData;
use std::ops::Range;

/// Refuses NaN among costs and scores, as a query's `sum` does.
pub fn check_edges<K: Semiring>(edges: Stored<'_, K>) -> Result<(), Error> {
    inspect(PhantomData::<K>, edges, [false, false, true], "the edges of a closure")
}

/// The edges that leave one node, by ascending target.
pub struct Edges<'a, K> {
    pub targets: &'a [u32],
    pub values: &'a [K],
}

impl<'a, K> Edges<'a, K> {
    /// The empty path to `node`, as an edge from nowhere.
    pub fn single(node: &'a u32, one: &'a K) -> Self {
        Self { targets: std::slice::from_ref(node), values: std::slice::from_ref(one) }
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (u32, &'a K)> + use<'a, K> {
        self.targets.iter().copied().zip(self.values)
    }
}

pub struct Graph<'a, K> {
    index: Index<'a>,
    /// The nodes that edges leave, ascending.
    pub sources: &'a [u32],
    /// Of all edges, one source after another.
    pub targets: &'a [u32],
    pub values: &'a [K],
}

impl<'a, K> Graph<'a, K> {
    pub fn new(edges: &'a Arranged<'_, K>) -> Self {
        let (trie, values) = (edges.trie(), edges.values());
        Self { index: trie.index(), sources: trie.keys(0), targets: trie.keys(1), values }
    }

    /// The places in `targets` and `values` of the edges that leave `node`.
    #[cfg_attr(optimized, inline(always))]
    pub fn span(&self, node: u32) -> Range<usize> {
        let row = self.index.child(node);
        step(1 + row.len());
        row.first..row.first + row.len()
    }

    /// Starts loading the edges of a node whose turn will come soon.
    #[cfg_attr(optimized, inline(always))]
    pub fn prefetch(&self, node: u32) {
        let first = self.index.child(node).first;
        prefetch(self.targets, first);
        prefetch(self.values, first);
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn edges(&self, node: u32) -> Edges<'a, K> {
        let row = self.index.child(node);
        step(1 + row.len());
        Edges { targets: row.keys, values: &self.values[row.first..][..row.len()] }
    }
}
