//! Chooses among plans of one width by the estimated sizes of their bags, and between pushing and pulling.

use super::bind::{Input, KeySource};
use super::{AtomKeys, Slot};
use crate::kernel::KeyRange;
use crate::platform::{Path, took};
use crate::storage::{DegreeHistogram, Row};

/// Below this many rows in all, any plan is quick, and statistics would cost more than they save.
pub(super) const FEW_ROWS: usize = 512;

/// The first plan has the best loops, so another must be estimated this many times cheaper.
const MARGIN: f64 = 3.0;

/// A vector pushes if its attribute has at least this many times more keys than it has.
const SPARSE_VECTOR: usize = 4;

/// Whether `vector` should pick rows of `matrix`, rather than each `wanted` key of the result take its
/// total. `extent` is that of the vector's attribute. `if_complete` is the answer for a dense matrix.
#[inline(always)]
pub fn should_push<V: Clone>(
    matrix: &Input<'_, V>,
    vector: Row<'_>,
    extent: u32,
    wanted: &KeyRange<'_>,
    if_complete: bool,
) -> bool {
    ((if_complete && matrix.is_complete()) || SPARSE_VECTOR * vector.len() < extent as usize)
        && vector.len() <= wanted.most().unwrap_or(usize::MAX).min(matrix.rows())
}

/// `plans` lists each plan's bags, with their attributes in loop order.
#[inline(never)]
pub fn cheapest(atoms: &[AtomKeys<'_>], plans: &[&[&[usize]]]) -> usize {
    if atoms.iter().map(|atom| atom.0.rows()).sum::<usize>() < FEW_ROWS {
        return 0;
    }
    let cost = |plan: usize| {
        let steps: f64 = plans[plan].iter().map(|bag| steps(atoms, bag)).sum();
        if plan == 0 { steps } else { MARGIN * steps }
    };
    (0..plans.len())
        .map(|plan| (cost(plan), plan))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|best| best.1)
        .filter(|&plan| plan > 0)
        .inspect(|_| took(Path::OtherTree))
        .unwrap_or(0)
}

fn steps(atoms: &[AtomKeys<'_>], bag: &[usize]) -> f64 {
    let (mut assignments, mut steps) = (1.0, 0.0);
    for (depth, &attribute) in bag.iter().enumerate() {
        let lengths = atoms
            .iter()
            .filter_map(|atom| Some(row_length(atom, atom.column(attribute)?, &bag[..depth])));
        assignments *= lengths.fold(f64::MAX, f64::min);
        steps += assignments;
    }
    steps
}

/// How many keys `column` offers once the constants and the `bound` attributes are known.
fn row_length(atom: &AtomKeys<'_>, column: usize, bound: &[usize]) -> f64 {
    let is_known = |&other: &usize| match atom.1[other] {
        Slot::Attribute(attribute) => bound.contains(&attribute),
        Slot::Constant(_) => true,
    };
    let fan_outs = (0..atom.1.len())
        .filter(is_known)
        .map(|other| atom.measure(other, DegreeHistogram::fan_out));
    fan_outs.fold(atom.measure(column, |degrees| degrees.keys), f64::min)
}
