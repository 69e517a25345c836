//! Chooses the grids of one step from samples of its inputs.
//!
//! Shares are chosen to minimize the rows that a cell receives. A value with too many rows would
//! overload the cells that it hashes to, so such values get a grid of their own, which is cut
//! along the other axes. The grids divide the assignments among them, so none counts twice.
//!
//! Every worker computes this from the same samples, in integers, and so gets the same grids.

use super::grid::{Grid, Values};
use std::collections::BTreeMap;

/// How many attributes may have their heavy values set apart. Each can double the grids.
const SPLITS: usize = 3;

/// A sample of one input.
#[derive(Clone)]
pub struct Estimate<'a> {
    /// The axis of each column.
    pub axes: &'a [usize],
    /// The hashes of a row's columns, and how many rows it stands for, in any fixed unit.
    pub rows: Vec<(&'a [u64], u64)>,
}

impl Estimate<'_> {
    /// Into how many parts a grid cuts this input.
    fn parts(&self, shares: &[usize]) -> u64 {
        self.axes.iter().map(|&axis| shares[axis] as u64).product()
    }

    fn within(&self, axis: usize, values: &Values) -> Self {
        let mut kept = self.clone();
        if let Some(column) = self.axes.iter().position(|&own| own == axis) {
            kept.rows.retain(|(hashes, _)| values.contains(hashes[column]));
        }
        kept
    }
}

pub fn grids(inputs: &[Estimate<'_>], axes: usize, workers: usize) -> Vec<Grid> {
    divide(inputs, vec![Values::All; axes], workers, SPLITS).0
}

/// The grids for the assignments within `values`, and the load of a worker that has the fullest
/// cell of each.
fn divide(
    inputs: &[Estimate<'_>],
    values: Vec<Values>,
    workers: usize,
    splits: usize,
) -> (Vec<Grid>, u64) {
    let (shares, load) = shares(inputs, &values, workers);
    let open = (0..values.len()).filter(|&axis| shares[axis] > 1 && values[axis] == Values::All);
    let skews = open.map(|axis| (heavy_values(inputs, &shares, axis, load), axis));
    let worst = skews.max_by_key(|((_, excess), _)| *excess);
    let whole = Grid { values, shares };
    let Some(((heavy, excess @ 1..), axis)) = worst else { return (vec![whole], load) };
    if splits > 0 {
        let [light, heavy] = [Values::Light(heavy.clone()), Values::Heavy(heavy)].map(|part| {
            let inputs: Vec<_> = inputs.iter().map(|input| input.within(axis, &part)).collect();
            let mut values = whole.values.clone();
            values[axis] = part;
            divide(&inputs, values, workers, splits - 1)
        });
        if light.1 + heavy.1 < load + excess {
            return ([light.0, heavy.0].concat(), light.1 + heavy.1);
        }
    }
    (vec![whole], load + excess)
}

/// The values that bring a cell more than half of `load` alone, and how far the heaviest takes
/// its cells past the mean.
fn heavy_values(
    inputs: &[Estimate<'_>],
    shares: &[usize],
    axis: usize,
    load: u64,
) -> (Vec<u64>, u64) {
    let share = shares[axis] as u64;
    let mut rows = BTreeMap::<u64, u64>::new();
    for input in inputs {
        let Some(column) = input.axes.iter().position(|&own| own == axis) else { continue };
        let cells = input.parts(shares) / share;
        for (hashes, weight) in &input.rows {
            *rows.entry(hashes[column]).or_default() += weight / cells;
        }
    }
    rows.retain(|_, rows| *rows > load / 2);
    let most = rows.values().copied().max().unwrap_or(0);
    (rows.into_keys().collect(), most - most / share)
}

/// The shares that give a cell the fewest rows, and that number. For each number of cells, its
/// prime factors go one by one, largest first, to the axis where they save the most.
fn shares(inputs: &[Estimate<'_>], values: &[Values], workers: usize) -> (Vec<usize>, u64) {
    let size = |input: &Estimate<'_>| input.rows.iter().map(|(_, weight)| weight).sum();
    let sizes: Vec<u64> = inputs.iter().map(size).collect();
    let load = |shares: &[usize]| -> u64 {
        inputs.iter().zip(&sizes).map(|(input, size)| size / input.parts(shares)).sum()
    };
    let cut = |shares: Vec<usize>, factor: usize| {
        let options = (0..shares.len()).filter_map(|axis| {
            let mut finer = shares.clone();
            finer[axis] *= factor;
            let too_fine = matches!(&values[axis], Values::Heavy(few) if finer[axis] > few.len());
            (!too_fine).then_some(finer)
        });
        options.min_by_key(|finer| load(finer))
    };
    let uncut = vec![1; values.len()];
    let options = (2..=workers).rev();
    let options = options.filter_map(|cells| primes(cells).rev().try_fold(uncut.clone(), cut));
    let best = options.min_by_key(|shares| load(shares)).unwrap_or_else(|| uncut.clone());
    let least = load(&best);
    (best, least)
}

/// The prime factors, ascending.
fn primes(mut number: usize) -> std::vec::IntoIter<usize> {
    let mut factors = Vec::new();
    while let Some(factor) = (2..=number).find(|&factor| number.is_multiple_of(factor)) {
        factors.push(factor);
        number /= factor;
    }
    factors.into_iter()
}
