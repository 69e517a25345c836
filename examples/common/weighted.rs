//! The input of the examples that give a value for each node.

use crate::{Arguments, Outcome};
use ajar::io::{Csv, Error, Graph, GraphReader, Header, Source};
use ajar::{Relation, Set};

const SAMPLE: &str = "1 2 0.5\n1 3 2\n2 3 1\n3 1 0.25\n3 4 1.5\n5 1 1\n";

/// The graph that is used without a file. Inline, so that only the tests that use it compile it.
#[inline]
pub fn sample() -> Relation<(u64, u64), f64> {
    let graph = GraphReader::new().read_weighted(Source::reader("the sample", SAMPLE.as_bytes()));
    graph.expect("every line is an edge").weighted_edges().iter().copied().collect()
}

/// A graph, as `[FILE] [--undirected]` gives it.
pub struct Input<K> {
    /// For the names of the nodes.
    pub graph: Graph<K>,
    /// With `--undirected`, also the reverse of each edge. An edge may repeat.
    pub edges: Vec<((u64, u64), K)>,
    /// Those of the edges, and of a Graphalytics `.v` file beside an `.e` file.
    pub nodes: Set<(u64,)>,
}

/// Reads the file, or without one the sample, with `read`.
pub fn input<K: Copy>(
    arguments: &Arguments,
    read: impl FnOnce(&GraphReader, Source<'_>) -> Result<Graph<K>, Error>,
) -> Outcome<Input<K>> {
    let path = arguments.words.first();
    let graph = match path {
        Some(path) => arguments.read(path, read)?,
        None => read(&GraphReader::new(), Source::reader("the sample", SAMPLE.as_bytes()))?,
    };
    let mut edges = graph.weighted_edges().to_vec();
    if arguments.undirected {
        edges.extend(graph.weighted_edges().iter().map(|&((a, b), weight)| ((b, a), weight)));
    }
    let mut nodes = Vec::from_iter(graph.edges().flat_map(|(a, b)| [(a,), (b,)]));
    let listed = path.and_then(|path| Some(format!("{}.v", path.strip_suffix(".e")?)));
    if let Some(path) = listed.filter(|path| std::path::Path::new(path).exists()) {
        for name in Csv::by_position([0], Header::Absent).read::<String>(&path)? {
            let name = name?;
            let unknown =
                || format!("{path}: the node {name:?} has no edge, and so needs a number");
            nodes.push((graph.node(&name).ok_or_else(unknown)?,));
        }
    }
    Ok(Input { graph, edges, nodes: Set::from_iter(nodes) })
}
