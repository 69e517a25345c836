//! The nodes of a rewritten query that are not joins: sums of messages, and messages with their
//! keys in another order or numbering.

use crate::error::Fault;
use crate::platform::{Budget, Path, Reservation, Reusable, Scratch, step, took};
use crate::semiring::operator::{Operator, Sum};
use crate::semiring::{Count, Semiring, repeat};
use crate::sink::{Accumulator, Add, Builder, SortingAggregator};
use crate::storage::Ranks;
use std::marker::PhantomData;

/// The semiring of nodes that count exactly.
pub const COUNTS: PhantomData<Count> = PhantomData;

#[inline(always)]
pub fn message_rows<K: Semiring>(_: PhantomData<K>, budget: &Budget) -> Scratch<Builder<K>> {
    Scratch::take(budget)
}

#[inline(always)]
pub fn result_rows<K: Semiring>(_: PhantomData<K>, budget: &Budget) -> Builder<K> {
    Builder::owned(budget)
}

/// A message, the levels of its trie that are the sum's columns, and its coefficient.
pub struct Addend<'a, K>(pub &'a Builder<K>, pub &'a [usize], pub i64);

impl<K: Semiring> Addend<'_, K> {
    fn has_columns_in_order(&self) -> bool {
        self.1.iter().copied().eq(0..self.0.trie().levels.len())
    }
}

/// The only addend that has rows, if there is just one and its keys can stay as they are.
fn sole<'a, K: Semiring>(addends: &'a [Addend<'a, K>]) -> Option<&'a Addend<'a, K>> {
    let mut present = addends.iter().filter(|addend| !addend.0.values().is_empty());
    present.next().filter(|only| only.has_columns_in_order() && present.next().is_none())
}

/// Combines the addends, whose coefficients are positive, into `rows`.
pub fn add_messages<K: Semiring, O: Operator<K>>(
    _: PhantomData<O>,
    budget: &Budget,
    addends: &[Addend<'_, K>],
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    let scale = |value: &K, times: i64| repeat(value.clone(), times.unsigned_abs(), O::combine);
    match sole(addends) {
        Some(Addend(only, _, times)) => rows.copy_mapped(only, |value| scale(value, *times)),
        None => add::<K, O>(budget, addends, scale, rows),
    }
}

/// Adds and subtracts counts, divides them, and writes those that are not zero into `rows`.
pub fn add_counts<K: Semiring>(
    budget: &Budget,
    addends: &[Addend<'_, Count>],
    divisor: i64,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    let mut total = message_rows(COUNTS, budget);
    let (counts, times) = match sole(addends) {
        Some(Addend(only, _, times)) => (*only, *times),
        None => (exact_sum(budget, addends, &mut total).map(|()| &*total)?, 1),
    };
    let value = |count: &Count| {
        let count = count.times(&Count(times.into()))?.0;
        // Dividing 128 bits is a call.
        let quotient = match (divisor, i64::try_from(count)) {
            (1, _) => count,
            (_, Ok(narrow)) => (narrow / divisor).into(),
            _ => count / i128::from(divisor),
        };
        Count(quotient).ones()
    };
    if !counts.values().contains(&Count(0)) {
        return rows.copy_mapped(counts, value);
    }
    // A group whose terms cancel has no match, and so is absent.
    took(Path::CancelledGroup);
    rows.start(addends[0].1.len());
    counts.trie().try_for_each_row(&mut |key, row| match counts.values()[row] {
        Count(0) => Ok(()),
        count => rows.push(key, value(&count).ok_or(Fault::Overflow)?),
    })?;
    rows.seal()
}

fn exact_sum(
    budget: &Budget,
    addends: &[Addend<'_, Count>],
    rows: &mut Builder<Count>,
) -> Result<(), Fault> {
    add::<Count, Sum>(budget, addends, |count, times| count.times(&Count(times.into())), rows)
}

fn add<K: Semiring, O: Operator<K>>(
    budget: &Budget,
    addends: &[Addend<'_, K>],
    scale: impl Fn(&K, i64) -> Option<K>,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    let arity = addends[0].1.len();
    rows.start(arity);
    if addends.iter().all(|addend| arity == 1 && addend.has_columns_in_order()) {
        let mut vector = Scratch::<Accumulator<K, O>>::take(budget);
        for Addend(addend, _, times) in addends {
            let keys = addend.trie().root();
            let mut cells = vector.cells(keys.extent(), 1, false)?;
            step(keys.len());
            for (&key, value) in keys.keys.iter().zip(addend.values()) {
                cells.add(key, scale(value, *times).ok_or(Fault::Overflow)?, false)?;
            }
        }
        vector.drain(&[], rows, false)?;
    } else {
        let mut groups = Scratch::<SortingAggregator<K, Add<O>>>::take(budget);
        let key = &mut [0; crate::storage::MAX_LEVELS][..arity];
        groups.start(arity);
        for Addend(addend, levels, times) in addends {
            addend.trie().try_for_each_row(&mut |codes, row| {
                key.iter_mut().zip(*levels).for_each(|(code, &level)| *code = codes[level]);
                groups.add(key, 0, scale(&addend.values()[row], *times).ok_or(Fault::Overflow)?)
            })?;
        }
        groups.drain(rows)?;
    }
    rows.seal()
}

/// A message whose levels are these `levels` of another.
pub fn reordered<K: Semiring>(
    budget: &Budget,
    message: &Builder<K>,
    levels: &[usize],
) -> Result<Scratch<Builder<K>>, Fault> {
    let mut rows = Scratch::take(budget);
    add_messages(PhantomData::<Sum>, budget, &[Addend(message, levels, 1)], &mut rows)?;
    Ok(rows)
}

/// For each rank, the row of a vector that has it.
struct RowsByRank(Vec<u32>, Reservation);

impl Reusable for RowsByRank {
    fn new(reservation: Reservation) -> Self {
        Self(Vec::new(), reservation)
    }

    fn reset(&mut self) {
        self.0.clear();
    }
}

/// Writes `vector`, whose keys are of one `column` of a ranked relation, with ranks for keys.
pub fn renumber<K: Semiring>(
    budget: &Budget,
    ranks: Ranks<'_>,
    column: usize,
    vector: &Builder<K>,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    took(Path::RankedVector);
    step(ranks.count());
    let RowsByRank(found, reservation) = &mut *Scratch::<RowsByRank>::take(budget);
    reservation.lengthen(found, ranks.count(), u32::MAX)?;
    for (row, &code) in (0..).zip(vector.trie().keys(0)) {
        let rank = ranks.of_column(column).get(code as usize);
        rank.and_then(|&rank| found.get_mut(rank as usize)).into_iter().for_each(|it| *it = row);
    }
    rows.start(1);
    for (rank, &row) in (0..).zip(&*found) {
        if let Some(value) = vector.values().get(row as usize) {
            rows.push(&[rank], value.clone())?;
        }
    }
    rows.seal()
}
