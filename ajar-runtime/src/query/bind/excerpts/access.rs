//! Chooses the next atom to read, and the order of its columns.

use super::{Pass, Reading, Role, Selector, members};
use crate::key::{Codes, MAX_COLUMNS};
use crate::platform::sort_few;

/// The guess at how many rows follow a key.
const FAN_OUT: usize = 4;

/// How to read an atom: its constants, then the attributes with known keys, then the others.
#[derive(Clone, Copy, Default)]
pub(super) struct Access {
    pub order: [u8; MAX_COLUMNS],
    /// The number of levels with constants, and of those with constants or known keys.
    pub fixed: u8,
    pub limited: u8,
}

impl Pass<'_> {
    /// Whether reading `atom` would give another one keys to start from.
    fn leads_on(&self, atom: usize) -> bool {
        let news = self.attributes_of(1 << atom & !self.negated) & !self.known;
        news & self.attributes_of(self.open & !(1 << atom)) != 0
    }

    /// The number of keys that `column` is limited to, if it holds an attribute with known keys.
    fn count_keys(&self, column: Selector) -> Option<usize> {
        let Selector::Attribute(attribute, _) = column else { return None };
        (self.known >> attribute & 1 == 1).then(|| self.buffers.keys[attribute].codes.len())
    }

    pub(super) fn access(&self, atom: usize) -> Access {
        let columns = self.readings[atom].1;
        let order = const { [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11] };
        let mut access = Access { order, fixed: 0, limited: 0 };
        let choices = |column: Selector| match column {
            Selector::Constant(_) => 0,
            _ => self.count_keys(column).map_or(usize::MAX, |keys| keys + 1),
        };
        let (mut least, mut most, mut ascends) = (usize::MAX, 0, true);
        for choices in columns.iter().map(|&column| choices(column)) {
            access.fixed += u8::from(choices == 0);
            access.limited += u8::from(choices < usize::MAX);
            ascends &= most <= choices;
            (least, most) = (least.min(choices), most.max(choices));
        }
        // With keys for every column the stored order serves, unless it starts with far more.
        let stored_serves =
            || least > 0 && most < usize::MAX && choices(columns[0]) <= FAN_OUT * least;
        if !ascends && !stored_serves() {
            let order = &mut access.order[..columns.len()];
            sort_few(order, |&column| (choices(columns[usize::from(column)]), column));
        }
        access
    }

    /// How many keys follow the atom's constants.
    fn count_below_constants(&self, atom: usize, access: &Access) -> usize {
        let Reading(relation, columns, _) = self.readings[atom];
        let (order, fixed) = (&access.order[..columns.len()], usize::from(access.fixed));
        if fixed == 0 || fixed == columns.len() {
            return if fixed == 0 { self.rows(atom) } else { 1 };
        }
        let mut constants = Codes::default();
        for (code, &column) in constants.iter_mut().zip(&order[..fixed]) {
            if let Selector::Constant(constant) = columns[usize::from(column)] {
                *code = constant;
            }
        }
        let ((trie, changes), prefix) = (relation.rows(order), &constants[..fixed]);
        trie.below(prefix).len() + changes.map_or(0, |changes| changes.count_below(prefix))
    }

    /// The open atom that takes the fewest steps to read, if those are within `limit`.
    pub(super) fn cheapest(&self, limit: usize) -> Option<(usize, Access)> {
        let (mut best, mut least) = (None, limit + 1);
        for atom in members(self.open) {
            if self.needy >> atom & 1 == 0 && !self.leads_on(atom) {
                continue;
            }
            let (access, Reading(_, columns, role)) = (self.access(atom), &self.readings[atom]);
            if access.limited == 0 && *role != Role::Joined {
                continue;
            }
            let mut steps = self.count_below_constants(atom, &access);
            if access.limited > access.fixed {
                let keys =
                    self.count_keys(columns[usize::from(access.order[usize::from(access.fixed)])]);
                let fan_out = if usize::from(access.limited) < columns.len() { FAN_OUT } else { 1 };
                steps = keys.map_or(steps, |keys| steps.min(keys * fan_out));
            }
            if steps < least {
                (best, least) = (Some((atom, access)), steps);
            }
        }
        best
    }
}
