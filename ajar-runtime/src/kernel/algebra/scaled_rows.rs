//! Adds up scaled rows of complete levels, or takes their dot products: a sparse matrix or tensor
//! times dense ones.
//!
//! The loops around the innermost only note which rows they reach, and with which scale. One vector
//! loop then goes over that list, with its totals in registers. The innermost attribute never gets a
//! loop of its own, and loops that would end after a turn or two are not mispredicted again.

use crate::error::Fault;
use crate::kernel::dense::{Term, Write, best_rows, dot_each, sum_rows};
use crate::platform::{Budget, Path, Reservation, Reusable, Scratch, prefetch, step, took};
use crate::semiring::operator::Operator;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::{Accumulator, Builder};
use crate::storage::{Row, Trie, same_keys};

/// So many bytes at the start of a noted row begin to load. The hardware follows a longer one.
const BYTES_AHEAD: usize = 256;
const CACHE_LINE: usize = 64;

/// Annotations of up to this size stay in the cache, and need no loading ahead.
const CACHED_BYTES: usize = 1 << 20;

/// The annotations of a relation that has some.
#[inline(always)]
pub fn annotations<K, V: Annotation<K>>(values: &[V]) -> &[K] {
    V::get_all(values)
}

/// One term: `scale` times one row of each of `N` tries.
struct Pick<K, const N: usize> {
    scale: K,
    starts: [u32; N],
    key: u32,
}

struct Picks<K, const N: usize> {
    list: Vec<Pick<K, N>>,
    totals: Vec<K>,
    keys: Vec<u32>,
    reservation: Reservation,
}

impl<K: Semiring, const N: usize> Reusable for Picks<K, N> {
    fn new(reservation: Reservation) -> Self {
        Self { list: Vec::new(), totals: Vec::new(), keys: Vec::new(), reservation }
    }

    fn reset(&mut self) {
        self.list.clear();
    }
}

pub struct ScaledRows<'a, K: Semiring, const N: usize> {
    keys: &'a [u32],
    cells: [&'a [K]; N],
    picks: Scratch<Picks<K, N>>,
}

impl<'a, K: Semiring, const N: usize> ScaledRows<'a, K, N> {
    /// `None` unless all tries, also those that only filter, have complete levels with the same keys.
    /// A query with a cap on its memory does without the list.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(budget: &Budget, tries: &[&'a Trie], cells: [&'a [K]; N]) -> Option<Self> {
        let keys = tries[0].complete_keys().filter(|_| !budget.is_capped())?;
        let agrees = |trie: &&Trie| trie.complete_keys().is_some_and(|own| same_keys(own, keys));
        tries[1..].iter().all(agrees).then(|| {
            took(Path::ScaledRows);
            Self { keys, cells, picks: Scratch::take(budget) }
        })
    }

    /// `key` is that of the loop which reached the term.
    #[cfg_attr(optimized, inline(always))]
    pub fn note(&mut self, key: u32, scale: Product<K>, rows: [Row<'_>; N]) -> Result<(), Fault> {
        let (Picks { list, reservation, .. }, mut starts) = (&mut *self.picks, [0; N]);
        for place in 0..N {
            starts[place] = rows[place].first as u32;
            if size_of_val(self.cells[place]) > CACHED_BYTES
                && list.last().is_none_or(|last| last.starts[place] != starts[place])
            {
                let bytes = (self.keys.len() * size_of::<K>()).min(BYTES_AHEAD);
                // A row seldom starts with a cache line, so its end is in one more.
                for ahead in 0..=BYTES_AHEAD / CACHE_LINE {
                    let offset = (ahead * CACHE_LINE).min(bytes - 1) / size_of::<K>().max(1);
                    prefetch(self.cells[place], rows[place].first + offset);
                }
            }
        }
        reservation.push(list, Pick { scale: scale.value(), starts, key })
    }

    /// Moves the sum of the terms, if there are any, into `rows` below `prefix`.
    #[inline(never)]
    pub fn sum_into_rows<O: Operator<K>>(
        &mut self,
        prefix: &[u32],
        rows: &mut Builder<K>,
    ) -> Result<(), Fault> {
        if let Some(terms) = Listed::of(&self.picks.list, self.keys, self.cells) {
            sum_rows::<K, O, N>(rows.extend_run(prefix, self.keys)?, terms, Write::Replace)?;
        }
        self.picks.reset();
        Ok(())
    }

    /// The same into the cleared cells of an accumulator.
    #[inline(never)]
    pub fn sum_into_cells<O: Operator<K>>(
        &mut self,
        cells: &mut Accumulator<K, O>,
    ) -> Result<(), Fault> {
        let Picks { list, totals, reservation, .. } = &mut *self.picks;
        if let Some(terms) = Listed::of(list, self.keys, self.cells) {
            reservation.lengthen(totals, self.keys.len(), K::zero())?;
            sum_rows::<K, O, N>(&mut totals[..self.keys.len()], terms, Write::Replace)?;
            cells.fill(self.keys, totals)?;
        }
        list.clear();
        Ok(())
    }

    /// Moves the sum of each term's cells into `rows`, below `prefix` and the term's key.
    #[inline(never)]
    pub fn dots_into_rows<O: Operator<K>>(
        &mut self,
        prefix: &[u32],
        rows: &mut Builder<K>,
    ) -> Result<(), Fault> {
        let Picks { list, keys, reservation, .. } = &mut *self.picks;
        if let Some(terms) = Listed::of(list, self.keys, self.cells) {
            took(Path::DotRows);
            keys.clear();
            reservation.reserve(keys, list.len())?;
            keys.extend(list.iter().map(|pick| pick.key));
            dot_each::<K, O, N>(rows.extend_run(prefix, keys)?, terms, Write::Replace)?;
        }
        list.clear();
        Ok(())
    }

    /// As `sum_into_rows`, for `argmax` and `argmin`.
    #[inline(never)]
    pub fn best_into_rows<O: Operator<K>>(
        &mut self,
        prefix: &[u32],
        rows: &mut Builder<K>,
    ) -> Result<(), Fault>
    where
        K: PartialEq,
    {
        if let Some(terms) = Listed::of(&self.picks.list, self.keys, self.cells) {
            took(Path::BestRows);
            let (values, witnesses) = rows.extend_witnessed_run(prefix, self.keys)?;
            best_rows::<K, O, N>(values, witnesses, terms, Write::Replace)?;
        }
        self.picks.reset();
        Ok(())
    }
}

#[derive(Clone)]
struct Listed<'a, K, const N: usize> {
    picks: &'a [Pick<K, N>],
    cells: [&'a [K]; N],
    width: usize,
}

impl<'a, K, const N: usize> Listed<'a, K, N> {
    #[inline(always)]
    fn of(picks: &'a [Pick<K, N>], keys: &[u32], cells: [&'a [K]; N]) -> Option<Self> {
        step(picks.len() * keys.len());
        (!picks.is_empty()).then_some(Self { picks, cells, width: keys.len() })
    }
}

impl<'a, K: Semiring, const N: usize> Iterator for Listed<'a, K, N> {
    type Item = Term<'a, K, N>;

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        let (Pick { scale, starts, key }, mut rows) = (self.picks.split_off_first()?, self.cells);
        for place in 0..N {
            let start = starts[place] as usize;
            rows[place] = &rows[place][start..start + self.width];
        }
        Some(Term { key: *key, scale: scale.clone(), rows })
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.picks.len(), Some(self.picks.len()))
    }
}
