//! Semi-naive iteration: each round passes on only what changed the totals in the round before.
//!
//! The totals keep the codes of the first round's result. Later rounds nearly always have the same
//! ones, so no key is decoded until the end.

use super::{PATHS, overflow};
use crate::error::{Error, ErrorKind, locate};
use crate::key::{Codes, MAX_COLUMNS, Tuple};
use crate::platform::{Budget, step};
use crate::query::bind::{Head, Input, Source, finish};
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::sink::Builder;
use crate::storage::Walk;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

/// The solution of `x = seed + step(x)`, where `step` is linear: a query with one atom over its
/// argument and no aggregation but `sum`. It is called only with the rows that last changed.
///
/// # Errors
/// Those of `step`, an overflow, and [`ErrorKind::Diverged`] if rows still change after `rounds`.
pub fn fixpoint<T: Tuple, K: Semiring + PartialEq>(
    seed: &Relation<T, K>,
    rounds: usize,
    mut step: impl FnMut(&Relation<T, K>) -> Result<Relation<T, K>, Error>,
) -> Result<Relation<T, K>, Error> {
    if seed.is_empty() {
        return Ok(Relation::new());
    }
    let mut state: Option<(Totals<T, K>, Relation<T, K>)> = None;
    for _ in 0..rounds {
        let paths = step(state.as_ref().map_or(seed, |(_, changed)| changed))?;
        let mut totals = match state {
            Some((totals, _)) => totals,
            None => Totals::new(seed, paths.snapshot().domains.clone())?,
        };
        let changed = totals.add_rows(&paths)?;
        if changed.is_empty() {
            return totals.into_relation();
        }
        state = Some((totals, changed));
    }
    Err(Error::new(ErrorKind::Diverged, format_args!("no fixed point after {rounds} rounds")))
}

/// The columns of a relation, as those of a result.
struct SameColumns<T: Tuple>(T::Domains);

impl<T: Tuple> Head for SameColumns<T> {
    type Row = T;

    fn domains(self) -> T::Domains {
        self.0
    }
}

/// Codes are compact and not chosen by an adversary, so one multiplication spreads them well enough.
#[derive(Default)]
struct CodeHasher(u64);

impl Hasher for CodeHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}

struct Totals<T: Tuple, K> {
    domains: T::Domains,
    /// For each column, a number for each prefix of a row: from the shorter prefix's number and the
    /// next code. A whole row's number is its place in `values`.
    prefixes: Vec<HashMap<u64, u32, BuildHasherDefault<CodeHasher>>>,
    /// One row after another.
    codes: Vec<u32>,
    values: Vec<K>,
    /// The rows with a key that `domains` lack.
    others: BTreeMap<T, K>,
}

impl<T: Tuple, K: Semiring + PartialEq> Totals<T, K> {
    fn new(seed: &Relation<T, K>, domains: T::Domains) -> Result<Self, Error> {
        let (codes, values, others) = Default::default();
        let prefixes = vec![HashMap::default(); T::ARITY];
        let mut totals = Self { domains, prefixes, codes, values, others };
        totals.add_rows(seed)?;
        Ok(totals)
    }

    /// Adds `rows`, and gives those of them that changed a total.
    fn add_rows(&mut self, rows: &Relation<T, K>) -> Result<Relation<T, K>, Error> {
        let (snapshot, order) =
            (rows.snapshot(), std::array::from_fn::<_, MAX_COLUMNS, _>(|at| at as u8));
        let stored = Input::new(snapshot.coded.stored(), &[]).arrange(&order[..T::ARITY]);
        let has_same_codes = T::agree(&snapshot.domains, &self.domains);
        let mut changed = Builder::owned(&Budget::UNLIMITED);
        changed.start(T::ARITY);
        step(rows.len());
        for (row, codes) in Walk::new(stored.trie()) {
            let value = &stored.values()[row];
            let changes = match has_same_codes {
                true => self.add_coded(&codes, value),
                false => self.add_key(T::decode(&snapshot.domains, &codes), value),
            };
            if changes.ok_or_else(overflow)? {
                locate(changed.push(&codes[..T::ARITY], value.clone()), PATHS)?;
            }
        }
        locate(changed.seal_result(), PATHS)?;
        Ok(finish(SameColumns(snapshot.domains.clone()), &mut changed))
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_coded(&mut self, codes: &Codes, value: &K) -> Option<bool> {
        let mut number = 0;
        for (prefixes, &code) in self.prefixes.iter_mut().zip(&codes[..T::ARITY]) {
            let next = prefixes.len() as u32;
            number = *prefixes.entry(u64::from(number) << 32 | u64::from(code)).or_insert(next);
        }
        if let Some(total) = self.values.get_mut(number as usize) {
            return absorb(total, value);
        }
        self.codes.extend_from_slice(&codes[..T::ARITY]);
        self.values.push(value.clone());
        Some(true)
    }

    #[inline(never)]
    fn add_key(&mut self, key: T, value: &K) -> Option<bool> {
        if let Some(codes) = key.codes(&self.domains) {
            return self.add_coded(&codes, value);
        }
        match self.others.get_mut(&key) {
            Some(total) => absorb(total, value),
            None => Some(self.others.insert(key, value.clone()).is_none()),
        }
    }

    fn into_relation(self) -> Result<Relation<T, K>, Error> {
        let key = |row: usize| {
            let mut codes = Codes::default();
            codes[..T::ARITY].copy_from_slice(&self.codes[row * T::ARITY..][..T::ARITY]);
            T::decode(&self.domains, &codes)
        };
        let coded = self.values.into_iter().enumerate().map(|(row, total)| (key(row), total));
        Relation::from_distinct(coded.chain(self.others))
    }
}

/// Adds `next` to `total`. Gives whether that changed it, or `None` on overflow.
#[inline(always)]
fn absorb<K: Semiring + PartialEq>(total: &mut K, next: &K) -> Option<bool> {
    let sum = total.plus(next)?;
    Some(std::mem::replace(total, sum) != *total)
}
