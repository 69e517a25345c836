//! The counts as leapjoins. Datafrog has no aggregates, so it sits out the matrix workloads.

use compare::graph::{Edge, Graph};
use compare::timing::Trial;
use compare::workload::Workload;
use datafrog::{Relation, RelationLeaper, ValueFilter};
use std::cell::Cell;

pub fn trial(workload: Workload, graph: &Graph) -> Option<Trial<'_>> {
    let upward = || Relation::from_vec(graph.upward.clone());
    let both_ways = || Relation::from_vec(graph.both_ways.clone());
    Some(match workload {
        Workload::Triangles => Trial::counting(upward, triangles),
        Workload::Cliques4 => Trial::counting(upward, cliques4),
        Workload::Cycles4 => Trial::counting(both_ways, cycles4),
        _ => return None,
    })
}

/// A last leaper that counts each match and rejects it, so that none is stored or sorted.
fn tally<Tuple>(count: &Cell<u64>) -> ValueFilter<Tuple, u32, impl Fn(&Tuple, &u32) -> bool> {
    ValueFilter::from(|_: &Tuple, _: &u32| {
        count.update(|count| count + 1);
        false
    })
}

fn triangles(e: &Relation<Edge>) -> u64 {
    let count = Cell::new(0);
    let leapers = (e.extend_with(|&(a, _)| a), e.extend_with(|&(_, b)| b), tally(&count));
    Relation::from_leapjoin(e, leapers, |_, _| ());
    count.get()
}

/// The fourth node closes another triangle on the same edge, and follows the third node.
fn cliques4(e: &Relation<Edge>) -> u64 {
    let leapers = (e.extend_with(|&(a, _)| a), e.extend_with(|&(_, b)| b));
    let apexes = Relation::from_leapjoin(e, leapers, |&edge, &c| (edge, c));
    let count = Cell::new(0);
    let leapers =
        (apexes.extend_with(|&(edge, _)| edge), e.extend_with(|&(_, c)| c), tally(&count));
    Relation::from_leapjoin(&apexes, leapers, |_, _| ());
    count.get()
}

/// Squares the number of two-step walks between two nodes. One start at a time keeps sorts short.
fn cycles4(e: &Relation<Edge>) -> u64 {
    let from_one_start = |row: &[Edge]| -> u64 {
        let row = Relation::from_vec(row.to_vec());
        let walks = Relation::from_leapjoin(&row, e.extend_with(|&(_, b)| b), |&(_, b), &c| (c, b));
        walks.chunk_by(same_first).map(|ways| (ways.len() as u64).pow(2)).sum()
    };
    e.chunk_by(same_first).map(from_one_start).sum()
}

fn same_first(one: &Edge, other: &Edge) -> bool {
    one.0 == other.0
}
