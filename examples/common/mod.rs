//! What the examples that take a file share.
#![allow(dead_code, reason = "each example uses a part")]

use ajar::Set;
use ajar::io::{EdgeList, MatrixMarket, Source};
use std::error::Error;
use std::process::ExitCode;
use std::time::Instant;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Prints an error as its message, where returning it from `main` would print its `Debug` form.
pub fn exit(outcome: Outcome) -> ExitCode {
    outcome.map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

/// A file whose reading reports its progress once a second.
pub fn source(path: &str) -> Source<'_> {
    let mut reported = Instant::now();
    Source::from(path).progress(move |done, size| {
        if reported.elapsed().as_secs() >= 1 {
            reported = Instant::now();
            let whole = size.map_or(String::new(), |size| format!(" of {}", size >> 20));
            eprintln!("{path}: read {}{whole} MiB", done >> 20);
        }
    })
}

/// The pairs in an edge list or a Matrix Market file, or with no file a generated graph.
pub fn read_pairs(path: Option<&str>) -> Outcome<Vec<(u64, u64)>> {
    Ok(match path {
        None => skewed_graph(20_000, 200_000),
        Some(path) if path.trim_end_matches(".gz").ends_with(".mtx") => {
            let entries = MatrixMarket::read(source(path))?.pattern();
            entries
                .map(|entry| entry.map(|(a, b)| (a.into(), b.into())))
                .collect::<Result<_, _>>()?
        }
        Some(path) => EdgeList::new().read(source(path))?.collect::<Result<_, _>>()?,
    })
}

/// Low ids have many edges.
pub fn skewed_graph(nodes: u32, edges: usize) -> Vec<(u64, u64)> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut node = || (random.f64().powi(3) * f64::from(nodes)) as u64;
    (0..edges).map(|_| (node(), node())).collect()
}

/// Each edge in both directions, without self-loops.
pub fn undirected(pairs: &[(u64, u64)]) -> Set<(u64, u64)> {
    pairs.iter().filter(|(a, b)| a != b).flat_map(|&(a, b)| [(a, b), (b, a)]).collect()
}
