//! Estimates a program's work on sparse data, to choose among trees of one width.
//!
//! Width bounds the worst case, and is blind to cross products that real data never fills, to
//! intermediates, and to extra tries. The model is a graph with many nodes and few edges at each.

use super::ir::{Member, Program, Role, Sink, Source, StageId};
use super::twins::paired_atoms;
use crate::check::{Item, Query};

const KEYS: f64 = 100_000.0;
const FAN_OUT: f64 = 16.0;
/// The share of a row's keys that another row has too.
const OVERLAP: f64 = 0.5;

/// Costs relative to visiting one key.
const WRITE_CELL: f64 = 0.5;
const WRITE_ROW: f64 = 2.0;
const SORT_ROW: f64 = 10.0;
/// Building a trie is paid once, and the query runs many times.
const EXTRA_TRIE: f64 = 0.05;

struct Estimate<'a> {
    query: &'a Query,
    program: &'a Program,
    /// For each stage, the rows of its message in one run.
    rows: Vec<f64>,
}

pub fn estimate(query: &Query, program: &Program) -> f64 {
    let mut estimate = Estimate { query, program, rows: vec![1.0; program.stages.len()] };
    let loops: f64 = program.routines.iter().map(|&routine| estimate.stage(routine, 1.0)).sum();
    let mut tries: Vec<_> = (program.factors.iter())
        .filter_map(|factor| match &factor.source {
            Source::Atom { item, order, .. } if !order.is_sorted() => match &query.items[*item] {
                Item::Atom(atom) => Some((atom.source, order)),
                _ => None,
            },
            _ => None,
        })
        .collect();
    tries.sort_unstable();
    tries.dedup();
    let result = &program.stages[0];
    let unsorted = query.columns.as_ref().is_some_and(|columns| *columns != result.key);
    let sorting = if unsorted { SORT_ROW * estimate.rows[0] } else { 0.0 };
    loops * (1.0 + EXTRA_TRIE * tries.len() as f64) + sorting
}

impl Estimate<'_> {
    fn stage(&mut self, id: StageId, runs: f64) -> f64 {
        let stage = &self.program.stages[id];
        let (mut cost, mut reached, mut groups) = (0.0, runs, runs);
        for (depth, body) in (stage.depth..).zip(&stage.loops) {
            let keys = self.keys(stage.stack[depth]);
            let mut lengths: Vec<f64> =
                body.members.iter().map(|member| self.length(member, keys)).collect();
            lengths.sort_by(f64::total_cmp);
            if stage.own_depth() == Some(depth) {
                groups = reached;
            }
            reached *= lengths[0];
            cost += reached;
            reached *=
                OVERLAP.powi(lengths[1..].iter().filter(|&&length| length < keys).count() as i32);
            for &hosted in &body.hosted {
                cost += self.stage(hosted, reached);
            }
        }
        let aggregates = matches!(stage.role, Role::Aggregate(..));
        let possible: f64 = stage.key.iter().map(|&attribute| self.keys(attribute)).product();
        let rows = if aggregates && stage.sink == Sink::Stream { groups } else { reached }
            .min(runs * possible);
        self.rows[id] = rows / runs;
        cost += match stage.sink {
            Sink::Scalar => 0.0,
            Sink::Stream => WRITE_ROW * rows * stage.key.len() as f64,
            Sink::Cells => WRITE_CELL * reached,
            Sink::Accumulate => {
                WRITE_CELL * reached + 2.0 * WRITE_ROW * rows * stage.key.len() as f64
            }
            Sink::Pile => SORT_ROW * reached,
        };
        cost * stage.twin.map_or(1.0, |twin| self.chance_to_differ(id, twin))
    }

    fn keys(&self, attribute: usize) -> f64 {
        self.query.options.values.get(&attribute).map_or(KEYS, |&values| values.max(1) as f64)
    }

    fn length(&self, member: &Member, keys: f64) -> f64 {
        let factor = &self.program.factors[member.factor];
        let length = match &factor.source {
            Source::Atom { item, order, constants } => {
                let hint = match &self.query.items[*item] {
                    Item::Atom(atom) => self.query.options.rows.get(&atom.name),
                    _ => None,
                };
                match (member.level + constants, hint) {
                    (0, _) => hint.map_or(keys, |&rows| rows as f64),
                    (_, Some(&rows)) => (rows as f64).powf(1.0 / order.len() as f64),
                    (_, None) => FAN_OUT,
                }
            }
            Source::Message(child) => {
                let (rows, levels) = (self.rows[*child], self.program.stages[*child].key.len());
                let top = if self.program.stages[*child].depth == 0 {
                    rows.min(KEYS)
                } else {
                    rows.powf(1.0 / levels as f64)
                };
                if member.level == 0 { top } else { (rows / top).powf(1.0 / (levels - 1) as f64) }
            }
            _ => keys,
        };
        length.clamp(1.0, keys)
    }

    /// Twins that differ in column order share only on symmetric relations.
    fn chance_to_differ(&self, stage: StageId, twin: StageId) -> f64 {
        let layout = |factor: usize| match &self.program.factors[factor].source {
            Source::Atom { order, constants: 0, .. } => Some(order),
            _ => None,
        };
        let alike = |&(a, b): &(usize, usize)| layout(a).is_some() && layout(a) == layout(b);
        if paired_atoms(self.program, stage, twin).iter().all(alike) { 0.0 } else { 0.3 }
    }
}
