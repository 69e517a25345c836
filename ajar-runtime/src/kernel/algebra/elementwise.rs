//! Multiplies rows key by key, where no key has to be searched for: each row has either just the
//! keys of the shortest, or consecutive keys that include those.

use crate::error::Fault;
use crate::platform::step;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::Builder;
use crate::storage::{Row, same_keys};

/// A shorter row is left to the general loop.
const LONG: usize = 8;

/// The keys that all `rows` have, if the rows are as this kernel needs them, and else none.
#[cfg_attr(optimized, inline(always))]
pub fn aligned_keys<const N: usize>(rows: [Row<'_>; N]) -> &[u32] {
    let keys = rows.iter().fold(rows[0].keys, |keys, row| crate::kernel::shorter(keys, row.keys));
    if keys.len() < LONG {
        return &[];
    }
    let has_all = |row: &Row<'_>| match row.len() == keys.len() {
        true => std::ptr::eq(row.keys, keys) || same_keys(row.keys, keys),
        false => {
            row.is_contiguous()
                && row.keys[0] <= keys[0]
                && (keys[keys.len() - 1] as usize) < row.extent()
        }
    };
    if rows.iter().all(has_all) { keys } else { &[] }
}

/// Adds the aligned `keys` below `prefix`, each with `scale` times the annotation that `row` has for
/// it. Returns those products, to be multiplied further.
#[cfg_attr(optimized, inline(always))]
pub fn first_factor<'r, K: Semiring, V: Annotation<K>>(
    rows: &'r mut Builder<K>,
    (prefix, keys): (&[u32], &[u32]),
    scale: &Product<K>,
    (row, values): (Row<'_>, &[V]),
) -> Result<&'r mut [K], Fault> {
    if const { !V::UNIT } && scale.is_empty() && row.len() == keys.len() {
        step(keys.len());
        return rows.extend_run_with(
            prefix,
            keys,
            V::get_all(row.annotations(values)).iter().cloned(),
        );
    }
    let scale = scale.clone().value();
    let cells = rows.extend_run_with(prefix, keys, keys.iter().map(|_| scale.clone()))?;
    multiply_cells(cells, keys, (row, values))?;
    Ok(cells)
}

/// Multiplies each of `cells` by the annotation that `row` has for its key, one of the aligned `keys`.
#[inline(never)]
pub fn multiply_cells<K: Semiring, V: Annotation<K>>(
    cells: &mut [K],
    keys: &[u32],
    (row, values): (Row<'_>, &[V]),
) -> Result<(), Fault> {
    if const { V::UNIT } {
        return Ok(());
    }
    step(keys.len());
    let (factors, least) = (V::get_all(row.annotations(values)), row.keys[0]);
    let multiply = |cell: &mut K, factor: &K| {
        *cell = cell.times(factor).ok_or(Fault::Overflow)?;
        Ok(())
    };
    if factors.len() == cells.len() {
        return cells.iter_mut().zip(factors).try_for_each(|(cell, factor)| multiply(cell, factor));
    }
    let factors = keys.iter().map(|key| &factors[(key - least) as usize]);
    cells.iter_mut().zip(factors).try_for_each(|(cell, factor)| multiply(cell, factor))
}
