//! The command line of the examples that take a weighted graph.

use crate::common::{Outcome, source};
use ajar::Relation;
use ajar::io::{Csv, Duplicates, EdgeList, Header};

pub struct Input {
    pub edges: Relation<(u64, u64), f64>,
    /// Those of the edges, and of a Graphalytics `.v` file beside an `.e` file.
    pub nodes: ajar::Set<(u64,)>,
    pub number: Option<u64>,
}

pub fn sample() -> Relation<(u64, u64), f64> {
    [((1, 2), 0.5), ((1, 3), 2.0), ((2, 3), 1.0), ((3, 1), 0.25), ((3, 4), 1.5), ((5, 1), 1.0)]
        .into()
}

/// Reads `[FILE [NUMBER]] [--undirected]`. Each line of the file has two ids and a weight.
pub fn input() -> Outcome<Input> {
    let (flags, words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word == "--undirected");
    let mut edges = match words.first() {
        Some(path) => {
            EdgeList::new().read_weighted(source(path))?.into_relation(Duplicates::Reject)?
        }
        None => sample(),
    };
    if !flags.is_empty() {
        let reversed =
            edges.iter().filter(|((a, b), _)| a != b).map(|((a, b), weight)| ((b, a), weight));
        edges = Relation::from_distinct(edges.iter().chain(reversed))?;
    }
    let mut nodes: ajar::Set<_> = edges.iter().flat_map(|((a, b), _)| [(a,), (b,)]).collect();
    let listed = words.first().and_then(|path| Some(format!("{}.v", path.strip_suffix(".e")?)));
    if let Some(path) = listed.filter(|path| std::path::Path::new(path).exists()) {
        nodes.extend(
            Csv::by_position([0], Header::Absent).read::<(u64,)>(source(&path))?.into_set()?,
        );
    }
    let number = words
        .get(1)
        .map(|word| word.parse().map_err(|_| format!("{word:?} is not a whole number")));
    Ok(Input { edges, nodes, number: number.transpose()? })
}
