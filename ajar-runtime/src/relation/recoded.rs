//! The arrangements that a relation keeps in the codes of other relations.
//!
//! The relation that one was made for may be gone. So only the first arrangement, and those that are
//! used again and again, stay for good, and are read without a lock. Others are kept while they are
//! among the most recent.

use super::arrangement::{Arranged, Arrangement};
use super::cache::Cache;
use super::order::ColumnOrder;
use crate::key::MAX_COLUMNS;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

const MOST_RECENT: usize = 8;
const MOST_LASTING: usize = 7;
const USES_TO_LAST: usize = 32;

/// The order of the columns, and the space of each column's codes.
pub(super) type Name = (ColumnOrder, [u64; MAX_COLUMNS]);

#[derive(Debug)]
struct Recent<V> {
    name: Name,
    uses: usize,
    /// Built outside the list's lock, since that runs the keys' `Ord`.
    arrangement: Arc<OnceLock<Arc<Arrangement<V>>>>,
}

#[derive(Debug)]
pub(super) struct Recoded<V> {
    first: OnceLock<(Name, OnceLock<Arrangement<V>>)>,
    lasting: Cache<Name, Arc<Arrangement<V>>>,
    /// Oldest first.
    recent: Mutex<Vec<Recent<V>>>,
}

impl<V> Default for Recoded<V> {
    fn default() -> Self {
        Self { first: OnceLock::new(), lasting: Cache::default(), recent: Mutex::default() }
    }
}

impl<V: Clone> Recoded<V> {
    pub fn get_or_build(
        &self,
        name: Name,
        build: impl FnOnce() -> Arrangement<V>,
    ) -> Arranged<'_, V> {
        let (first, arrangement) = self.first.get_or_init(|| (name, OnceLock::new()));
        if *first == name {
            return arrangement.get_or_init(build).borrowed();
        }
        if let Some(found) = self.lasting.get(&name) {
            return found.borrowed();
        }
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        // Another thread may have moved it while this one waited for the lock.
        if let Some(found) = self.lasting.get(&name) {
            return found.borrowed();
        }
        let place = recent.iter().position(|entry| entry.name == name).unwrap_or_else(|| {
            recent.push(Recent { name, uses: 0, arrangement: Arc::default() });
            recent.len() - 1
        });
        recent[place].uses += 1;
        let cell = recent[place].arrangement.clone();
        if let Some(built) = cell.get()
            && recent[place].uses >= USES_TO_LAST
            && self.lasting.len() < MOST_LASTING
        {
            recent.remove(place);
            return self.lasting.get_or_build(name, || built.clone()).borrowed();
        }
        let _evicted = (recent.len() > MOST_RECENT).then(|| recent.remove(0));
        drop(recent);
        Arranged::Recoded(cell.get_or_init(|| Arc::new(build())).clone())
    }

    pub fn for_each(&mut self, mut change: impl FnMut(&mut Arrangement<V>)) {
        self.first.get_mut().and_then(|(_, first)| first.get_mut()).map(&mut change);
        let mut change = |shared: &mut Arc<_>| change(Arc::make_mut(shared));
        self.lasting.for_each(&mut change);
        for entry in self.recent.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Arc::make_mut(&mut entry.arrangement).get_mut().map(&mut change);
        }
    }
}
