//! Each workload as an `ajar!` query.

use crate::answer::Answer;
use crate::graph::{Edge, Graph};
use crate::timing::Trial;
use crate::workload::{POWER_STEPS, Workload};
use ajar::{Relation, Set, ajar};

type Edges = Set<Edge>;
type Matrix = Relation<Edge, f64>;
type Vector = Relation<(u32,), f64>;

/// Whether the queries have the option `#[parallel]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Serial,
    Parallel,
}

macro_rules! query {
    ($mode:expr; $($query:tt)+) => {
        match $mode {
            Mode::Serial => ajar! { $($query)+ },
            Mode::Parallel => ajar! { #[parallel] $($query)+ },
        }
    };
}

pub fn trial(workload: Workload, graph: &Graph, mode: Mode) -> Trial<'_> {
    let upward = || graph.upward.iter().copied().collect::<Edges>();
    let both_ways = || graph.both_ways.iter().copied().collect::<Edges>();
    let matrix = || graph.weighted.iter().copied().collect::<Matrix>();
    match workload {
        Workload::Triangles => Trial::counting(upward, move |e| triangles(e, mode)),
        Workload::Cliques4 => Trial::counting(upward, move |e| cliques4(e, mode)),
        Workload::Cycles4 => Trial::counting(both_ways, move |e| cycles4(e, mode)),
        Workload::Barbells => Trial::counting(both_ways, move |e| barbells(e, mode)),
        Workload::Paths4 => Trial::counting(both_ways, move |e| paths4(e, mode)),
        Workload::SumMax => Trial::new(matrix, move |m| sum_max(m, mode), vector_answer),
        Workload::PowerIteration => Trial::new(
            move || (matrix(), (0..graph.nodes as u32).map(|node| ((node,), 1.0)).collect()),
            move |(m, ones)| power_iteration(m, ones, mode),
            vector_answer,
        ),
        Workload::MatrixSquare => {
            Trial::new(matrix, move |m| square(m, mode), |m| Answer::of_matrix(m.iter()))
        }
        Workload::PointQueries => Trial::counting(both_ways, |e| {
            graph.probes().iter().map(|&(u, v)| common_neighbours(e, u, v)).sum()
        }),
    }
}

pub(crate) fn vector_answer(vector: Vector) -> Answer {
    Answer::of_vector(vector.iter().map(|((at,), value)| (at, value)))
}

pub fn triangles(e: &Edges, mode: Mode) -> u64 {
    query!(mode; sum A, B, C : e(A, B), e(B, C), e(A, C))
}

pub fn cliques4(e: &Edges, mode: Mode) -> u64 {
    query!(mode; sum A, B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D))
}

pub fn cycles4(e: &Edges, mode: Mode) -> u64 {
    query!(mode; sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A))
}

pub fn barbells(e: &Edges, mode: Mode) -> u64 {
    query!(mode;
        sum A, B, C, X, Y, Z : e(A, B), e(B, C), e(A, C), e(A, X), e(X, Y), e(Y, Z), e(X, Z))
}

pub fn paths4(e: &Edges, mode: Mode) -> u64 {
    query!(mode; sum A, B, C, D, E : e(A, B), e(B, C), e(C, D), e(D, E))
}

pub fn sum_max(m: &Matrix, mode: Mode) -> Vector {
    query!(mode; sum B, max C : m(A, B), m(B, C))
}

pub fn power_iteration(m: &Matrix, start: &Vector, mode: Mode) -> Vector {
    (0..POWER_STEPS).fold(start.clone(), |x, _| query!(mode; sum B : m(A, B), x(B)))
}

pub fn square(m: &Matrix, mode: Mode) -> Matrix {
    query!(mode; sum B : m(A, B), m(B, C))
}

fn common_neighbours(e: &Edges, u: u32, v: u32) -> u64 {
    ajar! { sum B : e(u, B), e(v, B) }
}
