//! Small queries in hot loops, and iterative algorithms.

use crate::duel::{Duels, Workload};
use crate::tensors::{Matrix, Vector, sparse, vector_digest};
use ajar::{MinPlus, Relation, Set, ajar, closure};
use compare::algebra::generate::{
    self, Axis, Entries, Random, checksum, table_entries, vector_entries,
};
use compare::algebra::loops::{self as by_hand, Graph, Scratch, UNREACHED};

pub fn print() {
    Duels::print("Hot loops", WORKLOADS);
}

const WORKLOADS: &[Workload] = &[
    ("forward4", forward4),
    ("viterbi-path32", viterbi),
    ("two-hops", two_hops),
    ("recommend", recommend),
    ("frontier10", frontier),
    ("bfs-roads", breadth_first),
    ("sssp-roads", |duels, name, random| shortest_paths(duels, name, roads(random))),
    ("sssp-social", |duels, name, random| shortest_paths(duels, name, social(random))),
    ("pagerank", pagerank),
    ("changing-graph", changing_graph),
];

type Edges = Set<(u32, u32)>;
type Lengths = Relation<(u32, u32), u32>;

fn both_forms(nodes: usize, entries: Entries<u32>) -> (Graph, Lengths) {
    (Graph::new(nodes, nodes, &entries), entries.into_iter().collect())
}

fn social(random: &mut Random) -> (Graph, Lengths) {
    let nodes = Axis::new(random, 40_000);
    both_forms(nodes.size(), generate::social_graph(random, &nodes, 200_000))
}

fn roads(random: &mut Random) -> (Graph, Lengths) {
    both_forms(300 * 300, generate::road_graph(random, 300))
}

/// A well-connected node from the middle of the numbering.
fn source(graph: &Graph) -> u32 {
    (graph.height() / 2..).find(|&node| graph.columns(node).len() >= 4).unwrap() as u32
}

fn distance_checksum(distances: Vec<u32>) -> f64 {
    let reached = (0..).zip(distances).filter(|&(_, distance)| distance != UNREACHED);
    checksum(reached.map(|(node, distance)| ((node,), f64::from(distance + 1))))
}

/// 100,000 steps over 4 states and 6 symbols. Each step is scaled to add up to one.
fn forward4(duels: &mut Duels, name: &str, random: &mut Random) {
    let [prior, transition, emission] = [1, 4, 6].map(|rows| random.stochastic(rows, 4));
    let [step, emit] =
        [&transition, &emission].map(|table| Matrix::from_iter(table_entries(table, 4)));
    let (start, seen) = (Vector::from_iter(vector_entries(&prior)), random.picks(100_000, 6));
    let (prior, transition) =
        (prior.try_into().unwrap(), transition.as_chunks().0.try_into().unwrap());
    duels.compare(
        name,
        || by_hand::forward4(prior, transition, emission.as_chunks().0, &seen),
        || {
            let (mut forward, mut likelihood) = (start.clone(), 0.0);
            for &symbol in &seen {
                forward = ajar! { sum P : forward(P), step(P, S), emit(symbol, S) };
                let total: f64 = ajar! { sum S : forward(S) };
                forward.update(|_, chance| *chance /= total);
                likelihood += total.ln();
            }
            likelihood
        },
        |hand, query| (hand, query),
    );
}

/// 3,000 steps over 32 states and 16 symbols. Ties may break either way, so each path is priced afresh.
fn viterbi(duels: &mut Duels, name: &str, random: &mut Random) {
    let [transition, emission] = [32, 16].map(|rows| random.values(rows * 32));
    let [step, emit] = [&transition, &emission]
        .map(|table| Matrix::from_iter(table_entries(table, 32)).map(MinPlus));
    let seen = random.picks(3_000, 16);
    let price = |(path, claimed): (Vec<u32>, f64)| {
        let steps = path.windows(2).map(|pair| transition[(pair[0] * 32 + pair[1]) as usize]);
        let emissions =
            path.iter().zip(&seen).map(|(state, symbol)| emission[(symbol * 32 + state) as usize]);
        claimed + steps.chain(emissions).sum::<f64>()
    };
    duels.compare(
        name,
        || by_hand::viterbi(32, &transition, &emission, &seen),
        || {
            let (mut costs, mut pointers) = (ajar! { emit(seen[0], S) }, Vec::new());
            for &symbol in &seen[1..] {
                let chosen = ajar! { (S, P) = argmin P : costs(P), step(P, S), emit(symbol, S) };
                costs = ajar! { min P : chosen(S, P) };
                pointers.push(chosen);
            }
            let ((last,), cost) = ajar! { argmin S : costs(S) }.to_vec()[0];
            let mut path = vec![last];
            for chosen in pointers.iter().rev() {
                let state = path[path.len() - 1];
                path.extend(ajar! { chosen(state, P) }.iter().map(|((before,), _)| before));
            }
            path.reverse();
            (path, cost.0)
        },
        |hand, query| (price(hand), price(query)),
    );
}

fn two_hops(duels: &mut Duels, name: &str, random: &mut Random) {
    let (graph, lengths) = social(random);
    let (e, starts) = (lengths.keys(), random.picks(100_000, graph.height()));
    duels.count(
        name,
        || starts.iter().map(|&start| by_hand::two_hops(&graph, start)).sum(),
        || {
            starts
                .iter()
                .map(|&start| -> u64 {
                    ajar! { sum B, C : e(start, B), e(B, C) }
                })
                .sum()
        },
    );
}

/// One call for each of 2,000 users. Ties may break either way, so each choice is scored afresh.
fn recommend(duels: &mut Duels, name: &str, random: &mut Random) {
    let (graph, lengths) = social(random);
    let (e, users) = (lengths.keys(), random.picks(2_000, graph.height()));
    let mut scratch = Scratch::new(graph.height());
    let score = |choices: Vec<Option<(u32, u32)>>| {
        checksum(users.iter().zip(choices).filter_map(|(&me, choice)| {
            let ((other, count), friends) = (choice?, graph.columns(me as usize));
            assert!(other != me && !friends.contains(&other));
            assert_eq!(
                by_hand::count_common(friends, graph.columns(other as usize)),
                u64::from(count)
            );
            Some(((me,), f64::from(count)))
        }))
    };
    let best_for = |&me: &u32| {
        let best =
            ajar! { #[over(u32)] argmax C, sum B : e(me, B), e(B, C), !e(me, C), if C != me };
        best.iter().next().map(|((other,), count)| (other, count))
    };
    duels.compare(
        name,
        || users.iter().map(|&me| by_hand::recommend(&graph, me, &mut scratch)).collect(),
        || users.iter().map(best_for).collect(),
        |hand, query| (score(hand), score(query)),
    );
}

/// 2,000 sparse vectors of 10 nodes, built beforehand, each times the same matrix.
fn frontier(duels: &mut Duels, name: &str, random: &mut Random) {
    let nodes = Axis::new(random, 100_000);
    let ((matrix, m), mut scratch) =
        (sparse(random, &nodes, &nodes, 1_000_000), Scratch::new(nodes.size()));
    let picks = random.picks(2_000 * 10, nodes.size());
    let lists: Vec<_> = picks.chunks(10).map(|picks| random.entries(picks.to_vec())).collect();
    let frontiers: Vec<Vector> =
        lists.iter().map(|list| list.iter().map(|&(a, x)| ((a,), x)).collect()).collect();
    duels.compare(
        name,
        || lists.iter().map(|list| by_hand::spread(list, &matrix, &mut scratch)).collect(),
        || frontiers.iter().map(|x| ajar! { sum A : x(A), m(A, B) }).collect(),
        |hand: Vec<Vec<_>>, query: Vec<Vector>| {
            (
                checksum(hand.iter().flatten().map(|&(b, value)| ((b,), value))),
                checksum(query.iter().flatten()),
            )
        },
    );
}

fn breadth_first(duels: &mut Duels, name: &str, random: &mut Random) {
    let (graph, lengths) = roads(random);
    let (road, source) = (lengths.keys(), source(&graph));
    duels.compare(
        name,
        || by_hand::levels(&graph, source),
        || levels(&road, graph.height(), source),
        |hand, query| (distance_checksum(hand), distance_checksum(query)),
    );
}

fn levels(road: &Edges, nodes: usize, source: u32) -> Vec<u32> {
    let (mut levels, mut level) = (vec![UNREACHED; nodes], 0);
    let (mut frontier, mut visited) = (Set::from([(source,)]), Set::new());
    while !frontier.is_empty() {
        frontier.iter().for_each(|(node,)| levels[node as usize] = level);
        visited.extend(&frontier);
        frontier = ajar! { #[over(bool)] exists A : frontier(A), road(A, B), !visited(B) }.keys();
        level += 1;
    }
    levels
}

fn shortest_paths(duels: &mut Duels, name: &str, (graph, lengths): (Graph, Lengths)) {
    let (lengths, source) = (lengths.map(MinPlus), source(&graph));
    duels.compare(
        name,
        || by_hand::dijkstra(&graph, source),
        || closure::single_source(&lengths, source).unwrap(),
        |hand, query| {
            (distance_checksum(hand), checksum(query.map(|distance| f64::from(distance.0 + 1))))
        },
    );
}

/// 20 rounds.
fn pagerank(duels: &mut Duels, name: &str, random: &mut Random) {
    let (pages, damping) = (Axis::new(random, 50_000), 0.85);
    let (outgoing, links) = sparse(random, &pages, &pages, 500_000);
    let (incoming, links, count) = (outgoing.transposed(), links.keys(), pages.size() as f64);
    let nodes: Set<(u32,)> = (0..pages.size() as u32).map(|node| (node,)).collect();
    duels.compare(
        name,
        || by_hand::pagerank(&outgoing, &incoming, damping, 20),
        || {
            let degree: Vector = ajar! { sum B : links(A, B) };
            let (share, mut rank) = (degree.map(f64::recip), nodes.annotate(|_| 1.0 / count));
            for _ in 0..20 {
                let stranded: f64 = ajar! { sum A : rank(A), !share(A) };
                let received = ajar! { sum A : rank(A), share(A), links(A, B) };
                let base = (1.0 - damping + damping * stranded) / count;
                rank.update(|node, rank| {
                    *rank = base + damping * received.get(&node).unwrap_or(0.0)
                });
            }
            rank
        },
        vector_digest,
    );
}

/// 200 changes to 200,000 edges: 50 removals and 50 insertions, then their reversal, so each round starts alike.
fn changing_graph(duels: &mut Duels, name: &str, random: &mut Random) {
    let nodes = Axis::new(random, 40_000);
    let entries = generate::social_graph(random, &nodes, 200_000);
    let mut changes = Vec::new();
    while changes.len() < 100 {
        let (present, new) = (
            entries[random.below(entries.len()) as usize].0,
            (nodes.draw(random), nodes.draw(random)),
        );
        if new.0 != new.1 {
            changes.extend([present, new]);
        }
    }
    let changes = changes.repeat(2);
    let mut e: Edges = entries.iter().map(|&(edge, _)| edge).collect();
    let mut neighbours = vec![Vec::new(); nodes.size()];
    entries.iter().for_each(|&((a, b), _)| neighbours[a as usize].push(b));
    let mut hand = |&(u, v): &(u32, u32)| {
        by_hand::toggle(&mut neighbours, u, v);
        by_hand::count_common(&neighbours[u as usize], &neighbours[v as usize])
    };
    let mut query = |&(u, v): &(u32, u32)| -> u64 {
        for edge in [(u, v), (v, u)] {
            if !e.insert(edge) {
                e.remove(&edge);
            }
        }
        ajar! { sum W : e(u, W), e(v, W) }
    };
    duels.count(
        name,
        || changes.iter().map(&mut hand).sum(),
        || changes.iter().map(&mut query).sum(),
    );
}
