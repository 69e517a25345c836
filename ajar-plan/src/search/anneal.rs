//! Local improvement of a forest, by simulated annealing over rotations.
//!
//! A rotation lifts a vertex above its parent. It changes those two bags alone, so it is cheap to
//! price, and rotations connect all elimination forests of a graph.

use super::forest::Forest;
use super::piece::Piece;
use super::random::Random;
use crate::MAX_BAG;
use crate::set::Set;

pub(super) struct Schedule {
    /// How often each vertex is tried.
    pub sweeps: usize,
    /// The first temperature, which falls evenly to 0. At temperature t, a rotation that
    /// multiplies the cost of its two bags by r is taken with probability r^(-1/t).
    pub temperature: f64,
}

/// Lowers the sum of `cost` over the bags. `cost` is infinite for a bag that is ruled out, and
/// `None` once the budget is spent.
pub(super) fn anneal(
    piece: &Piece,
    forest: &mut Forest,
    schedule: &Schedule,
    random: &mut Random,
    mut cost: impl FnMut(&Set) -> Option<f64>,
) -> Option<()> {
    let own = piece.own.to_vec();
    let mut costs: Box<[f64]> = vec![0.0; piece.size()].into();
    for &vertex in &own {
        costs[vertex] = cost(&forest.bags[vertex])?;
    }
    let (mut upper, mut lower) = (Set::new(piece.size()), Set::new(piece.size()));
    for sweep in (0..schedule.sweeps).rev() {
        let temperature = schedule.temperature * sweep as f64 / schedule.sweeps as f64;
        let mut rotated = false;
        for &vertex in &own {
            let Some(parent) = forest.parents[vertex] else { continue };
            rotated_bags(piece, forest, vertex, parent, &mut upper, &mut lower);
            if upper.len() > MAX_BAG || lower.len() > MAX_BAG {
                continue;
            }
            let (upper_cost, lower_cost) = (cost(&upper)?, cost(&lower)?);
            let tolerance = (1.0 - random.unit()).powf(-temperature);
            if upper_cost + lower_cost < (costs[vertex] + costs[parent]) * tolerance {
                rotate(forest, vertex, parent);
                forest.bags[vertex].copy_from(&upper);
                forest.bags[parent].copy_from(&lower);
                (costs[vertex], costs[parent]) = (upper_cost, lower_cost);
                rotated = true;
            }
        }
        if !rotated && temperature == 0.0 {
            break;
        }
    }
    Some(())
}

/// Writes the bags that `vertex` and `parent` would have once swapped.
fn rotated_bags(
    piece: &Piece,
    forest: &Forest,
    vertex: usize,
    parent: usize,
    upper: &mut Set,
    lower: &mut Set,
) {
    upper.copy_from(&forest.bags[parent]);
    upper.insert(vertex);
    lower.copy_from(&piece.graph.neighbours[parent]);
    for children in [&forest.children[parent], &forest.children[vertex]] {
        for &child in children {
            if child != vertex && forest.bags[child].contains(parent) {
                lower.add_all(&forest.bags[child]);
            }
        }
    }
    lower.retain_all(upper);
    lower.insert(parent);
    upper.remove(parent);
}

/// The children of `vertex` that mention `parent` pass to it.
fn rotate(forest: &mut Forest, vertex: usize, parent: usize) {
    let Forest { parents, children, bags } = forest;
    if let Some(above) = parents[parent] {
        children[above].retain(|&child| child != parent);
        children[above].push(vertex);
    }
    (parents[vertex], parents[parent]) = (parents[parent], Some(vertex));
    children[parent].retain(|&child| child != vertex);
    let mut kept = std::mem::take(&mut children[vertex]);
    kept.retain(|&child| {
        let passes = bags[child].contains(parent);
        if passes {
            parents[child] = Some(parent);
            children[parent].push(child);
        }
        !passes
    });
    kept.push(parent);
    children[vertex] = kept;
}
