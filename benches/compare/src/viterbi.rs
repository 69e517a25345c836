//! The one workload without a graph: the cheapest way through a dense hidden Markov model.

use crate::answer::Answer;
use crate::graph::weight;
use crate::queries::vector_answer;
use crate::timing::Trial;
use ajar::{MinPlus, Relation, ajar};
use fastrand::Rng;

const SYMBOLS: u32 = 16;
const OBSERVATIONS: usize = 2000;

/// Random costs and observations, always the same.
pub struct Model {
    /// By state, then next state.
    transition: Vec<Vec<f64>>,
    /// By symbol, then state.
    emission: Vec<Vec<f64>>,
    observed: Vec<u32>,
}

impl Model {
    pub fn generated(states: u32) -> Self {
        let mut random = Rng::with_seed(3);
        let mut row = |_| (0..states).map(|_| weight(&mut random)).collect();
        Self {
            transition: (0..states).map(&mut row).collect(),
            emission: (0..SYMBOLS).map(&mut row).collect(),
            observed: (0..OBSERVATIONS).map(|_| random.u32(..SYMBOLS)).collect(),
        }
    }

    pub fn by_hand(&self) -> Trial<'_> {
        let decode = |_: &()| {
            let start = vec![0.0; self.transition.len()];
            self.observed.iter().fold(start, |costs, &symbol| self.step(&costs, symbol))
        };
        Trial::new(|| (), decode, Answer::of_dense)
    }

    fn step(&self, costs: &[f64], symbol: u32) -> Vec<f64> {
        let mut next = vec![f64::INFINITY; costs.len()];
        for (cost, row) in costs.iter().zip(&self.transition) {
            for (best, step) in next.iter_mut().zip(row) {
                // Unlike `f64::min`, this is one vector instruction.
                *best = if cost + step < *best { cost + step } else { *best };
            }
        }
        next.iter().zip(&self.emission[symbol as usize]).map(|(best, cost)| best + cost).collect()
    }

    pub fn with_ajar(&self) -> Trial<'_> {
        let states = 0..self.transition.len() as u32;
        let start: Relation<_, _> = states.map(|state| ((state,), MinPlus(0.0))).collect();
        Trial::new(
            || (relation(&self.transition), relation(&self.emission)),
            move |(step, emit)| {
                self.observed.iter().fold(start.clone(), |costs, &symbol| {
                    ajar! { min P : costs(P), step(P, S), emit(symbol, S) }
                })
            },
            |costs| vector_answer(costs.map(|cost| cost.0)),
        )
    }
}

fn relation(table: &[Vec<f64>]) -> Relation<(u32, u32), MinPlus<f64>> {
    let rows = (0..).zip(table);
    rows.flat_map(|(a, row)| (0..).zip(row).map(move |(b, &cost)| ((a, b), MinPlus(cost))))
        .collect()
}
