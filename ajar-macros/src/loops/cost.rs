//! Estimates a program's work on sparse data, to choose among trees of one width.
//!
//! Width bounds the worst case, and is blind to cross products that real data never fills, to
//! intermediates, and to extra tries. The model is a graph with many nodes and few edges at each.

use super::ir::{Operand, Program, Role, Sink, Source, StageId};
use super::twins::paired_atoms;
use crate::algebra::Select;
use crate::sorting::Arrange;

const KEYS: f64 = 100_000.0;
const FAN_OUT: f64 = 16.0;
/// The share of a row's keys that another row has too.
const OVERLAP: f64 = 0.5;
/// The share of a row that one comparison lets through.
const ONE_SIDE: f64 = 0.5;
/// The same for the keys of higher degree. It is less, as a row is mostly reached at a hub.
const GREATER_RANKS: f64 = 0.25;
/// The share of keys that are paired with themselves.
const SELF_LOOPS: f64 = 0.01;

/// Costs relative to visiting one key.
const WRITE_CELL: f64 = 0.5;
const WRITE_ROW: f64 = 2.0;
const SORT_ROW: f64 = 10.0;
/// Building a trie is paid once, and the query runs many times.
const EXTRA_TRIE: f64 = 0.05;

struct Estimate<'a> {
    hypergraph: &'a ajar_plan::Query,
    is_ranked: bool,
    program: &'a Program,
    /// For each stage, the rows of its message in one run.
    rows: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub all: f64,
    /// Without writing the result's rows. They are the same under any tree, though their estimates are not.
    pub avoidable: f64,
}

/// `is_ranked` says that keys are numbered by degree.
pub fn estimate(hypergraph: &ajar_plan::Query, program: &Program, is_ranked: bool) -> Cost {
    let mut estimate =
        Estimate { hypergraph, is_ranked, program, rows: vec![1.0; program.stages.len()] };
    let loops: f64 =
        program.routines.iter().map(|&routine| estimate.stage(routine, 1.0, 1.0)).sum();
    let mut tries: Vec<_> = (program.factors.iter())
        .enumerate()
        .filter_map(|(id, factor)| match &factor.source {
            Source::Atom { order, .. } if !order.is_sorted() => {
                Some((program.origin(id)?.atom().filter(|atom| !atom.symmetric)?.rows(), order))
            }
            _ => None,
        })
        .collect();
    tries.arrange();
    tries.dedup();
    let result = &program.stages[0];
    let columns = program.contraction.columns.as_ref().filter(|_| !result.credits());
    let unsorted = columns.is_some_and(|columns| *columns != result.key);
    let sorting = if unsorted { SORT_ROW * estimate.rows[program.answer()] } else { 0.0 };
    let with = |loops: f64| loops * (1.0 + EXTRA_TRIE * tries.len() as f64) + sorting;
    Cost { all: with(loops), avoidable: with(loops - estimate.writing(program.answer())) }
}

impl Estimate<'_> {
    /// `speed` is the cost of a step in the kernel around the stage, or 1 in general loops.
    fn stage(&mut self, id: StageId, runs: f64, mut speed: f64) -> f64 {
        let stage = &self.program.stages[id];
        let first = self.program.hosted_first(id).into_iter();
        let mut cost: f64 = first.map(|hosted| self.stage(hosted, runs, speed)).sum();
        let (mut reached, mut groups) = (runs, runs);
        for (depth, body) in (stage.depth..).zip(&stage.loops) {
            let keys = self.keys(stage.stack[depth]);
            let mut lengths: Vec<f64> =
                body.operands.iter().map(|operand| self.length(operand, keys)).collect();
            lengths.arrange_by(f64::total_cmp);
            if stage.own_depth() == Some(depth) {
                groups = reached;
            }
            let is_bound = |&&factor: &&usize| {
                matches!(self.program.factors[factor].source, Source::Bounds(_))
            };
            let bounds = body.ready.iter().filter(is_bound).count();
            // Bounds from both sides leave few keys, as do those on both ends of an interval.
            let is_range =
                bounds > 1 && body.is_bounded_on_both_sides(self.program, stage.stack[depth]);
            let ends: usize = self.program.limits(id, depth).map(|it| it.1.ends).sum();
            let is_range = is_range || (ends > 0 && ends + bounds > 1);
            let most = if is_range || body.lookahead.is_some() { FAN_OUT } else { f64::MAX };
            reached *= (lengths[0] * ONE_SIDE.powi(bounds.min(1) as i32)).min(most);
            let sparse = body.kernels.iter().find(|kernel| !kernel.needs_complete_levels());
            speed = sparse.map_or(speed, |kernel| speed.min(kernel.cost()));
            cost += reached * speed;
            reached *=
                OVERLAP.powi(lengths[1..].iter().filter(|&&length| length < keys).count() as i32);
            for &hosted in &body.hosted {
                cost += self.stage(hosted, reached, speed);
            }
        }
        let aggregates = matches!(stage.role, Role::Aggregate(..));
        let possible: f64 = stage.key.iter().map(|&attribute| self.keys(attribute)).product();
        let rows = if aggregates && stage.sink == Sink::Stream { groups } else { reached }
            .min(runs * possible);
        self.rows[id] = rows / runs;
        cost += runs * self.writing(id);
        cost += match stage.sink {
            Sink::Scalar | Sink::Stream => 0.0,
            Sink::Cells | Sink::Accumulate => WRITE_CELL * reached,
            Sink::Credit(_) => WRITE_CELL * reached * speed,
            Sink::Sort => SORT_ROW * reached,
        };
        cost * stage.twin.map_or(1.0, |twin| self.chance_to_differ(id, twin))
    }

    /// The cost of writing a stage's rows into a trie, in one run.
    fn writing(&self, id: StageId) -> f64 {
        let stage = &self.program.stages[id];
        let passes = match stage.sink {
            Sink::Stream => 1.0,
            Sink::Accumulate => 2.0,
            _ => 0.0,
        };
        passes * WRITE_ROW * self.rows[id] * stage.key.len() as f64
    }

    fn keys(&self, attribute: usize) -> f64 {
        self.hypergraph.values[attribute].map_or(KEYS, |values| values.max(1) as f64)
    }

    fn length(&self, operand: &Operand, keys: f64) -> f64 {
        let factor = &self.program.factors[operand.factor];
        let length = match &factor.source {
            Source::Atom { edge, order, constants } => {
                let select = self.program.stored(operand.factor).map(|it| it.select.as_read(order));
                let whole = match (operand.level + constants, self.hypergraph.edges[*edge].rows) {
                    (0, hint) => hint.map_or(keys, |rows| rows as f64),
                    (_, Some(rows)) => (rows as f64).powf(1.0 / order.len() as f64),
                    // A kept message of several columns is mostly one of paths.
                    _ if self.program.contraction.follows_messages
                        && self.program.stored(operand.factor).is_none() =>
                    {
                        FAN_OUT * FAN_OUT
                    }
                    (_, None) => FAN_OUT,
                };
                whole
                    * match (operand.level, select) {
                        (_, Some(Select::Equal)) => SELF_LOOPS,
                        (1, Some(Select::Less)) if self.is_ranked => GREATER_RANKS,
                        (1, Some(Select::Less | Select::Greater)) => ONE_SIDE,
                        _ => 1.0,
                    }
            }
            Source::Message(child) => {
                let (rows, levels) = (self.rows[*child], self.program.stages[*child].key.len());
                let top = if self.program.stages[*child].depth == 0 {
                    rows.min(KEYS)
                } else {
                    rows.powf(1.0 / levels as f64)
                };
                if operand.level == 0 { top } else { (rows / top).powf(1.0 / (levels - 1) as f64) }
            }
            _ => keys,
        };
        length.clamp(1.0, keys)
    }

    /// Twins that differ in column order share only on symmetric relations.
    fn chance_to_differ(&self, stage: StageId, twin: StageId) -> f64 {
        let is_symmetric = |factor| self.program.stored(factor).is_some_and(|it| it.symmetric);
        let layout = |factor: usize| match &self.program.factors[factor].source {
            Source::Atom { .. } if is_symmetric(factor) => Some(&[][..]),
            Source::Atom { order, constants: 0, .. } => Some(&order[..]),
            _ => None,
        };
        let alike = |&(a, b): &(usize, usize)| layout(a).is_some() && layout(a) == layout(b);
        if paired_atoms(self.program, stage, twin).iter().all(alike) { 0.0 } else { 0.3 }
    }
}
