//! The kernels for cliques, portable and for this processor, against listing every clique.

use super::*;
use crate::platform::{Budget, Threads};
use crate::semiring::operator::Sum;
use crate::sink::Builder;
use std::collections::{BTreeMap, BTreeSet};

type Graph = BTreeSet<(u32, u32)>;

/// Nodes below `hubs` are joined to all others, which gives rows of each width of matrix.
fn graph(nodes: u32, hubs: u32, one_in: u32, seed: u32) -> Graph {
    let hash = |a: u32, b: u32| ((a * 7919 + b) ^ seed).wrapping_mul(0x9E37_79B9) >> 12;
    let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b)));
    pairs.filter(|&(a, b)| a < hubs || hash(a, b) % one_in == 0).collect()
}

fn trie_of(graph: &Graph) -> Trie {
    let (parents, children) = graph.iter().copied().unzip();
    Trie::build(vec![parents, children], graph.len())
}

/// Visits the sequences of `size` keys that extend `prefix`. `link` gives the graph between two places.
fn list<'a>(
    size: usize,
    link: &impl Fn(usize, usize) -> &'a Graph,
    prefix: &mut Vec<u32>,
    visit: &mut impl FnMut(&[u32]),
) {
    let place = prefix.len();
    if place == size {
        return visit(prefix);
    }
    let last = prefix[place - 1];
    for &(_, key) in link(place - 1, place).range((last, 0)..(last + 1, 0)) {
        if (0..place).all(|earlier| link(earlier, place).contains(&(prefix[earlier], key))) {
            prefix.push(key);
            list(size, link, prefix, visit);
            prefix.pop();
        }
    }
}

#[test]
fn cliques_are_counted_along_one_relation_or_several() {
    let mut cliques = Cliques::new(Budget::UNLIMITED.reservation());
    for (nodes, hubs, one_in, most) in [
        (14, 0, 2, 8),
        (60, 1, 7, 6),
        (100, 2, 25, 5),
        (200, 1, 50, 5),
        (300, 1, 70, 4),
        (1100, 1, 400, 4),
    ] {
        let graphs = [1, 2].map(|seed| graph(nodes, hubs, one_in, seed));
        let (tries, all) = (graphs.each_ref().map(trie_of), Vec::from_iter(0..nodes));
        let most_keys = Vec::from_iter((0..nodes).filter(|key| key % 9 != 4));
        for (size, relations, filtered) in
            (3..=most).flat_map(|size| [(size, 1, 9), (size, 2, 9), (size, 1, 2)])
        {
            let which = |from: usize, to: usize| (from + to) % relations;
            let links = Vec::from_iter(
                (0..size)
                    .flat_map(|to| (0..to).map(move |from| (from, to)))
                    .map(|(from, to)| &tries[which(from, to)]),
            );
            let mut expected = 0;
            for first in 0..nodes {
                let passes = |keys: &[u32]| keys.get(filtered).is_none_or(|key| key % 9 != 4);
                list(size, &|from, to| &graphs[which(from, to)], &mut vec![first], &mut |keys| {
                    expected += u64::from(passes(keys))
                });
            }
            let (mut rows, first, filter) = (vec![&[][..]; size], [&all[..]], [&most_keys[..]]);
            rows[0] = &first;
            rows.get_mut(filtered).into_iter().for_each(|rows| *rows = &filter);
            for cpu in [Cpu::PORTABLE, Cpu::detect()] {
                let count = cliques.count(cpu, &rows, &Links::new(&links), false);
                assert_eq!(count, Ok(expected), "{size} of {nodes} nodes along {relations}");
            }
        }
    }
}

#[test]
fn cliques_are_credited_to_their_nodes_and_edges() {
    for (nodes, hubs, one_in, most) in
        [(16, 4, 2, 7), (150, 0, 5, 5), (400, 3, 90, 5), (70, 70, 1, 3)]
    {
        let upward: Graph =
            graph(nodes, hubs, one_in, 3).into_iter().filter(|(a, b)| a < b).collect();
        let with_loops = upward.iter().flat_map(|&(a, b)| [(a, b), (b, a), (a, a)]);
        let trie = trie_of(&with_loops.collect());
        for (size, arity) in (3..=most).flat_map(|size| [(size, 1), (size, 2)]) {
            let mut expected = BTreeMap::<Vec<u32>, u64>::new();
            for first in 0..nodes {
                list(size, &|_, _| &upward, &mut vec![first], &mut |keys| {
                    let pairs = keys.iter().flat_map(|&a| keys.iter().map(move |&b| (a, b)));
                    let own = pairs.filter(|(a, b)| (a == b) == (arity == 1));
                    own.for_each(|(a, b)| {
                        *expected.entry([a, b][..arity].to_vec()).or_default() += 1
                    });
                });
            }
            let (budget, mut found) = (&Budget::UNLIMITED, BTreeMap::new());
            let mut rows = Builder::<u64>::owned(budget);
            rows.start(arity);
            let ran = credit_cliques::<u64, Sum>(
                budget,
                Threads::One,
                trie.ranks(false),
                size,
                arity,
                &mut rows,
            );
            assert_eq!((ran, rows.seal()), (Ok(true), Ok(())));
            let mut note = |key: &[u32], row: usize| {
                found.insert(key.to_vec(), rows.values()[row]).map_or(Ok(()), Err)
            };
            assert_eq!(rows.trie().try_for_each_row(&mut note), Ok(()));
            assert!(found == expected && !found.is_empty(), "{size} of {nodes} nodes by {arity}");
        }
    }
}
