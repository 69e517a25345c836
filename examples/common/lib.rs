//! What the examples that take a file share.

mod arguments;
mod flags;
pub mod weighted;

pub use arguments::Arguments;

use ajar::Set;
use ajar::io::{Graph, GraphReader, Source};
use std::error::Error;
use std::process::ExitCode;

/// A value, or an error for the user to read.
pub type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

/// Prints an error as its message, where returning it from `main` would print its `Debug` form.
pub fn exit(outcome: Outcome) -> ExitCode {
    outcome.map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

/// The graph in the file that `arguments` name, or without one a generated graph.
pub fn read_graph(arguments: &Arguments) -> Outcome<Graph> {
    match arguments.words.first() {
        Some(path) => arguments.read(path, |format, source| format.read(source)),
        None => Ok(graph_of(&skewed_graph(20_000, 200_000))),
    }
}

/// Low ids have many edges.
pub fn skewed_graph(nodes: u32, edges: usize) -> Vec<(u64, u64)> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut node = || (random.f64().powi(3) * f64::from(nodes)) as u64;
    (0..edges).map(|_| (node(), node())).collect()
}

fn graph_of(pairs: &[(u64, u64)]) -> Graph {
    let text = String::from_iter(pairs.iter().map(|(a, b)| format!("{a} {b}\n")));
    let source = Source::reader("the generated graph", text.as_bytes());
    GraphReader::new().size_line(false).read(source).expect("every line is an edge")
}

/// Each edge in both directions, without self-loops.
pub fn undirected(pairs: &[(u64, u64)]) -> Set<(u64, u64)> {
    graph_of(pairs).undirected().expect("the graph is small")
}
