//! Searches the kernel, the part of a piece that the reductions leave.
//!
//! Greedy orders give an upper bound. A short exact search settles most kernels; the others get
//! seeded restarts with annealing, and then the rest of the budget for a proof.

use super::anneal::{Schedule, anneal};
use super::exact::Exact;
use super::forest::{Forest, Score};
use super::greedy::{Rule, eliminate};
use super::piece::Piece;
use super::random::Random;
use crate::measure::Gauge;
use crate::{Error, Fraction};

const RULES: [Rule; 3] = [Rule::MinFill, Rule::Sweep, Rule::MinWeight];
const RESTARTS: usize = 6;
const SWEEPS: usize = 600;
const TEMPERATURE: f64 = 0.3;

/// Returns the best forest found in about `budget` steps, and raises `floor` to its width if
/// that is proven least. A width within `floor` is good enough, since another bag reaches it.
pub(super) fn search(
    piece: &Piece,
    gauge: &mut Gauge,
    floor: &mut Fraction,
    budget: u64,
    polish: bool,
) -> Result<Forest, Error> {
    let start = gauge.steps();
    let after = |sixteenths: u64| start.saturating_add(budget / 16 * sixteenths);
    let mut search = Search::new(piece, gauge, after(4))?;
    let mut exact = Exact::new(piece);
    search.prove(&mut exact, floor, search.gauge.steps().saturating_add(budget / 16));
    if search.score.width > *floor || polish {
        search.restart(after(12));
        search.prove(&mut exact, floor, after(16));
    }
    Ok(search.best)
}

struct Search<'a, 'q> {
    piece: &'a Piece,
    gauge: &'a mut Gauge<'q>,
    weights: Vec<f64>,
    best: Forest,
    score: Score,
}

impl<'a, 'q> Search<'a, 'q> {
    /// Starts from the best greedy order. Past `deadline`, the first that succeeds will do.
    fn new(piece: &'a Piece, gauge: &'a mut Gauge<'q>, deadline: u64) -> Result<Self, Error> {
        let weights = piece.weights(gauge);
        let (mut forests, mut too_large) = (Vec::new(), Vec::new());
        // Models are often written along their structure, as a chain of slices or row by row.
        let mut as_numbered = piece.own.to_vec();
        as_numbered.reverse();
        forests.extend(Some(Forest::new(piece, &as_numbered)).filter(Forest::is_within_limit));
        for rule in RULES {
            if rule == RULES[0] || forests.is_empty() || gauge.steps() < deadline {
                match eliminate(piece, &weights, rule, None, gauge) {
                    Ok(order) => forests.push(Forest::new(piece, &order)),
                    Err(bag) => too_large = piece.named(bag.iter()),
                }
            }
        }
        forests.sort_by(|a, b| a.estimate(piece, &weights).total_cmp(&b.estimate(piece, &weights)));
        let mut forests = forests.into_iter();
        let first = forests.next().and_then(|best| Some((best.score(piece, gauge, None)?, best)));
        let (score, best) = first.ok_or(Error::BagTooLarge(too_large))?;
        let mut search = Self { piece, gauge, weights, best, score };
        for forest in forests {
            if search.gauge.steps() < deadline {
                search.offer(forest);
            }
        }
        Ok(search)
    }

    /// Keeps `forest` if it is the best so far.
    fn offer(&mut self, forest: Forest) {
        if let Some(score) = forest.score(self.piece, self.gauge, Some(self.score.width))
            && score < self.score
        {
            (self.best, self.score) = (forest, score);
        }
    }

    fn prove(&mut self, exact: &mut Exact, floor: &mut Fraction, deadline: u64) {
        while self.score.width > *floor && self.gauge.steps() < deadline {
            let width = self.score.width;
            match exact.narrower_than(width, self.gauge, deadline) {
                Ok(Some(order)) => self.offer(Forest::new(self.piece, &order)),
                Ok(None) => self.gauge.raise(floor, width),
                Err(_) => return,
            }

            if self.score.width == width {
                return;
            }
        }
    }

    /// Anneals fresh greedy orders by the gauge's weights, and then the best by its measure.
    fn restart(&mut self, deadline: u64) {
        let (piece, mut random) = (self.piece, Random::new());
        let available = deadline.saturating_sub(self.gauge.steps());
        let by_weights = if self.gauge.is_additive() { available } else { available / 2 };
        let weights_deadline = self.gauge.steps() + by_weights;
        let sweep_steps = piece.own.len() * (16 + 6 * piece.set_steps());
        let sweeps = (by_weights / 2 / sweep_steps as u64).min(SWEEPS as u64) as usize;
        for round in 0..RESTARTS {
            if self.gauge.steps() + (sweeps * sweep_steps) as u64 >= weights_deadline {
                break;
            }
            let rule = RULES[round % RULES.len()];
            let fresh = (round > 0)
                .then(|| eliminate(piece, &self.weights, rule, Some(&mut random), self.gauge).ok());
            let mut forest = fresh
                .flatten()
                .map_or_else(|| self.best.clone(), |order| Forest::new(piece, &order));
            let schedule = Schedule { sweeps, temperature: TEMPERATURE };
            anneal(piece, &mut forest, &schedule, &mut random, |bag| {
                Some(bag.weight(&self.weights).exp2())
            });
            self.gauge.spend(sweeps * sweep_steps);
            self.offer(forest);
        }
        let mut forest = self.best.clone();
        let schedule = Schedule { sweeps: SWEEPS / 10, temperature: 2.0 * TEMPERATURE };
        refine(piece, &mut forest, self.gauge, &schedule, self.score.width, deadline);
        self.offer(forest);
    }
}

/// Anneals by the gauge's own cost, with no bag measuring more than `ceiling`.
pub(super) fn refine(
    piece: &Piece,
    forest: &mut Forest,
    gauge: &mut Gauge,
    schedule: &Schedule,
    ceiling: Fraction,
    deadline: u64,
) {
    anneal(piece, forest, schedule, &mut Random::new(), |bag| {
        gauge.spend(10 * piece.set_steps());
        (gauge.steps() < deadline).then(|| {
            let measure = gauge.measure(&piece.named(bag.iter()));
            if measure > ceiling { f64::INFINITY } else { gauge.cost(measure, bag.len(), ceiling) }
        })
    });
}
