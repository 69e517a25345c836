//! Dot products of any number of rows. Several totals run side by side, since one would wait for
//! each addition in turn.

use super::bounds::{is_checked, magnitude, sum_fits};
use super::lanes::{
    NARROWEST, SINGLES_BLOCK, empty_strip, finished, fits_lanes, has_vectors, multiply_add, retype,
    splat, sums_logarithms, sums_singles, with_vectors,
};
use super::terms::{Term, Terms};
use super::{Write, empty_sum, logarithms};
use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;

/// `Σⱼ rows[0][j] × rows[1][j] × …` over the first row's length. One row gives its plain sum.
#[cfg_attr(optimized, inline(always))]
pub fn dot<K: Semiring, O: Operator<K>, const N: usize>(rows: [&[K]; N]) -> Result<K, Fault> {
    let total = if const { sums_singles::<K, O>() } && rows[0].len() > SINGLES_BLOCK {
        dot_in_blocks::<K, O, N>(rows)
    } else {
        dispatch::<K, O, N>(rows)
    };
    total.ok_or(Fault::Overflow)
}

/// `out[i] = scale × dot(rows)` for term `i`. One call for many short rows spares a call for each.
#[cfg_attr(optimized, inline(always))]
pub fn dot_each<'a, K: Semiring, O: Operator<K>, const N: usize>(
    out: &mut [K],
    terms: impl Terms<'a, K, N>,
    write: Write,
) -> Result<(), Fault> {
    let done = if const { fits_lanes::<K>() } && has_vectors::<K, O>() {
        let terms = &terms;
        with_vectors(
            #[inline(always)]
            move || {
                let mut terms = terms.clone();
                for cell in out {
                    let Some(Term { scale, rows, .. }) = terms.next() else { break };
                    let total = if const { sums_singles::<K, O>() } && rows[0].len() > SINGLES_BLOCK
                    {
                        dot_in_blocks::<K, O, N>(rows)
                    } else {
                        dot_in_lanes::<K, O, N>(rows)
                    };
                    write.store::<K, O>(cell, scale.times(&total?)?)?;
                }
                Some(())
            },
        )
    } else {
        out.iter_mut().zip(terms).try_for_each(|(cell, term)| {
            write.store::<K, O>(cell, term.scale.times(&dot::<K, O, N>(term.rows).ok()?)?)
        })
    };
    done.ok_or(Fault::Overflow)
}

#[inline(never)]
fn dot_in_blocks<K: Semiring, O: Operator<K>, const N: usize>(rows: [&[K]; N]) -> Option<K> {
    let (length, mut total) = (rows[0].len(), 0.0);
    for start in (0..length).step_by(SINGLES_BLOCK) {
        let block = rows.map(|row| &row[start..length.min(start + SINGLES_BLOCK)]);
        total += f64::from(retype::<K, f32>(dispatch::<K, O, N>(block)?));
    }
    Some(retype(total as f32))
}

#[cfg_attr(optimized, inline(always))]
fn dispatch<K: Semiring, O: Operator<K>, const N: usize>(rows: [&[K]; N]) -> Option<K> {
    if const { fits_lanes::<K>() } && has_vectors::<K, O>() {
        return with_vectors(
            #[inline(always)]
            || dot_in_lanes::<K, O, N>(rows),
        );
    }
    dot_plainly::<K, O, N>(rows)
}

#[cfg_attr(optimized, inline(always))]
fn dot_in_lanes<K: Semiring, O: Operator<K>, const N: usize>(mut rows: [&[K]; N]) -> Option<K> {
    let length = rows[0].len();
    for row in &mut rows {
        *row = &row[..length];
    }
    if const { sums_logarithms::<K, O>() } {
        return Some(logarithms::dot_in_lanes(rows));
    }
    if const { is_checked::<K>() } {
        let mut bits = splat::<K, N>(K::one());
        for (bits, row) in bits.iter_mut().zip(rows) {
            *bits = magnitude(K::one(), row);
        }
        if !sum_fits::<K, O>(bits.chunks(1), length) {
            return dot_plainly::<K, O, N>(rows);
        }
    }
    // Four vectors of totals, and then one.
    if const { size_of::<K>() == 8 } {
        dot_by::<K, O, N, 16, NARROWEST>(rows)
    } else {
        dot_by::<K, O, N, 32, 8>(rows)
    }
}

#[cfg_attr(optimized, inline(always))]
fn dot_by<K: Semiring, O: Operator<K>, const N: usize, const WIDE: usize, const W: usize>(
    rows: [&[K]; N],
) -> Option<K> {
    let (mut done, mut narrow) = (0, empty_strip::<K, O, W>());
    if rows[0].len() >= WIDE {
        let mut wide = empty_strip::<K, O, WIDE>();
        add_chunks::<K, O, N, WIDE>(&mut wide, rows, &mut done)?;
        for (lane, total) in narrow.iter_mut().enumerate() {
            let low = O::combine(&wide[lane], &wide[lane + W])?;
            *total = O::combine(&low, &O::combine(&wide[lane + 2 * W], &wide[lane + 3 * W])?)?;
        }
    }
    add_chunks::<K, O, N, W>(&mut narrow, rows, &mut done)?;
    let narrow = finished(narrow);
    let mut total = [O::combine(&narrow[0], &narrow[1])?];
    for [left, right] in narrow[2..].as_chunks().0 {
        total[0] = O::combine(&total[0], &O::combine(left, right)?)?;
    }
    if done < rows[0].len() {
        add_chunks::<K, O, N, 1>(&mut total, rows, &mut done)?;
    }
    let [total] = total;
    Some(total)
}

/// Adds the products from column `done` on to `totals`, while a whole chunk of them is left.
#[cfg_attr(optimized, inline(always))]
fn add_chunks<K: Semiring, O: Operator<K>, const N: usize, const W: usize>(
    totals: &mut [K; W],
    rows: [&[K]; N],
    done: &mut usize,
) -> Option<()> {
    let count = (rows[0].len() - *done) / W;
    let mut chunks: [&[[K; W]]; N] = [&[]; N];
    for (chunks, row) in chunks.iter_mut().zip(rows) {
        *chunks = &row[*done..].as_chunks().0[..count];
    }
    *done += count * W;
    #[expect(clippy::needless_range_loop, reason = "it indexes every row")]
    for turn in 0..count {
        for (lane, total) in totals.iter_mut().enumerate() {
            let mut product = if N == 1 { K::one() } else { chunks[0][turn][lane].clone() };
            for level in 2..N {
                product = product.lane_times(&chunks[level - 1][turn][lane])?;
            }
            *total = multiply_add::<K, O>(total, &product, &chunks[N - 1][turn][lane])?;
        }
    }
    Some(())
}

#[inline(never)]
pub(super) fn dot_plainly<K: Semiring, O: Operator<K>, const N: usize>(
    rows: [&[K]; N],
) -> Option<K> {
    if const { sums_logarithms::<K, O>() } {
        return Some(logarithms::dot_plainly(rows));
    }
    let (mut total, mut write) = (empty_sum::<K, O>(), Write::Replace);
    for (column, first) in rows[0].iter().enumerate() {
        let mut product = first.clone();
        for row in &rows[1..] {
            product = product.times(&row[column])?;
        }
        write.store::<K, O>(&mut total, product)?;
        write = Write::Combine;
    }
    Some(total)
}
