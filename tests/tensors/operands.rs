//! Seeded vectors, matrices and tensors, each filled in a way of its own.

use crate::algebra::Sample;
use crate::data::{Model, Row, Rows};
use crate::{naive, text};
use ajar::{Relation, Set};
use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
enum Fill {
    Whole,
    /// Some keys of each column are left out altogether, so a last level is still complete.
    Grid,
    AllButOne,
    Percent(u32),
}

/// Half of the instances are dense throughout, as a kernel needs all its operands to be.
fn fill(seed: u64, random: &mut Rng) -> Fill {
    let mixed = [
        Fill::Whole,
        Fill::Whole,
        Fill::Grid,
        Fill::AllButOne,
        Fill::Percent(60),
        Fill::Percent(12),
    ];
    if seed.is_multiple_of(2) { Fill::Whole } else { mixed[random.usize(..mixed.len())] }
}

fn rows<K: Sample>(arity: u32, side: u32, seed: u64, random: &mut Rng) -> Rows<K> {
    let (fill, cells) = (fill(seed, random), side.pow(arity));
    let (hole, gap) = (random.u32(..cells), random.u32(..side));
    // Keys are their own codes from 0, from elsewhere or with gaps, or else have a dictionary.
    let key = |at: u32| [at, at, 3 + at, 2 * at, 7 + at * 100_003][(seed / 2 % 5) as usize];
    let digits = |cell: u32| (0..arity).rev().map(move |place| cell / side.pow(place) % side);
    let kept = (0..cells).filter_map(|cell| {
        let is_kept = match fill {
            Fill::Whole => true,
            Fill::Grid => digits(cell).all(|digit| digit != gap),
            Fill::AllButOne => cell != hole,
            Fill::Percent(percent) => random.u32(..100) < percent,
        };
        is_kept.then(|| (digits(cell).map(key).collect(), K::sample(random.u32(..))))
    });
    kept.collect()
}

pub struct Operands<K> {
    model: Model<K>,
    pub u: Relation<(u32,), K>,
    pub v: Relation<(u32,), K>,
    pub r: Relation<(u32, u32), K>,
    pub s: Relation<(u32, u32), K>,
    pub t: Relation<(u32, u32), K>,
    pub w: Relation<(u32, u32, u32), K>,
    pub p: Set<(u32,)>,
    pub e: Set<(u32, u32)>,
    pub a: u32,
}

impl<K: Sample> Operands<K> {
    fn new(side: u32, seed: u64, text: &str) -> Self {
        let random = &mut Rng::with_seed(seed);
        let arities =
            [("u", 1), ("v", 1), ("r", 2), ("s", 2), ("t", 2), ("w", 3), ("p", 1), ("e", 2)];
        let mut tables = std::collections::BTreeMap::from(arities.map(|(name, arity)| {
            let mut rows =
                if text.contains(name) { rows(arity, side, seed, random) } else { Vec::new() };
            if ["p", "e"].contains(&name) {
                rows.iter_mut().for_each(|row| row.1 = K::one());
            }
            (name, rows)
        }));
        let a = rows::<K>(1, side, seed & !1, random).swap_remove(side as usize / 2);
        tables.insert("a", vec![a]);
        let model = Model::of(tables);
        Self {
            u: model.relation("u"),
            v: model.relation("v"),
            r: model.relation("r"),
            s: model.relation("s"),
            t: model.relation("t"),
            w: model.relation("w"),
            p: model.set("p"),
            e: model.set("e"),
            a: model.constant("a"),
            model,
        }
    }
}

/// A result as rows. It is read in each of the ways that a complete level has to serve.
pub trait Answer<K> {
    fn rows(self) -> Rows<K>;
}

impl<K: Sample> Answer<K> for K {
    fn rows(self) -> Rows<K> {
        vec![(vec![], self)]
    }
}

impl<T: Row, K: Sample> Answer<K> for Relation<T, K> {
    fn rows(mut self) -> Rows<K> {
        let rows = self.to_vec();
        assert!(rows.iter().all(|(key, value)| self.get(key).as_ref() == Some(value)));
        if let Some((key, _)) = rows.get(rows.len() / 2) {
            self.remove(key);
            assert!(self.iter().eq(rows.iter().filter(|row| row.0 != *key).cloned()));
        }
        rows.into_iter().map(|(key, value)| (key.numbers(), value)).collect()
    }
}

/// The evaluator's work on one instance.
const STEPS: u32 = 7_000;

pub fn check<K: Sample>(text: &str, compiled: fn(&Operands<K>) -> Rows<K>) {
    let (query, mut answered) = (text::parse(text), 0);
    let attributes = (query.outputs.len() + query.steps.len()) as u32;
    // Sides around the lengths at which kernels change their method.
    let sides = Vec::from_iter(
        [1, 3, 5, 9, 18, 37].into_iter().filter(|side: &u32| side.pow(attributes) <= STEPS),
    );
    for seed in 0..20 {
        let side = sides
            [sides.len() - 1 - (seed as usize / 3) % sides.len().min(3 + seed as usize / 10 * 3)];
        let operands = Operands::new(side, seed, text.rsplit(':').next().unwrap());
        let mut expected = naive::evaluate(&query, &operands.model, usize::MAX).unwrap();
        answered += usize::from(!expected.is_empty());
        if query.columns.is_none() && expected.is_empty() {
            expected.push((vec![vec![]], K::zero()));
        }
        let (found, case) = (compiled(&operands), format!("{text}, side {side}, seed {seed}"));
        assert!(found.is_sorted_by(|left, right| left.0 < right.0), "unsorted: {case}");
        for (ties, value) in &expected {
            let row =
                ties.iter().find_map(|keys| found.binary_search_by(|row| row.0.cmp(keys)).ok());
            assert_eq!(row.map(|row| &found[row].1), Some(value), "{ties:?}: {case}");
        }
        assert_eq!(found.len(), expected.len(), "extra rows: {case}");
    }
    assert!(answered >= 2, "only {answered} instances have an answer: {text}");
}
