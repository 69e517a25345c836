//! Adds the rows of a scan straight to the cells of an array.

use super::Output;
use crate::error::Fault;
use crate::kernel::strided::Array;
use crate::relation::Relation;
use crate::scan::GroupKey;
use crate::semiring::operator::{Operator, Sum};
use crate::semiring::{Arithmetic, Semiring};
use castaway::cast;

/// `passes`, `key` and `value` get the position of a row. A scan `only_counts` if each value is one.
/// Gives an empty relation in place of the result, or `None` where the place is no array or the scan
/// may have an error to report.
#[cfg_attr(optimized, inline(always))]
pub fn tally<const N: usize, P: Output<N, Value: 'static> + ?Sized, T: GroupKey, K: Semiring>(
    place: &mut P,
    (rows, only_counts): (usize, bool),
    passes: impl Fn(usize) -> bool,
    key: impl Fn([usize; 1]) -> Option<T>,
    value: impl Fn([usize; 1]) -> Result<Option<K>, Fault>,
) -> Option<Relation<T, K>> {
    if !P::HAS_ZEROS || u32::try_from(rows).is_err() {
        return None;
    }
    let Array { cells, start, shape, strides } = place.cells([0; N])?;
    let term = move |row: usize| {
        let Some(key) = passes(row).then(|| key([row])).flatten() else { return Some(None) };
        let (indices, mut cell) = (key.integers()?, start);
        for axis in 0..N {
            let index = usize::try_from(indices[axis]).ok().filter(|&index| index < shape[axis])?;
            cell = cell.wrapping_add(index.wrapping_mul(strides[axis]));
        }
        Some(value([row]).ok()?.map(|value| (cell, value)))
    };
    // No count exceeds the number of rows, so for a wide integer one check does for all.
    let is_wide =
        const { matches!(K::LANE_ARITHMETIC, Arithmetic::Checked) && size_of::<K>() >= 4 };
    let cells = cast!(cells, &mut [K]).ok()?;
    if only_counts && is_wide {
        <Sum as Operator<K>>::ones(rows as u64)?;
        add_all(cells, rows, term, |total, value| total.lane_plus_product(value, &K::one()))?;
    } else {
        add_all(cells, rows, term, K::plus)?;
    }
    Some(Relation::of_cells([0; N], Vec::new()))
}

/// The argument tells the compiler that `cells` are none of the memory that `term` reads.
#[inline]
fn add_all<K: Semiring>(
    cells: &mut [K],
    rows: usize,
    term: impl Fn(usize) -> Option<Option<(usize, K)>>,
    plus: impl Fn(&K, &K) -> Option<K>,
) -> Option<()> {
    cells.fill(K::zero());
    for row in 0..rows {
        if let Some((cell, value)) = term(row)? {
            cells[cell] = plus(&cells[cell], &value)?;
        }
    }
    Some(())
}
