//! Reads a graph from a file in any usual form, which it tells from the file's content.
//!
//! `read` recognizes the forms that announce themselves. For the others, `sample` cuts the first
//! rows, and `layout` works out what they mean. Whatever they leave open is an error that names the
//! option that settles it.

mod builder;
mod columns;
mod doubts;
mod foreign;
mod layout;
mod lists;
mod matrices;
mod names;
mod options;
mod read;
mod sample;
mod sizes;
mod vocabulary;

pub use options::{GraphForm, GraphReader};

use super::memory::check_room_to_index;
use super::{Error, Source};
use crate::Set;
use names::Names;

/// The edges of a graph file, with weights of type `K` if they were asked for.
///
/// Nodes are `u64`s. If the file's ids are all such numbers, they are kept. Otherwise the nodes are
/// numbered from 0 as they appear, and [`name`](Self::name) gives their ids back.
///
/// ```
/// use ajar::io::{Graph, Source};
///
/// let text = "Source|Target|Since\nada|bo|2019\nbo|cy|2021\n";
/// let graph = Graph::read(Source::reader("friends", text.as_bytes()))?;
/// assert_eq!(Vec::from_iter(graph.edges()), [(0, 1), (1, 2)]);
/// assert_eq!((graph.name(2), graph.node("bo")), ("cy".to_owned(), Some(1)));
/// # Ok::<(), ajar::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph<K = ()> {
    file: String,
    edges: Vec<((u64, u64), K)>,
    /// `None` if the ids are the nodes.
    names: Option<Names>,
    notes: Vec<String>,
}

impl Graph {
    /// Reads the edges of a file. [`GraphReader`] has the options, and reads weights.
    ///
    /// # Errors
    /// The file cannot be read, has a bad line or more than one meaning, or memory runs out.
    pub fn read<'a>(source: impl Into<Source<'a>>) -> Result<Self, Error> {
        GraphReader::new().read(source)
    }
}

impl<K> Graph<K> {
    /// The edges in the order of the file, with any repeats and self-loops. A symmetric Matrix
    /// Market file gives both directions of an edge, and any other file those that it lists.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (u64, u64)> {
        self.edges.iter().map(|&(ends, _)| ends)
    }

    /// The same edges with their weights.
    pub fn weighted_edges(&self) -> &[((u64, u64), K)] {
        &self.edges
    }

    /// Each edge once in each direction, without self-loops.
    ///
    /// # Errors
    /// Memory runs out.
    pub fn undirected(&self) -> Result<Set<(u64, u64)>, Error> {
        let rows = 2 * self.edges.len();
        check_room_to_index::<(u64, u64), ()>(rows).map_err(|full| full.in_file(&self.file))?;
        Ok(self.edges().filter(|(a, b)| a != b).flat_map(|(a, b)| [(a, b), (b, a)]).collect())
    }

    /// The id that the file has for `node`. In a bipartite graph it follows the name of its side,
    /// as in `column 7`.
    pub fn name(&self, node: u64) -> String {
        let name = self.names.as_ref().and_then(|names| names.name(node));
        name.map_or_else(|| node.to_string(), str::to_owned)
    }

    /// The node with this [`name`](Self::name). Where ids are kept as numbers, any number is a node.
    pub fn node(&self, name: &str) -> Option<u64> {
        match &self.names {
            Some(names) => names.node(&super::field::normalize(name)),
            None => name.parse().ok(),
        }
    }

    /// What the reader inferred or noticed, such as a header that it passed over, for people to read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
