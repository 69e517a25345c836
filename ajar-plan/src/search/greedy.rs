//! Greedy elimination orders, the starting points of the search.

use super::piece::Piece;
use super::random::Random;
use crate::MAX_BAG;
use crate::graph::Graph;
use crate::measure::Gauge;
use crate::set::Set;

/// Which vertex to eliminate next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// The one that makes the fewest new neighbours.
    MinFill,
    /// The one with the lightest bag.
    MinWeight,
    /// The one in the last key with the smallest bag. One front then crosses the graph, which suits grids, where
    /// the other rules make fronts that collide.
    Sweep,
}

/// Eliminates by `rule`, with ties broken at random if there is a `random`. Fails with the
/// smallest bag left when all are too large.
pub(super) fn eliminate(
    piece: &Piece,
    weights: &[f64],
    rule: Rule,
    mut random: Option<&mut Random>,
    gauge: &mut Gauge,
) -> Result<Vec<usize>, Set> {
    let mut graph = piece.graph.clone();
    let mut left = piece.own.to_vec();
    let mut priorities: Box<[f64]> = vec![0.0; piece.size()].into();
    let (mut stale, mut front) = (piece.own.clone(), Set::new(piece.size()));
    let mut order = Vec::new();
    while !left.is_empty() {
        for vertex in stale.iter() {
            let noise = random.as_mut().map_or(0.0, |random| random.unit());
            priorities[vertex] = priority(&graph, vertex, weights, rule, noise);
            gauge.spend((6 + graph.neighbours[vertex].len().min(MAX_BAG)) * piece.set_steps());
        }
        gauge.spend(left.len() / 2 + 40);
        let in_front = |&at: &usize| front.contains(left[at]) && priorities[left[at]].is_finite();
        let least = |best: usize, at: usize| {
            if priorities[left[at]] < priorities[left[best]] { at } else { best }
        };
        let swept = (rule == Rule::Sweep).then(|| (0..left.len()).filter(in_front).reduce(least));
        let at = swept.flatten().unwrap_or_else(|| (0..left.len()).fold(0, least));
        if priorities[left[at]].is_infinite() {
            let bags = left.iter().map(|&vertex| graph.neighbours[vertex].with(vertex));
            return Err(bags.min_by_key(Set::len).unwrap_or(front));
        }
        let vertex = left.remove(at);
        order.push(vertex);
        front = graph.isolate(vertex);
        stale = front.clone();
        if rule == Rule::MinFill {
            stale.add_all(&beside_fill(&graph, &front));
        }
        stale.retain_all(&piece.own);
        graph.add_clique(&front);
    }
    Ok(order)
}

fn priority(graph: &Graph, vertex: usize, weights: &[f64], rule: Rule, noise: f64) -> f64 {
    let around = &graph.neighbours[vertex];
    if around.len() >= MAX_BAG {
        return f64::INFINITY;
    }
    let weight = around.weight(weights) + weights[vertex];
    let strangers = |other: usize| around.count_outside(&graph.neighbours[other]) - 1;
    match rule {
        Rule::MinFill => {
            around.iter().map(strangers).sum::<usize>() as f64 + weight / 1e4 + 2.0 * noise
        }
        Rule::MinWeight => weight + noise,
        Rule::Sweep => around.len() as f64 + noise,
    }
}

/// The vertices whose fill may fall when `key` becomes a clique: those beside two vertices
/// that gain a neighbour.
fn beside_fill(graph: &Graph, key: &Set) -> Set {
    let (mut once, mut twice) = (Set::new(graph.size()), Set::new(graph.size()));
    for vertex in key.iter() {
        let around = &graph.neighbours[vertex];
        if key.count_outside(around) > 1 {
            twice.add_all(&once.intersection(around));
            once.add_all(around);
        }
    }
    twice
}
