//! A query's positive atoms, for the passes that look at keys before the loops run.

use crate::key::{Codes, MAX_COLUMNS};
use crate::platform::sort_few;
use crate::query::bind::KeySource;
use crate::storage::{DegreeHistogram, Trie};

#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Attribute(usize),
    Constant(u32),
}

/// An atom's relation, and what stands in each column.
pub struct AtomKeys<'a>(pub &'a dyn KeySource, pub &'a [Slot]);

impl AtomKeys<'_> {
    pub(super) fn attributes(&self) -> impl Iterator<Item = usize> {
        self.1.iter().filter_map(|slot| match slot {
            Slot::Attribute(attribute) => Some(*attribute),
            Slot::Constant(_) => None,
        })
    }

    /// The codes of its constants in the first places, and how many there are.
    pub(super) fn constants(&self) -> (Codes, usize) {
        let (mut codes, mut count) = (Codes::default(), 0);
        for slot in self.1 {
            if let Slot::Constant(code) = slot {
                codes[count] = *code;
                count += 1;
            }
        }
        (codes, count)
    }

    pub(super) fn column(&self, attribute: usize) -> Option<usize> {
        self.1.iter().position(|slot| *slot == Slot::Attribute(attribute))
    }

    /// Visits the trie whose levels are the columns in ascending `rank`.
    pub(super) fn with_trie<R: Ord>(
        &self,
        rank: impl Fn(usize) -> R,
        visit: &mut dyn FnMut(&Trie),
    ) {
        let mut order: [u8; MAX_COLUMNS] = std::array::from_fn(|column| column as u8);
        let order = &mut order[..self.1.len()];
        sort_few(order, |&column| (rank(column.into()), column));
        self.0.with_trie(order, visit);
    }

    /// A figure from the statistics of one column.
    pub(super) fn measure(&self, column: usize, figure: impl Fn(&DegreeHistogram) -> f64) -> f64 {
        let mut value = 0.0;
        self.with_trie(|_| (), &mut |trie| value = figure(trie.degrees(column)));
        value
    }
}
