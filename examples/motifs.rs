//! Counts every connected pattern of three and four nodes, and 5-cliques, in an undirected graph:
//! `motifs [FILE]`.
//!
//! A pattern's nodes may have further edges between them, so a triangle also holds three wedges.

use ajar::{Set, ajar};
use std::process::ExitCode;

type Count = fn(&Set<(u64, u64)>) -> u64;

/// A pattern matches once for each of its symmetries, and the comparisons pick one of those matches.
const MOTIFS: [(&str, Count); 9] = [
    ("wedges", |e| ajar! { sum A, B, C : e(A, B), e(B, C), if A < C }),
    ("triangles", |e| ajar! { sum A, B, C : e(A, B), e(B, C), e(A, C), if A < B && B < C }),
    ("3-stars", |e| ajar! { sum A, B, C, D : e(A, B), e(A, C), e(A, D), if B < C && C < D }),
    ("4-paths", |e| {
        ajar! { sum A, B, C, D : e(A, B), e(B, C), e(C, D), if B < C, distinct A B C D }
    }),
    ("tailed triangles", |e| {
        ajar! { sum A, B, C, D : e(A, B), e(B, C), e(A, C), e(A, D), if B < C, distinct A B C D }
    }),
    ("4-cycles", |e| {
        ajar! {
            sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A),
            if A < B && A < C && A < D && B < D
        }
    }),
    ("diamonds", |e| {
        ajar! { sum A, B, C, D : e(A, B), e(A, C), e(B, C), e(A, D), e(B, D), if A < B && C < D }
    }),
    ("4-cliques", |e| {
        ajar! {
            sum A, B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D),
            if A < B && B < C && C < D
        }
    }),
    ("5-cliques", |e| {
        ajar! {
            sum A, B, C, D, E :
            e(A, B), e(A, C), e(A, D), e(A, E), e(B, C), e(B, D), e(B, E), e(C, D), e(C, E), e(D, E),
            if A < B && B < C && C < D && D < E
        }
    }),
];

fn main() -> ExitCode {
    common::exit(common::Arguments::from_env("motifs [FILE] [FLAGS]", 1).and_then(|arguments| {
        let edges = common::read_graph(&arguments)?.undirected()?;
        for (name, count) in MOTIFS {
            println!("{name}: {}", count(&edges));
        }
        Ok(())
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each node of a motif, the earlier nodes that it has an edge to.
    type Shape = &'static [&'static [usize]];

    const SHAPES: [Shape; 9] = [
        &[&[], &[0], &[1]],
        &[&[], &[0], &[0, 1]],
        &[&[], &[0], &[0], &[0]],
        &[&[], &[0], &[1], &[2]],
        &[&[], &[0], &[0, 1], &[0]],
        &[&[], &[0], &[1], &[0, 2]],
        &[&[], &[0], &[0, 1], &[0, 1]],
        &[&[], &[0], &[0, 1], &[0, 1, 2]],
        &[&[], &[0], &[0, 1], &[0, 1, 2], &[0, 1, 2, 3]],
    ];

    /// The ways to put the rest of `shape` on different nodes, after the `placed` ones.
    fn placements(shape: Shape, linked: &[Vec<bool>], placed: &mut Vec<usize>) -> u64 {
        let Some(earlier) = shape.get(placed.len()) else { return 1 };
        let mut count = 0;
        for (node, links) in linked.iter().enumerate() {
            if earlier.iter().all(|&at| links[placed[at]]) && !placed.contains(&node) {
                placed.push(node);
                count += placements(shape, linked, placed);
                placed.pop();
            }
        }
        count
    }

    fn adjacency(nodes: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<bool>> {
        let mut linked = vec![vec![false; nodes]; nodes];
        pairs.for_each(|(a, b)| (linked[a][b], linked[b][a]) = (true, true));
        linked
    }

    #[test]
    fn agrees_with_trying_every_placement() {
        let pairs = common::skewed_graph(70, 450);
        let edges = common::undirected(&pairs);
        assert!(edges.len() >= 512, "smaller relations skip the optimizer's rewrites");
        let graph = adjacency(70, pairs.iter().map(|&(a, b)| (a as usize, b as usize)));
        for ((name, count), shape) in MOTIFS.into_iter().zip(SHAPES) {
            let own_edges = (0..shape.len()).flat_map(|a| shape[a].iter().map(move |&b| (a, b)));
            let symmetries = placements(shape, &adjacency(shape.len(), own_edges), &mut vec![]);
            let expected = placements(shape, &graph, &mut vec![]) / symmetries;
            assert!(expected > 0, "the graph has no {name}");
            assert_eq!(count(&edges), expected, "{name}");
        }
    }
}
