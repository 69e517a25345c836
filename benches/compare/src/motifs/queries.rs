//! Each motif as the natural `ajar!` query, over a `Set` with each edge in both directions.

use super::{Census, Motif};
use crate::answer::Answer;
use crate::graph::{Edge, Graph};
use crate::timing::Trial;
use ajar::{Relation, Set, ajar};

type Edges = Set<Edge>;

pub fn trial(motif: Motif, graph: &Graph) -> Trial<'static> {
    let edges = graph.edges_with_own_ids();
    let both_ways = move || edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect::<Edges>();
    match motif {
        Motif::Triangles => Trial::counting(both_ways, triangles),
        Motif::TrianglesAtNodes => Trial::new(both_ways, triangles_at_nodes, |counts| {
            Answer::of_vector(counts.iter().map(|((node,), count)| (node, count as f64)))
        }),
        Motif::TrianglesAtEdges => Trial::new(both_ways, triangles_at_edges, |counts| {
            Answer::of_matrix(counts.iter().map(|(edge, count)| (edge, count.into())))
        }),
        Motif::Cliques4 => Trial::counting(both_ways, cliques4),
        Motif::Cliques5 => Trial::counting(both_ways, cliques5),
        Motif::Cycles4 => Trial::counting(both_ways, cycles4),
        Motif::Diamonds => Trial::counting(both_ways, diamonds),
        Motif::Paths4 => Trial::counting(both_ways, paths4),
        Motif::Census => Trial::new(both_ways, census, Census::answer),
    }
}

fn triangles(e: &Edges) -> u64 {
    ajar! { sum A, B, C : e(A, B), e(B, C), e(A, C), if A < B && B < C }
}

fn triangles_at_nodes(e: &Edges) -> Relation<(u32,), u64> {
    ajar! { sum B, C : e(A, B), e(B, C), e(A, C), if B < C }
}

fn triangles_at_edges(e: &Edges) -> Relation<Edge, u32> {
    ajar! { sum C : e(A, B), e(B, C), e(A, C), if A < B }
}

fn cliques4(e: &Edges) -> u64 {
    ajar! {
        sum A, B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D),
        if A < B && B < C && C < D
    }
}

fn cliques5(e: &Edges) -> u64 {
    ajar! {
        sum A, B, C, D, E :
        e(A, B), e(A, C), e(A, D), e(A, E), e(B, C), e(B, D), e(B, E), e(C, D), e(C, E), e(D, E),
        if A < B && B < C && C < D && D < E
    }
}

fn cycles4(e: &Edges) -> u64 {
    ajar! {
        sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A), if A < B && A < C && A < D && B < D
    }
}

fn diamonds(e: &Edges) -> u64 {
    ajar! { sum A, B, C, D : e(A, B), e(A, C), e(B, C), e(A, D), e(B, D), if A < B && C < D }
}

fn paths4(e: &Edges) -> u64 {
    ajar! { sum A, B, C, D : e(A, B), e(B, C), e(C, D), if B < C, distinct A B C D }
}

fn census(e: &Edges) -> Census {
    Census {
        wedges: ajar! { sum A, B, C : e(A, B), e(B, C), if A < C },
        triangles: triangles(e),
        stars: ajar! { sum A, B, C, D : e(A, B), e(A, C), e(A, D), if B < C && C < D },
        paths: paths4(e),
        tailed_triangles: ajar! {
            sum A, B, C, D : e(A, B), e(B, C), e(A, C), e(A, D), if B < C, distinct A B C D
        },
        cycles: cycles4(e),
        diamonds: diamonds(e),
        cliques: cliques4(e),
    }
}
