//! Adds up scaled rows: the inner loop of a sparse matrix or tensor times dense ones.
//!
//! ```text
//! for each strip of up to 32 columns:
//!     totals = identity                      in registers
//!     for each term: totals += scale × row[strip]
//!     out[strip] = totals
//! ```

use super::bounds::Magnitudes;
use super::lanes::{
    NARROWEST, SINGLES_BLOCK, Strip, empty_strip, finished, fits_lanes, for_strips, has_vectors,
    multiply_add, retype, store, sums_logarithms, sums_singles, with_vectors,
};
use super::terms::Terms;
use super::{Write, empty_sum, logarithms};
use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;

/// `out[j] = Σ term[j]` over `terms`, whose rows are at least as long as `out`.
#[cfg_attr(optimized, inline(always))]
pub fn sum_rows<'a, K: Semiring, O: Operator<K>, const N: usize>(
    out: &mut [K],
    terms: impl Terms<'a, K, N>,
    write: Write,
) -> Result<(), Fault> {
    let done = if const { sums_logarithms::<K, O>() } {
        logarithms::sum_rows(out, terms, write);
        Some(())
    } else if const { sums_singles::<K, O>() } {
        match terms.size_hint() {
            (_, Some(..=SINGLES_BLOCK)) => sum::<K, O, N>(out, terms.take(SINGLES_BLOCK), write),
            _ => sum_in_blocks::<K, O, N>(out, terms, write),
        }
    } else {
        sum::<K, O, N>(out, terms, write)
    };
    done.ok_or(Fault::Overflow)
}

#[cold]
fn sum_in_blocks<'a, K: Semiring, O: Operator<K>, const N: usize>(
    out: &mut [K],
    mut terms: impl Terms<'a, K, N>,
    write: Write,
) -> Option<()> {
    let (mut block, mut totals) = (out.to_vec(), vec![0.0; out.len()]);
    loop {
        sum::<K, O, N>(&mut block, terms.clone().take(SINGLES_BLOCK), Write::Replace)?;
        for (total, part) in totals.iter_mut().zip(&block) {
            *total += f64::from(retype::<K, f32>(part.clone()));
        }
        if terms.nth(SINGLES_BLOCK - 1).is_none() {
            let mut cells = out.iter_mut().zip(totals);
            return cells.try_for_each(|(cell, sum)| write.store::<K, O>(cell, retype(sum as f32)));
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn sum<'a, K: Semiring, O: Operator<K>, const N: usize>(
    out: &mut [K],
    terms: impl Terms<'a, K, N>,
    write: Write,
) -> Option<()> {
    if const { fits_lanes::<K>() } && out.len() >= NARROWEST && has_vectors::<K, O>() {
        let terms = &terms;
        return with_vectors(
            #[inline(always)]
            move || {
                for_strips!(out.len(), [32, 16, 8], |W, start, fresh| {
                    match sum_strip::<K, O, N, W>(terms.clone(), start) {
                        Some(totals) => store::<K, O, W>(&mut out[fresh], totals, write)?,
                        None => return sum_plainly::<K, O, N>(out, fresh.start, terms, write),
                    }
                });
                Some(())
            },
        );
    }
    sum_plainly::<K, O, N>(out, 0, &terms, write)
}

/// Gives `None` if a total may have overflowed.
#[cfg_attr(optimized, inline(always))]
fn sum_strip<'a, K: Semiring, O: Operator<K>, const N: usize, const W: usize>(
    terms: impl Terms<'a, K, N>,
    start: usize,
) -> Option<[K; W]> {
    let (mut totals, mut magnitudes) = (empty_strip::<K, O, W>(), Magnitudes::new());
    for term in terms {
        let strip = Strip::<K, N, W>::of(term, start);
        magnitudes.note(&strip);
        for (lane, total) in totals.iter_mut().enumerate() {
            let (left, right) = strip.factors(lane)?;
            *total = multiply_add::<K, O>(total, &left, right)?;
        }
    }
    let totals = finished(totals);
    magnitudes.fit::<O, N>().then_some(totals)
}

/// Writes the columns from `start` on.
#[inline(never)]
pub(super) fn sum_plainly<'a, K: Semiring, O: Operator<K>, const N: usize>(
    out: &mut [K],
    start: usize,
    terms: &impl Terms<'a, K, N>,
    mut write: Write,
) -> Option<()> {
    for term in terms.clone() {
        for (column, cell) in (start..).zip(&mut out[start..]) {
            write.store::<K, O>(cell, term.cell(column)?)?;
        }
        write = Write::Combine;
    }
    if write == Write::Replace {
        out[start..].fill(empty_sum::<K, O>());
    }
    Some(())
}
