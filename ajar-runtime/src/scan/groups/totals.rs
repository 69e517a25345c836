//! Finished groups as columns, on their way to a relation.

use super::GroupKey;
use crate::error::Fault;
use crate::platform::{Budget, prefer_huge_pages};
use crate::relation::Relation;
use crate::relation::snapshot::{Coded, Snapshot};
use crate::scan::buffer::Buffer;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::storage::Trie;
use std::sync::Arc;

/// Rows whose numbers all differ.
pub(in crate::scan) struct Totals<K: 'static> {
    pub columns: Vec<Buffer<i64>>,
    pub values: Buffer<K>,
    /// Whether the rows are known to ascend by their numbers.
    pub is_sorted: bool,
}

impl<K: Semiring> Totals<K> {
    pub fn new(columns: usize, budget: &Budget) -> Self {
        Self {
            columns: empty_columns(columns, budget),
            values: Buffer::new(budget),
            is_sorted: true,
        }
    }
}

fn empty_columns(count: usize, budget: &Budget) -> Vec<Buffer<i64>> {
    (0..count).map(|_| Buffer::new(budget)).collect()
}

/// The relation of all rows of `parts`.
pub(in crate::scan) fn into_relation<T: GroupKey, K: Semiring, O: Operator<K>>(
    parts: &[Totals<K>],
    lists: &T::Lists,
) -> Result<Relation<T, K>, Fault> {
    let (domains, codes) = T::encode_numbers(lists, &pieces(parts, T::ARITY));
    Ok(Relation(Snapshot { domains, coded: sorted::<K, O>(parts, codes)? }.into()))
}

#[inline(never)]
fn pieces<K>(parts: &[Totals<K>], columns: usize) -> Vec<Vec<&[i64]>> {
    let mut pieces = vec![Vec::new(); columns];
    for part in parts {
        pieces.iter_mut().zip(&part.columns).for_each(|(all, own)| all.push(&own[..]));
    }
    pieces
}

/// Keys that a wrong `Ord` has kept apart so far are merged here.
#[inline(never)]
fn sorted<K: Semiring, O: Operator<K>>(
    parts: &[Totals<K>],
    codes: Vec<Vec<u32>>,
) -> Result<Coded<K>, Fault> {
    let rows = parts.iter().map(|part| part.values.len()).sum();
    u32::try_from(rows).map_err(|_| Fault::TooManyRows)?;
    let mut values = Vec::with_capacity(rows);
    prefer_huge_pages(&mut values);
    parts.iter().for_each(|part| values.extend_from_slice(&part.values));
    let (trie, order, repeats) = build(codes, rows);
    if order.is_empty() {
        return Ok(Coded::new(trie, values));
    }
    let mut sorted: Vec<K> = Vec::with_capacity(trie.rows);
    for (place, &row) in order.iter().enumerate() {
        let value = &values[row as usize];
        match sorted.last_mut().filter(|_| repeats.get(place) == Some(&true)) {
            Some(last) => *last = O::combine(last, value).ok_or(Fault::Overflow)?,
            None => sorted.push(value.clone()),
        }
    }
    Ok(Coded::new(trie, sorted))
}

/// The trie with the fields of its `Origins`, which are empty for a vector that was in order.
fn build(mut codes: Vec<Vec<u32>>, rows: usize) -> (Arc<Trie>, Vec<u32>, Vec<bool>) {
    if let [only] = &mut codes[..]
        && only.windows(2).fold(true, |ascends, pair| ascends & (pair[0] < pair[1]))
    {
        return (Arc::new(Trie::of_ascending(std::mem::take(only))), Vec::new(), Vec::new());
    }
    let (trie, origins) = Trie::build_with_origins(codes, rows, true);
    (Arc::new(trie), origins.order, origins.repeats)
}
