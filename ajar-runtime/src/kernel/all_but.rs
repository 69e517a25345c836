//! The total of a row within bounds and without some keys, in less time than it takes to walk it.
//!
//! "All but one" is a prefix and a suffix, and a stretch between two cuts comes from a tree of
//! partial totals. Nothing is subtracted, so it serves any operator, and floats do not cancel.

use crate::error::Fault;
use crate::platform::{Path, Reservation, Reusable, step, took};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::Total;
use crate::storage::Row;
use std::ops::Range;

/// A shorter row is walked.
const LEAST_KEYS: usize = 24;

/// In place of where a row's totals start: it has not been met, or only once.
const UNSEEN: u32 = u32::MAX;
const SEEN_ONCE: u32 = u32::MAX - 1;

/// A fault counts only once a total is used, since the key that caused it may always be left out.
type Partial<K> = Result<Option<K>, Fault>;

#[cfg_attr(optimized, inline(always))]
fn combine<K: Semiring, O: Operator<K>>(left: &Partial<K>, right: &Partial<K>) -> Partial<K> {
    match (left, right) {
        (Ok(Some(left)), Ok(Some(right))) => {
            O::combine(left, right).map(Some).ok_or(Fault::Overflow)
        }
        (Ok(None), other) | (other, Ok(None)) => other.clone(),
        (Err(fault), _) | (_, Err(fault)) => Err(*fault),
    }
}

/// The partial totals of the rows of one level that have been met more than once.
pub struct RangeFolds<K, O> {
    /// By the position of a row's first key, where its totals start.
    starts: Vec<u32>,
    met: Vec<u32>,
    /// For a row of n keys: a tree in 2n places, with the terms last, then n prefixes and n suffixes.
    totals: Vec<Partial<K>>,
    /// Where the last key that was left out stood. Outer loops mostly ask for the next one.
    hint: usize,
    reservation: Reservation,
    operator: std::marker::PhantomData<fn() -> O>,
}

impl<K: Semiring, O: Operator<K>> Reusable for RangeFolds<K, O> {
    fn new(reservation: Reservation) -> Self {
        let (starts, met, totals, hint, operator) = Default::default();
        Self { starts, met, totals, hint, reservation, operator }
    }

    fn reset(&mut self) {
        self.met.drain(..).for_each(|first| self.starts[first as usize] = UNSEEN);
        self.totals.clear();
    }
}

/// The number of `row`'s keys outside the ranges of `left_out`, which hold one code at most.
#[cfg_attr(optimized, inline(always))]
pub fn count_all_but<const N: usize>(row: Row<'_>, left_out: [Range<u32>; N]) -> u64 {
    step(N);
    let mut count = row.len() as u64;
    for (place, codes) in left_out.iter().enumerate() {
        let is_new = !codes.is_empty() && !left_out[..place].contains(codes);
        count -= u64::from(is_new && row.find(codes.start).is_some());
    }
    count
}

impl<K: Semiring, O: Operator<K>> RangeFolds<K, O> {
    /// A query with a cap on its memory walks its rows, which takes none.
    #[inline(always)]
    pub fn suits(&self, within: Row<'_>) -> bool {
        within.len() >= LEAST_KEYS && !self.reservation.budget().is_capped()
    }

    /// The total of `term` over the keys `within` a `row`, but for those `left_out`. `term` gets a
    /// position and its key, and must give the same for them in every call.
    #[inline(never)]
    pub fn total<const N: usize>(
        &mut self,
        row: Row<'_>,
        within: Row<'_>,
        left_out: [Range<u32>; N],
        term: impl Fn(usize, u32) -> Partial<K>,
    ) -> Result<Total<K, O>, Fault> {
        let end = within.first + within.len();
        let mut cuts = left_out.map(|codes| self.position(within, codes).unwrap_or(end));
        cuts.sort_unstable();
        let start = self.totals_of(row, &term)?;
        let (mut total, mut from) = (Ok(None), within.first);
        for cut in cuts.into_iter().chain([end]) {
            if from < cut {
                let stretch = from - row.first..cut - row.first;
                let part = match start {
                    Some(start) => {
                        stretch_total::<K, O>(&self.totals[start..][..4 * row.len()], stretch)
                    }
                    None => {
                        step(stretch.len());
                        let mut terms = stretch.map(|at| term(row.first + at, row.keys[at]));
                        terms.try_fold(None, |total, next| combine::<K, O>(&Ok(total), &next))
                    }
                };
                total = combine::<K, O>(&total, &part);
            }
            from = cut + 1;
        }
        Ok(total?.map_or_else(Total::empty, Total::of))
    }

    #[cfg_attr(optimized, inline(always))]
    fn position(&mut self, row: Row<'_>, codes: Range<u32>) -> Option<usize> {
        let next = self.hint + 1;
        let is_next = row.keys.get(next.wrapping_sub(row.first)) == Some(&codes.start);
        let found = if is_next { Some(next) } else { row.find(codes.start) };
        self.hint = found.unwrap_or(self.hint);
        found.filter(|_| !codes.is_empty())
    }

    /// Where the totals of `row` start. It gets them when it is met for the second time.
    #[cfg_attr(optimized, inline(always))]
    fn totals_of(
        &mut self,
        row: Row<'_>,
        term: &impl Fn(usize, u32) -> Partial<K>,
    ) -> Result<Option<usize>, Fault> {
        self.reservation.lengthen(&mut self.starts, row.first + 1, UNSEEN)?;
        match self.starts[row.first] {
            UNSEEN => {
                self.reservation.push(&mut self.met, row.first as u32)?;
                self.starts[row.first] = SEEN_ONCE;
                Ok(None)
            }
            SEEN_ONCE => self.add_totals(row, term).map(Some),
            start => Ok(Some(4 * start as usize)),
        }
    }

    #[inline(never)]
    fn add_totals(
        &mut self,
        row: Row<'_>,
        term: &impl Fn(usize, u32) -> Partial<K>,
    ) -> Result<usize, Fault> {
        took(Path::RangeFolds);
        let (start, length) = (self.totals.len(), row.len());
        step(length);
        self.reservation.lengthen(&mut self.totals, start + 4 * length, Ok(None))?;
        let (tree, ends) = self.totals[start..].split_at_mut(2 * length);
        let (prefixes, suffixes) = ends.split_at_mut(length);
        for (at, (leaf, &key)) in tree[length..].iter_mut().zip(row.keys).enumerate() {
            *leaf = term(row.first + at, key);
        }
        let (mut before, mut after) = (Ok(None), Ok(None));
        for (first, last) in (0..length).zip((0..length).rev()) {
            before = combine::<K, O>(&before, &tree[length + first]);
            after = combine::<K, O>(&tree[length + last], &after);
            (prefixes[first], suffixes[last]) = (before.clone(), after.clone());
        }
        for node in (1..length).rev() {
            tree[node] = combine::<K, O>(&tree[2 * node], &tree[2 * node + 1]);
        }
        self.starts[row.first] = (start / 4) as u32;
        Ok(start)
    }
}

#[cfg_attr(optimized, inline(always))]
fn stretch_total<K: Semiring, O: Operator<K>>(
    totals: &[Partial<K>],
    stretch: Range<usize>,
) -> Partial<K> {
    let length = totals.len() / 4;
    step(1);
    if stretch.start == 0 {
        return totals[2 * length + stretch.end - 1].clone();
    }
    if stretch.end == length {
        return totals[3 * length + stretch.start].clone();
    }
    let (mut low, mut high, mut total) = (length + stretch.start, length + stretch.end, Ok(None));
    while low < high {
        if low % 2 == 1 {
            total = combine::<K, O>(&total, &totals[low]);
        }
        if high % 2 == 1 {
            total = combine::<K, O>(&total, &totals[high - 1]);
        }
        (low, high) = (low.div_ceil(2), high / 2);
    }
    total
}
