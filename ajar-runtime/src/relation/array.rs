//! Relations that are plain arrays: each column has the integers from 0 up, in all combinations.

use super::Relation;
use super::snapshot::{Coded, Snapshot, Stored};
use super::store::Store;
use crate::key::Tuple;
use crate::storage::SharedTrie;

impl<T: Tuple, K> Relation<T, K> {
    /// The array of this `shape` with these `cells`, of which there are fewer than 2³².
    #[inline(always)]
    pub(crate) fn of_cells<const N: usize>(shape: [usize; N], cells: Vec<K>) -> Self {
        let coded = Coded::new(SharedTrie::grid(&shape), cells);
        Self(Store::of_array(Snapshot { domains: T::direct(&shape), coded }))
    }

    /// The shape and the rows, if it is such an array and not empty. Keys are distinct and lie below
    /// their columns' extents, so it takes only their number to tell.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn as_array<const N: usize>(&self) -> Option<([usize; N], Stored<'_, K>)> {
        let Snapshot { domains, coded } = self.0.unedited()?;
        let (extents, mut shape, mut cells) = (T::extents(domains), [0; N], 1_usize);
        for axis in 0..N {
            let (extent, true) = extents[axis] else { return None };
            shape[axis] = extent as usize;
            cells = cells.checked_mul(shape[axis])?;
        }
        if cells != coded.values.len() || cells == 0 {
            return None;
        }
        let mut levels = coded.trie.levels.iter().zip(shape);
        debug_assert!(
            levels.all(|(level, length)| level.keys.last() == Some(&(length as u32 - 1)))
        );
        Some((shape, coded.stored()))
    }

    /// The cells of a relation that `as_array` accepts.
    #[inline(always)]
    pub(crate) fn cells_mut(&mut self) -> &mut [K] {
        self.0.values_mut()
    }
}
