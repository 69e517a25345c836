//! A relation's rows in another column order, or in other relations' codes, and their caches.

use crate::key::MAX_COLUMNS;
use crate::platform::{Path, took};
use crate::storage::Trie;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// How many recoded arrangements a relation keeps. The domains they were made for may be gone.
const RECODINGS_KEPT: usize = 8;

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
    pub trie: Arc<Trie>,
    pub values: Vec<V>,
    /// The stored row behind each row. A `Set` needs none.
    origins: Arc<[u32]>,
    /// The inverse of `origins`, built by the first update of a single annotation.
    destinations: Vec<u32>,
}

impl<V: Clone> Arrangement<V> {
    fn new(
        stored: &Arc<Trie>,
        values: &[V],
        order: &[u8],
        recodings: &[&dyn Recoding],
        build: Build,
    ) -> Self {
        let annotated = size_of::<V>() > 0;
        let (trie, origins) = arrange(stored, order, recodings, annotated, build);
        let values =
            if annotated { gather(values, &origins) } else { values[..trie.rows].to_vec() };
        Self { trie, values, origins: origins.into(), destinations: Vec::new() }
    }

    fn update(&mut self, stored: &[V], row: Option<usize>) {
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

fn gather<V: Clone>(values: &[V], rows: &[u32]) -> Vec<V> {
    rows.iter().map(|&row| values[row as usize].clone()).collect()
}

fn arrange(
    stored: &Arc<Trie>,
    order: &[u8],
    recodings: &[&dyn Recoding],
    traced: bool,
    build: Build,
) -> (Arc<Trie>, Vec<u32>) {
    let mut columns: Vec<_> = order.iter().map(|&column| stored.column(column.into())).collect();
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
    (if trie == **stored { stored.clone() } else { Arc::new(trie) }, origins)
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

/// The column order, four bits a column.
fn pack(order: &[u8]) -> u64 {
    order.iter().fold(0, |packed, &column| packed << 4 | u64::from(column))
}

type Recoded<V> = ((u64, [u64; MAX_COLUMNS]), Arc<Arrangement<V>>);

/// Everything built on demand for one state of a relation.
#[derive(Debug)]
pub struct Arrangements<V> {
    /// A list that only grows, so readers need no lock.
    reordered: OnceLock<Box<Reordered<V>>>,
    /// Oldest first.
    recoded: Mutex<Vec<Recoded<V>>>,
}

#[derive(Debug)]
struct Reordered<V> {
    order: u64,
    arrangement: Arrangement<V>,
    next: OnceLock<Box<Self>>,
}

impl<V> Default for Arrangements<V> {
    fn default() -> Self {
        Self { reordered: OnceLock::new(), recoded: Mutex::default() }
    }
}

impl<V: Clone> Arrangements<V> {
    #[inline]
    pub fn reordered(
        &self,
        stored: &Arc<Trie>,
        values: &[V],
        order: &[u8],
        build: Build,
    ) -> &Arrangement<V> {
        let (mut link, packed) = (&self.reordered, pack(order));
        loop {
            let entry = link.get().unwrap_or_else(|| {
                // Built outside the lock: a thread that waits for rayon may run another query here.
                let arrangement = Arrangement::new(stored, values, order, &[], build);
                link.get_or_init(|| {
                    Box::new(Reordered { order: packed, arrangement, next: OnceLock::new() })
                })
            });
            if entry.order == packed {
                return &entry.arrangement;
            }
            link = &entry.next;
        }
    }

    /// `recodings` are by column, not by level.
    pub fn recoded(
        &self,
        stored: &Arc<Trie>,
        values: &[V],
        order: &[u8],
        recodings: &[&dyn Recoding],
        build: Build,
    ) -> Arc<Arrangement<V>> {
        let spaces = std::array::from_fn(|column| recodings.get(column).map_or(0, |r| r.space()));
        let wanted = (pack(order), spaces);
        let lock = || self.recoded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, found)) = lock().iter().find(|(name, _)| *name == wanted) {
            return found.clone();
        }
        // Built outside the lock, since it runs the keys' `Ord`.
        let built = Arc::new(Arrangement::new(stored, values, order, recodings, build));
        let mut recoded = lock();
        if recoded.len() == RECODINGS_KEPT {
            recoded.remove(0);
        }
        recoded.push((wanted, built.clone()));
        built
    }

    /// Copies changed annotations, of one `row` or of all, into every arrangement.
    pub fn update(&mut self, stored: &[V], row: Option<usize>) {
        let mut link = &mut self.reordered;
        while let Some(entry) = link.get_mut() {
            entry.arrangement.update(stored, row);
            link = &mut entry.next;
        }
        for (_, arrangement) in self.recoded.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Arc::make_mut(arrangement).update(stored, row);
        }
    }
}
