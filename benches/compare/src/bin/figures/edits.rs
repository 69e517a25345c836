//! Queries between edits, against adjacency lists that are changed in place.

use crate::Named;
use crate::report::{header_of_graphs, race, row};
use ajar::{Key, Set, ajar};
use compare::graph::{Edge, Graph};
use compare::timing::{Start, Trial};
use std::cell::RefCell;

/// The sorted neighbours of each node.
type Lists = Vec<Vec<u32>>;

fn lists(graph: &Graph) -> Lists {
    let mut lists = vec![Vec::new(); graph.nodes];
    graph.both_ways.iter().for_each(|&(a, b)| lists[a as usize].push(b));
    lists.iter_mut().for_each(|list| list.sort_unstable());
    lists
}

/// Each change comes twice, so that every run starts from the same graph. Half add an edge first.
fn changes(graph: &Graph) -> Vec<Edge> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut edge = || graph.both_ways[random.usize(..graph.both_ways.len())];
    let picked = (0..500).flat_map(|_| [edge(), (edge().0, edge().0)]);
    Vec::from_iter(picked.filter(|(u, v)| u != v)).repeat(2)
}

fn by_hand(graph: &Graph, ask: fn(&Lists, usize, usize) -> u64) -> Trial<'_> {
    let changes = changes(graph);
    let run = move |lists: &RefCell<Lists>| {
        let lists = &mut *lists.borrow_mut();
        let turn = |&(u, v): &Edge| {
            for (a, b) in [(u, v), (v, u)] {
                let list = &mut lists[a as usize];
                match list.binary_search(&b) {
                    Ok(at) => _ = list.remove(at),
                    Err(at) => list.insert(at, b),
                }
            }
            ask(lists, u as usize, v as usize)
        };
        changes.iter().map(turn).sum()
    };
    Trial::counting(|| RefCell::new(lists(graph)), run)
}

fn with_ajar<'a, N: Key + 'a>(
    graph: &'a Graph,
    id: fn(u32) -> N,
    ask: impl Fn(&Set<(N, N)>, &N, &N) -> u64 + 'a,
) -> Trial<'a> {
    let pair = move |&(a, b): &Edge| (id(a), id(b));
    let changes = Vec::from_iter(changes(graph).iter().map(pair));
    let run = move |e: &RefCell<Set<(N, N)>>| {
        let e = &mut *e.borrow_mut();
        let turn = |(u, v): &(N, N)| {
            for edge in [(u.clone(), v.clone()), (v.clone(), u.clone())] {
                if !e.remove(&edge) {
                    e.insert(edge);
                }
            }
            ask(e, u, v)
        };
        changes.iter().map(turn).sum()
    };
    Trial::counting(move || RefCell::new(graph.both_ways.iter().map(pair).collect()), run)
}

fn count_common(left: &[u32], right: &[u32]) -> u64 {
    let (mut a, mut b, mut count) = (0, 0, 0);
    while let (Some(x), Some(y)) = (left.get(a), right.get(b)) {
        count += u64::from(x == y);
        (a, b) = (a + usize::from(x <= y), b + usize::from(y <= x));
    }
    count
}

fn common(lists: &Lists, u: usize, v: usize) -> u64 {
    count_common(&lists[u], &lists[v])
}

fn two_hops(lists: &Lists, u: usize, _: usize) -> u64 {
    lists[u].iter().map(|&b| lists[b as usize].len() as u64).sum()
}

fn triangles(lists: &Lists, u: usize, _: usize) -> u64 {
    lists[u].iter().map(|&b| common(lists, u, b as usize)).sum()
}

type Rivals = for<'a> fn(&'a Graph) -> [Trial<'a>; 2];

const WORKLOADS: [(&str, Rivals); 5] = [
    ("`sum W : e(u, W), e(v, W)`", |graph| {
        let ours = with_ajar(graph, |id| id, |e, u, v| ajar! { sum W : e(u, W), e(v, W) });
        [by_hand(graph, common), ours]
    }),
    ("The same on `String`s, against lists of numbers", |graph| {
        let name = |id| format!("node {id}");
        let ours = with_ajar(graph, name, |e, u, v| ajar! { sum W : e(u, W), e(v, W) });
        [by_hand(graph, common), ours]
    }),
    ("`sum W : e(W, u), e(W, v)`", |graph| {
        let ours = with_ajar(graph, |id| id, |e, u, v| ajar! { sum W : e(W, u), e(W, v) });
        [by_hand(graph, common), ours]
    }),
    ("`sum B, C : e(u, B), e(B, C)`", |graph| {
        let ours = with_ajar(graph, |id| id, |e, u, _| ajar! { sum B, C : e(u, B), e(B, C) });
        [by_hand(graph, two_hops), ours]
    }),
    ("`sum B, C : e(u, B), e(B, C), e(u, C)`", |graph| {
        let ask = |e: &Set<Edge>, u: &u32, _: &u32| ajar! { sum B, C : e(u, B), e(B, C), e(u, C) };
        [by_hand(graph, triangles), with_ajar(graph, |id| id, ask)]
    }),
];

pub fn print(graphs: &[Named]) {
    header_of_graphs("µs to change an edge and ask: ajar / by hand", graphs);
    for (name, rivals) in WORKLOADS {
        let cell = |(_, graph): &Named| {
            let turns = changes(graph).len() as f64;
            let [by_hand, ours] = race(rivals(graph), Start::Warm).map(|ms| 1e3 * ms / turns);
            format!("{ours:.2} / {by_hand:.2}")
        };
        row(name, graphs.iter().map(cell));
    }
}
