//! The rewritten forms of patterns, on graphs that are large enough for them.

use crate::compare::{Answer, Random};
use ajar::{Set, ajar};
use ajar_cluster::{Config, Worker, cluster, execute, explain};

type Graph = Set<(u32, u32)>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Undirected,
    OneEdgeIsDirected,
    WithSelfLoop,
    Directed,
}

/// A graph with a hub in the middle of its ids. An edge's directions may be on different workers.
fn graph(kind: Kind, index: usize, peers: usize) -> Graph {
    let (mut random, mut edges) = (Random(kind as u64), Vec::new());
    for edge in 0..if kind == Kind::Directed { 600 } else { 300 } {
        let (from, to) = (if edge % 9 == 0 { 60 } else { random.below(120) }, random.below(120));
        edges.extend((from != to).then_some((from, to)));
        edges.extend((from != to && kind != Kind::Directed).then_some((to, from)));
    }
    edges.extend((kind == Kind::OneEdgeIsDirected).then_some((60, 120)));
    edges.extend((kind == Kind::WithSelfLoop).then_some((60, 60)));
    edges.into_iter().filter(|_| random.below(30) as usize % peers == index).collect()
}

/// `rounds` are those of the query as written, which must run on just the `plain` kinds of graph.
fn compare<A: Answer>(
    alone: fn(&Graph) -> A,
    together: fn(&mut Worker, &Graph) -> A,
    rounds: usize,
    plain: &[Kind],
) {
    for kind in [Kind::Undirected, Kind::OneEdgeIsDirected, Kind::WithSelfLoop, Kind::Directed] {
        let expected = alone(&graph(kind, 0, 1));
        assert!(!expected.is_trivial());
        for peers in [1, 4] {
            let work = move |worker: &mut Worker| {
                let part = together(worker, &graph(kind, worker.index(), peers));
                (worker.report().rounds().len(), part.gathered(worker))
            };
            for (taken, found) in execute(Config::threads(peers), work).unwrap() {
                assert_eq!(found, expected, "{kind:?}, {peers} workers");
                // Only a graph that is nearly undirected takes a round to tell from one.
                let is_plain =
                    taken == rounds || (kind == Kind::OneEdgeIsDirected && taken == rounds + 1);
                assert_eq!(is_plain, plain.contains(&kind), "{kind:?}: {taken} rounds");
            }
        }
    }
}

macro_rules! motifs {
    (|$e:ident| $($name:ident, unless $plain:expr, { $($query:tt)* })*) => {$(
        #[test]
        fn $name() {
            compare(
                |$e| ajar! { #[over(u64)] $($query)* },
                |worker, $e| cluster!(worker, #[over(u64)] $($query)*),
                explain! { $($query)* }.rounds().len(),
                $plain,
            );
        }
    )*};
}

const OTHERS: &[Kind] = &[Kind::OneEdgeIsDirected, Kind::WithSelfLoop, Kind::Directed];

motifs! { |e|
    triangles_by_edge, unless OTHERS, { sum C : e(A, B), e(B, C), e(A, C) }
    open_wedges_by_node, unless OTHERS, { sum A, C : e(B, A), e(B, C), !e(A, C), if A < C }
    walks_that_do_not_return, unless &[], { max A, sum B, C : e(A, B), e(B, C), if A != C }
}

#[test]
fn squares_on_a_star_do_not_list_its_wedges() {
    const LEAVES: u32 = 600;
    let work = |worker: &mut Worker| {
        let leaves = (0..LEAVES).skip(worker.index()).step_by(worker.peers());
        let e: Graph = leaves.flat_map(|leaf| [(2 * leaf, 601), (601, 2 * leaf)]).collect();
        let walks: u64 = cluster!(worker, sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A));
        (walks, worker.report().totals().iter().map(|it| it.sent).sum::<u64>())
    };
    for (walks, sent) in execute(Config::threads(3), work).unwrap() {
        assert_eq!(walks, 2 * u64::from(LEAVES).pow(2));
        assert!(sent < 40 * u64::from(LEAVES), "{sent} rows");
    }
}
