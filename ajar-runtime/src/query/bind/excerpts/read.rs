//! Reads one atom: copies its rows, passes its keys on, and keeps the copy as its excerpt.

use super::{Access, Atom, Buffers, Keys, Pass, Reading, Selector};
use crate::key::{MAX_COLUMNS, direct_limit};
use crate::relation::version::Spliced;
use crate::storage::sort_distinct;
use std::sync::Arc;

impl Pass<'_> {
    /// Fills the atom's trie, unless that takes more than `limit` steps.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn copy(&mut self, atom: usize, access: Access, limit: usize) -> bool {
        let Reading(relation, columns, _) = self.readings[atom];
        let (order, is_needy) = (&access.order[..columns.len()], self.needy >> atom & 1 == 1);
        let Buffers { keys, atoms, translated, bits } = &mut *self.buffers;
        let mut wanted: [&[u32]; MAX_COLUMNS] = [&[]; MAX_COLUMNS];
        let wanted = &mut wanted[..access.limited.into()];
        for ((wanted, &column), translated) in wanted.iter_mut().zip(order).zip(translated) {
            *wanted = match &columns[usize::from(column)] {
                Selector::Constant(code) => std::slice::from_ref(code),
                &Selector::Attribute(attribute, to) => {
                    let Keys { place: from, codes } = &keys[attribute];
                    if self.attributes[attribute].translate([*from, to], codes, translated) {
                        sort_distinct(translated, bits);
                        translated
                    } else {
                        codes
                    }
                }
            };
        }
        let atom = &mut atoms[atom];
        // The trie is still shared if this query runs inside another's filter.
        if Arc::strong_count(&atom.trie) > 1 {
            atom.trie = Arc::default();
        }
        let trie = Arc::get_mut(&mut atom.trie).expect("nothing else holds it");
        let traced = (is_needy && atom.summary.is_annotated).then_some(&mut atom.pieces);
        let work = trie.copy_excerpt(relation.rows(order), wanted, limit, traced);
        (atom.access, atom.work) = (access, work.unwrap_or_default());
        work.is_some()
    }

    /// Makes what was copied the atom's excerpt, if it needs one.
    pub(super) fn keep(&mut self, atom: usize) {
        let Reading(relation, columns, _) = self.readings[atom];
        let Atom { summary, trie, access, pieces, work, .. } = &mut self.buffers.atoms[atom];
        let limits = &|column: usize| match columns[column] {
            Selector::Attribute(at, _) => {
                self.attributes[at].direct_extent().max(direct_limit(summary.rows))
            }
            Selector::Constant(_) => direct_limit(summary.rows),
        };
        let spliced = Spliced { trie, order: &access.order[..columns.len()], pieces, limits };
        // A negated relation would be recoded as a whole into an excerpt's new codes.
        if self.needy >> atom & 1 == 1 && relation.keep(spliced, *work) {
            self.needy |= self.negated;
        }
    }

    /// Limits each attribute that other atoms await to the keys that were copied, if they are fewer.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn leave_keys(&mut self, atom: usize) {
        if self.negated >> atom & 1 == 1 || self.open & (self.needy | self.negated) == 0 {
            return;
        }
        let (columns, awaited) = (self.readings[atom].1, self.attributes_of(self.open));
        let Buffers { keys, atoms, bits, .. } = &mut *self.buffers;
        let Atom { trie, access, .. } = &atoms[atom];
        for level in usize::from(access.fixed)..columns.len() {
            let column = columns[usize::from(access.order[level])];
            let Selector::Attribute(attribute, place) = column else { continue };
            let keys = &mut keys[attribute];
            let is_news =
                self.known & column.as_set() == 0 || trie.keys(level).len() < keys.codes.len();
            if awaited & column.as_set() != 0 && is_news {
                self.known |= column.as_set();
                keys.place = place;
                keys.codes.clear();
                keys.codes.extend_from_slice(trie.keys(level));
                // The children of one key ascend already.
                if level > 0 && trie.keys(level - 1).len() > 1 {
                    sort_distinct(&mut keys.codes, bits);
                }
            }
        }
    }
}
