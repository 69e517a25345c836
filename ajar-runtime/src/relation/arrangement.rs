//! A relation's rows in another column order, or in other relations' codes.

use super::coded::Stored;
use super::order::ColumnOrder;
use crate::platform::{Path, took};
use crate::storage::{SharedTrie, Trie};
use std::sync::Arc;

/// The way from one column's codes to those of the attribute that it is joined as.
pub trait Recoding {
    /// Names the attribute's codes, or is 0 if the column already has them.
    fn space(&self) -> u64;

    /// `None` for a key that the attribute lacks.
    fn recode(&self, code: u32) -> Option<u32>;
}

/// `Trie::build_distinct`, or its parallel form.
pub(crate) type Build = fn(Vec<Vec<u32>>, usize, bool) -> (Trie, Vec<u32>);

#[derive(Clone, Debug)]
pub struct Arrangement<V> {
    pub(crate) trie: SharedTrie,
    pub values: Vec<V>,
    /// The stored row behind each row. A `Set` needs none.
    origins: Vec<u32>,
    /// The inverse of `origins`, built by the first update of a single annotation.
    destinations: Vec<u32>,
}

/// A trie and its annotations, as a query holds them.
#[expect(missing_docs, reason = "for generated code")]
pub enum Arranged<'a, V> {
    Cached(&'a Trie, &'a [V]),
    Recoded(Arc<Arrangement<V>>),
}

#[expect(missing_docs, reason = "for generated code")]
impl<V> Arranged<'_, V> {
    #[cfg_attr(optimized, inline(always))]
    pub fn trie(&self) -> &Trie {
        match self {
            Self::Cached(trie, _) => trie,
            Self::Recoded(arrangement) => &arrangement.trie,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn values(&self) -> &[V] {
        match self {
            Self::Cached(_, values) => values,
            Self::Recoded(arrangement) => &arrangement.values,
        }
    }
}

impl<V: Clone> Arrangement<V> {
    /// `recodings` are by column, not by level.
    pub(super) fn new(
        Stored { coded, values }: Stored<'_, V>,
        order: &[u8],
        recodings: &[&dyn Recoding],
        build: Build,
    ) -> Self {
        let annotated = size_of::<V>() > 0;
        let (trie, mut origins) =
            arrange((&coded.trie, coded.order), order, recodings, annotated, build);
        origins.shrink_to_fit();
        let values =
            if annotated { gather(values, &origins) } else { values[..trie.rows].to_vec() };
        Self { trie, values, origins, destinations: Vec::new() }
    }

    #[inline]
    pub(super) fn borrowed(&self) -> Arranged<'_, V> {
        Arranged::Cached(&self.trie, &self.values)
    }

    /// Copies the changed annotations of one `row`, or of all.
    pub(super) fn update(&mut self, stored: &[V], row: Option<usize>) {
        if size_of::<V>() == 0 {
            return;
        }
        let Some(row) = row else {
            self.values = gather(stored, &self.origins);
            return;
        };
        if self.destinations.is_empty() {
            self.destinations = vec![u32::MAX; stored.len()];
            for (destination, &origin) in (0..).zip(self.origins.iter()) {
                self.destinations[origin as usize] = destination;
            }
        }
        if let Some(value) = self.values.get_mut(self.destinations[row] as usize) {
            value.clone_from(&stored[row]);
        }
    }
}

pub(super) fn gather<V: Clone>(values: &[V], rows: &[u32]) -> Vec<V> {
    rows.iter().map(|&row| values[row as usize].clone()).collect()
}

fn arrange(
    (stored, held): (&SharedTrie, ColumnOrder),
    order: &[u8],
    recodings: &[&dyn Recoding],
    traced: bool,
    build: Build,
) -> (SharedTrie, Vec<u32>) {
    if let ([level], [recoding]) = (&stored.levels[..], recodings) {
        return recode_vector(&level.keys, *recoding, traced);
    }
    let level = |column: u8| (0..).take_while(|&level| held.column(level) != column.into()).count();
    let mut columns: Vec<_> = order.iter().map(|&column| stored.column(level(column))).collect();
    let mut kept: Vec<u32> = (0..stored.rows as u32).collect();
    for (codes, &column) in columns.iter_mut().zip(order) {
        if let Some(recoding) = recodings.get(usize::from(column)).filter(|r| r.space() != 0) {
            recode(codes, *recoding);
            kept.retain(|&row| codes[row as usize] != LOST);
        }
    }
    if kept.len() < stored.rows {
        columns = columns.iter().map(|codes| gather(codes, &kept)).collect();
    }
    let (trie, order) = build(columns, kept.len(), traced);
    let origins = gather(&kept, &order);
    // A symmetric relation is its own transpose. Sharing the trie also lets equal bags share work.
    (if trie == **stored { stored.clone() } else { Arc::new(trie).into() }, origins)
}

/// Codes ascend with keys in any domain, so one column stays in order.
fn recode_vector(codes: &[u32], recoding: &dyn Recoding, traced: bool) -> (SharedTrie, Vec<u32>) {
    took(Path::Recoding);
    let mut keys = Vec::with_capacity(codes.len());
    let mut origins = Vec::with_capacity(if traced { codes.len() } else { 0 });
    for (row, &code) in (0..).zip(codes) {
        // Only a lawless `Ord` gives a code out of order.
        if let Some(code) = recoding.recode(code).filter(|code| keys.last() < Some(code)) {
            keys.push(code);
            origins.extend(traced.then_some(row));
        }
    }
    (Arc::new(Trie::of_ascending(keys)).into(), origins)
}

const LOST: u32 = u32::MAX;

fn recode(codes: &mut [u32], recoding: &dyn Recoding) {
    took(Path::Recoding);
    let extent = codes.iter().max().map_or(0, |&most| most as usize + 1);
    let mut known = vec![None; if extent <= codes.len() { extent } else { 0 }];
    for code in codes {
        let look_up = || recoding.recode(*code).unwrap_or(LOST);
        *code = match known.get_mut(*code as usize) {
            Some(known) => *known.get_or_insert_with(look_up),
            None => look_up(),
        };
    }
}
