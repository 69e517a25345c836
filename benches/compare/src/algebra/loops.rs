//! What an expert writes for hot loops: stack arrays for tiny sizes, and scratch arrays that outlive a call.

use super::tensors::Csr;
use std::{cmp::Reverse, collections::BinaryHeap, mem};

/// A graph whose edges have lengths.
pub type Graph = Csr<u32>;

pub const UNREACHED: u32 = u32::MAX;

/// The log-likelihood by the forward algorithm, scaled at each step.
pub fn forward4(
    mut forward: [f64; 4],
    transition: &[[f64; 4]; 4],
    emission: &[[f64; 4]],
    seen: &[u32],
) -> f64 {
    let mut likelihood = 0.0;
    for &symbol in seen {
        let next: [f64; 4] = std::array::from_fn(|state| {
            let arriving: f64 =
                (0..4).map(|before| forward[before] * transition[before][state]).sum();
            arriving * emission[symbol as usize][state]
        });
        let total: f64 = next.iter().sum();
        forward = next.map(|chance| chance / total);
        likelihood += total.ln();
    }
    likelihood
}

/// The cheapest sequence of states, and its cost.
pub fn viterbi(
    states: usize,
    transition: &[f64],
    emission: &[f64],
    seen: &[u32],
) -> (Vec<u32>, f64) {
    let emitted = |symbol: u32| &emission[symbol as usize * states..][..states];
    let (mut costs, mut next) = (emitted(seen[0]).to_vec(), vec![0.0; states]);
    let mut pointers = vec![0; (seen.len() - 1) * states];
    for (&symbol, pointers) in seen[1..].iter().zip(pointers.chunks_exact_mut(states)) {
        next.fill(f64::INFINITY);
        for (before, (cost, row)) in (0..).zip(costs.iter().zip(transition.chunks_exact(states))) {
            for ((best, pointer), step) in next.iter_mut().zip(&mut *pointers).zip(row) {
                let is_better = cost + step < *best;
                *best = if is_better { cost + step } else { *best };
                *pointer = if is_better { before } else { *pointer };
            }
        }
        next.iter_mut().zip(emitted(symbol)).for_each(|(best, cost)| *best += cost);
        mem::swap(&mut costs, &mut next);
    }
    let (last, &cost) = (0..).zip(&costs).min_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    let mut path: Vec<u32> = vec![last];
    for pointers in pointers.chunks_exact(states).rev() {
        path.push(pointers[path[path.len() - 1] as usize]);
    }
    path.reverse();
    (path, cost)
}

pub fn two_hops(graph: &Graph, start: u32) -> u64 {
    graph.columns(start as usize).iter().map(|&b| graph.columns(b as usize).len() as u64).sum()
}

/// Cells that are all zero between calls, and room to list those that a call touches.
pub struct Scratch<V> {
    cells: Vec<V>,
    touched: Vec<u32>,
}

impl<V: Clone + Default> Scratch<V> {
    pub fn new(nodes: usize) -> Self {
        Self { cells: vec![V::default(); nodes], touched: vec![0; nodes + 1] }
    }
}

/// The stranger who shares the most neighbours with `me`, and how many.
pub fn recommend(
    graph: &Graph,
    me: u32,
    Scratch { cells, touched }: &mut Scratch<u32>,
) -> Option<(u32, u32)> {
    let (friends, mut length) = (graph.columns(me as usize), 0);
    for &friend in friends {
        for &other in graph.columns(friend as usize) {
            touched[length] = other;
            length += usize::from(cells[other as usize] == 0);
            cells[other as usize] += 1;
        }
    }
    friends.iter().chain([&me]).for_each(|&known| cells[known as usize] = 0);
    let counts =
        touched[..length].iter().map(|&other| (other, mem::take(&mut cells[other as usize])));
    counts.max_by_key(|&(_, count)| count).filter(|&(_, count)| count > 0)
}

/// A sparse vector times a matrix, sorted as a query's result is. Values are positive.
pub fn spread(
    frontier: &[(u32, f64)],
    matrix: &Csr,
    Scratch { cells, touched }: &mut Scratch<f64>,
) -> Vec<(u32, f64)> {
    let mut length = 0;
    for &(a, scale) in frontier {
        for (b, value) in matrix.row(a as usize) {
            touched[length] = b as u32;
            length += usize::from(cells[b] == 0.0);
            cells[b] += scale * value;
        }
    }
    touched[..length].sort_unstable();
    touched[..length].iter().map(|&b| (b, mem::take(&mut cells[b as usize]))).collect()
}

pub fn levels(graph: &Graph, source: u32) -> Vec<u32> {
    let (mut levels, mut queue) =
        (vec![UNREACHED; graph.height()], Vec::with_capacity(graph.height()));
    levels[source as usize] = 0;
    queue.push(source);
    let mut done = 0;
    while let Some(&a) = queue.get(done) {
        for &b in graph.columns(a as usize) {
            if levels[b as usize] == UNREACHED {
                levels[b as usize] = levels[a as usize] + 1;
                queue.push(b);
            }
        }
        done += 1;
    }
    levels
}

pub fn dijkstra(graph: &Graph, source: u32) -> Vec<u32> {
    let mut distances = vec![UNREACHED; graph.height()];
    distances[source as usize] = 0;
    let mut heap = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((distance, a))) = heap.pop() {
        if distance > distances[a as usize] {
            continue;
        }
        for (b, length) in graph.row(a as usize) {
            if distance + length < distances[b] {
                distances[b] = distance + length;
                heap.push(Reverse((distance + length, b as u32)));
            }
        }
    }
    distances
}

/// Pulls rank along incoming links. The rank of nodes without links is shared by all.
pub fn pagerank(outgoing: &Csr, incoming: &Csr, damping: f64, rounds: usize) -> Vec<f64> {
    let count = outgoing.height() as f64;
    let (mut ranks, mut shares) =
        (vec![1.0 / count; outgoing.height()], vec![0.0; outgoing.height()]);
    for _ in 0..rounds {
        let mut stranded = 0.0;
        for (node, (share, rank)) in shares.iter_mut().zip(&ranks).enumerate() {
            match outgoing.columns(node).len() {
                0 => stranded += rank,
                degree => *share = rank / degree as f64,
            }
        }
        let base = (1.0 - damping + damping * stranded) / count;
        for (node, rank) in ranks.iter_mut().enumerate() {
            *rank = base
                + damping * incoming.columns(node).iter().map(|&a| shares[a as usize]).sum::<f64>();
        }
    }
    ranks
}

/// Inserts the edge into sorted adjacency lists, or removes it if it is there.
pub fn toggle(neighbours: &mut [Vec<u32>], u: u32, v: u32) {
    for (a, b) in [(u, v), (v, u)] {
        let row = &mut neighbours[a as usize];
        match row.binary_search(&b) {
            Ok(at) => _ = row.remove(at),
            Err(at) => row.insert(at, b),
        }
    }
}

pub fn count_common(left: &[u32], right: &[u32]) -> u64 {
    let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
    if long.len() > 16 * short.len() {
        return short.iter().filter(|node| long.binary_search(node).is_ok()).count() as u64;
    }
    let (mut i, mut j, mut count) = (0, 0, 0);
    while let (Some(a), Some(b)) = (short.get(i), long.get(j)) {
        count += u64::from(a == b);
        i += usize::from(a <= b);
        j += usize::from(a >= b);
    }
    count
}
