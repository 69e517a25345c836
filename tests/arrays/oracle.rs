//! Evaluates a query by trying every assignment.

use ajar::{Relation, Tuple};
use fastrand::Rng;

pub type Rows = Vec<(Vec<usize>, i64)>;
pub type Step = fn(i64, i64) -> i64;

pub const SUM: Step = |left, right| left + right;
pub const MAX: Step = i64::max;
pub const MIN: Step = i64::min;

/// Attribute `n` takes the values below `extents[n]`. The last ones are aggregated by `steps`, and
/// `term` gives `None` where an assignment does not join.
pub fn brute<const N: usize>(
    extents: [usize; N],
    steps: &[Step],
    term: impl Fn([usize; N]) -> Option<i64>,
) -> Rows {
    evaluate(&extents, steps, &|key| term(key.try_into().unwrap()))
}

fn evaluate(extents: &[usize], steps: &[Step], term: &dyn Fn(&[usize]) -> Option<i64>) -> Rows {
    let keys = extents.iter().fold(vec![Vec::new()], |keys, &extent| {
        keys.iter()
            .flat_map(|key| (0..extent).map(move |next| [&key[..], &[next]].concat()))
            .collect()
    });
    let rows: Rows =
        keys.into_iter().filter_map(|key| term(&key).map(|value| (key, value))).collect();
    steps.iter().rev().fold(rows, |rows, step| {
        let outer = |row: &(Vec<usize>, i64)| row.0[..row.0.len() - 1].to_vec();
        let groups = rows.chunk_by(|left, right| outer(left) == outer(right));
        groups
            .map(|group| (outer(&group[0]), group.iter().map(|row| row.1).reduce(step).unwrap()))
            .collect()
    })
}

pub fn rows<T: Tuple + Into<[usize; N]>, const N: usize>(relation: &Relation<T, i64>) -> Rows {
    relation.iter().map(|(key, value)| (key.into().to_vec(), value)).collect()
}

/// The value of a query without outputs.
pub fn total(rows: &Rows) -> i64 {
    rows.first().map_or(0, |row| row.1)
}

/// The cells of an array of this `shape` that holds `rows`, and zeros elsewhere.
pub fn cells(rows: &Rows, shape: &[usize]) -> Vec<i64> {
    let mut cells = vec![0; shape.iter().product()];
    for (key, value) in rows {
        cells[key.iter().zip(shape).fold(0, |cell, (index, length)| cell * length + index)] =
            *value;
    }
    cells
}

pub fn vector(random: &mut Rng, length: usize, least: i64) -> Vec<i64> {
    (0..length).map(|_| random.i64(least..9)).collect()
}

pub fn matrix<const W: usize>(random: &mut Rng, height: usize, least: i64) -> Vec<[i64; W]> {
    vector(random, height * W, least).as_chunks().0.to_vec()
}

pub fn cell<const W: usize>(matrix: &[[i64; W]], row: usize, column: usize) -> Option<i64> {
    matrix.get(row)?.get(column).copied()
}
