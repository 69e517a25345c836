//! The best of scaled rows in each column, and which row that was: a step of Viterbi's algorithm.

use super::bounds::Magnitudes;
use super::lanes::{
    NARROWEST, Strip, empty_strip, finished, fits_lanes, for_strips, has_vectors, with_vectors,
};
use super::terms::Terms;
use super::{Write, empty_sum};
use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;

/// [`sum_rows`](super::sum_rows()) for `max` or `min`. Where a term gives `out[j]` its value,
/// `witnesses[j]` becomes its key. The first of equal values wins, and one already in `out` is first.
#[cfg_attr(optimized, inline(always))]
pub fn best_rows<'a, K: Semiring + PartialEq, O: Operator<K>, const N: usize>(
    out: &mut [K],
    witnesses: &mut [u32],
    terms: impl Terms<'a, K, N>,
    write: Write,
) -> Result<(), Fault> {
    let (witnesses, terms) = (&mut witnesses[..out.len()], &terms);
    if const { fits_lanes::<K>() } && out.len() >= NARROWEST && has_vectors::<K, O>() {
        let done = with_vectors(
            #[inline(always)]
            // Keys as wide as the values can be chosen by the same vector of comparisons.
            || match const { size_of::<K>() == 8 } {
                true => best_in_strips::<K, O, u64, N>(out, witnesses, terms, write),
                false => best_in_strips::<K, O, u32, N>(out, witnesses, terms, write),
            },
        );
        if done.is_some() {
            return Ok(());
        }
    }
    best_plainly::<K, O, N>(out, witnesses, terms, write).ok_or(Fault::Overflow)
}

/// Gives up without terms, or if a product may have overflowed. To write a column twice changes
/// nothing, so the plain loop can then start again, and strips can overlap.
#[cfg_attr(optimized, inline(always))]
fn best_in_strips<'a, K, O, Key, const N: usize>(
    out: &mut [K],
    witnesses: &mut [u32],
    terms: &impl Terms<'a, K, N>,
    write: Write,
) -> Option<()>
where
    K: Semiring + PartialEq,
    O: Operator<K>,
    Key: Copy + From<u32> + Into<u64>,
{
    let first = Key::from(terms.clone().next()?.key);
    for_strips!(out.len(), [16, 8], |W, start, fresh| {
        let (mut bests, mut keys) = (empty_strip::<K, O, W>(), [first; W]);
        let mut magnitudes = Magnitudes::new();
        for term in terms.clone() {
            let (key, strip) = (Key::from(term.key), Strip::<K, N, W>::of(term, start));
            magnitudes.note(&strip);
            for lane in 0..W {
                let best = O::combine(&bests[lane], &strip.cell(lane)?)?;
                keys[lane] = std::hint::select_unpredictable(best != bests[lane], key, keys[lane]);
                bests[lane] = best;
            }
        }
        let (bests, keys) = (finished(bests), finished(keys));
        magnitudes.fit::<O, N>().then_some(())?;
        let (out, witnesses) = (&mut out[start..fresh.end], &mut witnesses[start..]);
        store::<K, O, Key>(out, witnesses, &bests, &keys, write)?;
    });
    Some(())
}

#[inline(never)]
fn store<K: Semiring + PartialEq, O: Operator<K>, Key: Copy + Into<u64>>(
    out: &mut [K],
    witnesses: &mut [u32],
    bests: &[K],
    keys: &[Key],
    write: Write,
) -> Option<()> {
    for ((cell, witness), (best, &key)) in out.iter_mut().zip(witnesses).zip(bests.iter().zip(keys))
    {
        offer::<K, O>(cell, witness, best.clone(), key.into() as u32, write)?;
    }
    Some(())
}

#[cfg_attr(optimized, inline(always))]
fn offer<K: Semiring + PartialEq, O: Operator<K>>(
    cell: &mut K,
    witness: &mut u32,
    value: K,
    key: u32,
    write: Write,
) -> Option<()> {
    if write == Write::Replace || O::combine(cell, &value)? != *cell {
        (*cell, *witness) = (value, key);
    }
    Some(())
}

#[inline(never)]
pub(super) fn best_plainly<'a, K: Semiring + PartialEq, O: Operator<K>, const N: usize>(
    out: &mut [K],
    witnesses: &mut [u32],
    terms: &impl Terms<'a, K, N>,
    mut write: Write,
) -> Option<()> {
    for term in terms.clone() {
        for (column, (cell, witness)) in out.iter_mut().zip(&mut *witnesses).enumerate() {
            offer::<K, O>(cell, witness, term.cell(column)?, term.key, write)?;
        }
        write = Write::Combine;
    }
    if write == Write::Replace {
        out.fill(empty_sum::<K, O>());
    }
    Some(())
}
