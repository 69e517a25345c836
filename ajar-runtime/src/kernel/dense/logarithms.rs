//! Sums of `LogProb`, with one logarithm for each sum and not for each term.
//!
//! `ln Σ exp(x)` is `peak + ln Σ exp(x − peak)`, where `peak` is the greatest `x`. No term then
//! overflows, and the greatest is 1. An infinite peak is itself the answer.

use super::Write;
use super::lanes::{
    NARROWEST, chunk, finished, fits_lanes, for_strips, has_vectors, retype, with_vectors,
};
use super::matrix::{Matrix, MatrixMut};
use super::product::Buffer;
use super::terms::{Term, Terms};
use crate::error::Fault;
use crate::platform::{Budget, Scratch};
use crate::semiring::operator::Sum;
use crate::semiring::{LogProb, Semiring};

/// A term further below its peak counts as this far. That is lost in rounding, and even the product
/// of two such terms, about 1e-304, is not a slow subnormal number.
const FLOOR: f64 = -350.0;

/// Beside a sum this large, terms that were raised to `FLOOR`, about 1e-152, do not show.
const LEAST_TRUSTED_SUM: f64 = 1e-120;

#[inline(always)]
fn logarithm<K: Semiring>(value: &K) -> f64 {
    retype::<K, LogProb>(value.clone()).0
}

#[inline(always)]
fn higher(peak: f64, term: f64) -> f64 {
    if term > peak { term } else { peak }
}

/// What to subtract from each term. Two equal infinities have no difference.
#[inline(always)]
fn shift(peak: f64) -> f64 {
    if peak.is_finite() { peak } else { 0.0 }
}

/// `exp(x)` for `x` clamped to `FLOOR..=0`, within two units in the last place. It has no branch or
/// call, so it vectorizes. NaN stays NaN.
#[cfg_attr(optimized, inline(always))]
fn exp_in_lanes(x: f64) -> f64 {
    // Adding it rounds to an integer, and leaves that plus the exponent's bias in the low bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64 + 1023.0;
    // What `LN_2` lacks of ln 2.
    const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
    // `LN_2` as two parts, of which the first times a small integer is exact.
    const LN_2_HIGH: f64 = f64::from_bits(std::f64::consts::LN_2.to_bits() & !0xfff);
    const LN_2_LOW: f64 = std::f64::consts::LN_2 - LN_2_HIGH + LN_2_REST;
    const TAYLOR: [f64; 13] = {
        let (mut coefficients, mut power) = ([1.0; 13], 1);
        while power < coefficients.len() {
            coefficients[power] = coefficients[power - 1] / power as f64;
            power += 1;
        }
        coefficients
    };
    let add = |sum: f64, left: f64, right: f64| sum.lane_plus_product(&left, &right).unwrap_or(sum);
    let x = x.clamp(FLOOR, 0.0);
    // x = twos × ln 2 + rest
    let rounded = add(ROUNDER, x, std::f64::consts::LOG2_E);
    let twos = rounded - ROUNDER;
    let rest = add(add(x, twos, -LN_2_HIGH), twos, -LN_2_LOW);
    let mut series = TAYLOR[12];
    for power in (0..12).rev() {
        series = add(TAYLOR[power], series, rest);
    }
    series * f64::from_bits(rounded.to_bits() << 52)
}

fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let peak = terms.clone().fold(f64::NEG_INFINITY, higher);
    peak + terms.map(|term| (term - shift(peak)).exp()).sum::<f64>().ln()
}

#[inline(always)]
fn cell<K: Semiring, const N: usize>(rows: [&[K]; N], column: usize) -> f64 {
    rows.iter().map(|row| logarithm(&row[column])).sum()
}

/// `scale` times `W` neighbouring cells of each row.
#[cfg_attr(optimized, inline(always))]
fn cells<K: Semiring, const N: usize, const W: usize>(
    scale: f64,
    rows: [&[K]; N],
    start: usize,
) -> [f64; W] {
    let mut products = [scale; W];
    for row in rows {
        let factors = chunk::<K, W>(row, start);
        for lane in 0..W {
            products[lane] += logarithm(&factors[lane]);
        }
    }
    products
}

#[cfg_attr(optimized, inline(always))]
fn raise<const W: usize>(peaks: &mut [f64; W], terms: [f64; W]) {
    for lane in 0..W {
        peaks[lane] = higher(peaks[lane], terms[lane]);
    }
}

#[cfg_attr(optimized, inline(always))]
fn add_exps<const W: usize>(sums: &mut [f64; W], terms: [f64; W], shifts: &[f64; W]) {
    for lane in 0..W {
        sums[lane] += exp_in_lanes(terms[lane] - shifts[lane]);
    }
}

/// The value of a cell as a further term of its sum.
#[inline(always)]
fn kept<K: Semiring>(cell: &K, write: Write) -> f64 {
    if write == Write::Combine { logarithm(cell) } else { f64::NEG_INFINITY }
}

#[cfg_attr(optimized, inline(always))]
pub fn sum_rows<'a, K: Semiring, const N: usize>(
    out: &mut [K],
    terms: impl Terms<'a, K, N>,
    write: Write,
) {
    if const { fits_lanes::<K>() } && out.len() >= NARROWEST && has_vectors::<K, Sum>() {
        let terms = &terms;
        return with_vectors(
            #[inline(always)]
            move || {
                for_strips!(out.len(), [16], |W, start, fresh| {
                    let (mut old, mut sums) = ([0.0; W], [0.0; W]);
                    for (old, cell) in old.iter_mut().zip(chunk::<K, W>(out, start)) {
                        *old = kept(cell, write);
                    }
                    let mut peaks = old;
                    for Term { scale, rows, .. } in terms.clone() {
                        raise(&mut peaks, cells(logarithm(&scale), rows, start));
                    }
                    let shifts = peaks.map(shift);
                    for Term { scale, rows, .. } in terms.clone() {
                        add_exps(&mut sums, cells(logarithm(&scale), rows, start), &shifts);
                    }
                    if write == Write::Combine {
                        add_exps(&mut sums, old, &shifts);
                    }
                    let skipped = fresh.start - start;
                    store(&mut out[fresh], &finished(peaks)[skipped..], &finished(sums)[skipped..]);
                });
            },
        );
    }
    sum_rows_plainly(out, terms, write);
}

#[inline(never)]
fn store<K: Semiring>(out: &mut [K], peaks: &[f64], sums: &[f64]) {
    for ((cell, peak), sum) in out.iter_mut().zip(peaks).zip(sums) {
        *cell = retype(LogProb(peak + sum.ln()));
    }
}

#[inline(never)]
pub fn sum_rows_plainly<'a, K: Semiring, const N: usize>(
    out: &mut [K],
    terms: impl Terms<'a, K, N>,
    write: Write,
) {
    for (column, total) in out.iter_mut().enumerate() {
        let terms = terms.clone().map(|term| logarithm(&term.scale) + cell(term.rows, column));
        *total = retype(LogProb(log_sum(terms.chain([kept(total, write)]))));
    }
}

#[cfg_attr(optimized, inline(always))]
pub fn dot_in_lanes<K: Semiring, const N: usize>(rows: [&[K]; N]) -> K {
    const W: usize = 8;
    let length = rows[0].len();
    let (whole, mut rest) = (length / W, [f64::NEG_INFINITY; W]);
    for column in whole * W..length {
        rest[column % W] = cell(rows, column);
    }
    let (mut peaks, mut sums) = (rest, [0.0; W]);
    for turn in 0..whole {
        raise(&mut peaks, cells(0.0, rows, turn * W));
    }
    let peak = finished(peaks).into_iter().fold(f64::NEG_INFINITY, higher);
    for turn in 0..length.div_ceil(W) {
        let terms = if turn < whole { cells(0.0, rows, turn * W) } else { rest };
        add_exps(&mut sums, terms, &[shift(peak); W]);
    }
    retype(LogProb(peak + finished(sums).iter().sum::<f64>().ln()))
}

pub fn dot_plainly<K: Semiring, const N: usize>(rows: [&[K]; N]) -> K {
    retype(LogProb(log_sum((0..rows[0].len()).map(|column| cell(rows, column)))))
}

/// Scales each row of `left` and column of `right` to a peak of 1 and multiplies them as plain
/// floats, which takes an `exp` for each cell and not for each term. Where the two peaks do not
/// meet, a sum can be too small to trust, and is taken again term by term.
#[inline]
pub fn matrix_product(
    mut out: MatrixMut<'_, LogProb>,
    left: Matrix<'_, LogProb>,
    right: Matrix<'_, LogProb>,
    write: Write,
    budget: &Budget,
) -> Result<(), Fault> {
    let (rows, depth, columns) = (left.rows, left.columns, right.columns);
    let [mut first, mut second, mut third] = [(); 3].map(|()| Scratch::<Buffer<f64>>::take(budget));
    let (left_peaks, scaled_left) = scale_rows(left, &mut first)?;
    let (right_peaks, scaled_right) = scale_rows(right.transposed(), &mut second)?;
    let sums = third.cells(rows.saturating_mul(columns))?;
    let target = MatrixMut { cells: sums, stride: columns };
    super::library::doubles(target, [scaled_left, scaled_right.transposed()], Write::Replace);
    for (row, sums) in sums.chunks_exact(columns).enumerate() {
        for (column, (cell, sum)) in out.row(row, 0..columns).iter_mut().zip(sums).enumerate() {
            let term = |inner| left.cell(row, inner).0 + right.cell(inner, column).0;
            let total = match *sum >= LEAST_TRUSTED_SUM {
                true => left_peaks[row] + right_peaks[column] + sum.ln(),
                false => log_sum((0..depth).map(term)),
            };
            write.store::<LogProb, Sum>(cell, LogProb(total)).ok_or(Fault::Overflow)?;
        }
    }
    Ok(())
}

/// Each row's peak, and its probabilities relative to that. An infinite peak leaves a NaN in its row.
#[inline]
fn scale_rows<'a>(
    matrix: Matrix<'_, LogProb>,
    buffer: &'a mut Buffer<f64>,
) -> Result<(&'a [f64], Matrix<'a, f64>), Fault> {
    let Matrix { rows, columns, .. } = matrix;
    let (peaks, cells) = buffer.cells(rows.saturating_mul(columns + 1))?.split_at_mut(rows);
    for (row, (peak, scaled)) in peaks.iter_mut().zip(cells.chunks_exact_mut(columns)).enumerate() {
        let logarithms = (0..columns).map(|column| matrix.cell(row, column).0);
        *peak = logarithms.clone().fold(f64::NEG_INFINITY, higher);
        for (cell, logarithm) in scaled.iter_mut().zip(logarithms) {
            *cell = (logarithm - *peak).clamp(FLOOR, 0.0).exp();
        }
    }
    Ok((peaks, Matrix::new(cells, rows, columns)))
}
