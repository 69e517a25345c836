//! Spares a query the merging of edits, where its constants or small inputs reach only few rows.
//!
//! Atoms are read one by one, cheapest first. Each is read only below its constants and the keys
//! that earlier atoms have left for its attributes, and leaves its own keys for later ones. What is
//! read of an edited relation becomes an **excerpt**: a small relation that the loops run on in its
//! place. An excerpt has every row that can be in the join, or that a negation can ask for, so the
//! answer is the same under any operators. An edited relation that gets none is merged.
//!
//! In `e(u, B), e(B, C)`, the first atom's excerpt is the row of `u`, and the second's has the rows
//! of that row's keys.

use super::column::Translate;
use super::held::{Excerptable, Summary};
use crate::key::{Codes, MAX_COLUMNS, direct_limit};
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::relation::version::Spliced;
use crate::storage::{Piece, Trie, Work, sort_distinct};
use std::sync::Arc;

/// A read may take one step for this many rows of the largest edited relation, and a few besides.
const SELECTIVE: usize = 4;
const FEW_STEPS: usize = 1024;

/// So many rows below an atom's constants are copied without looking for a cheaper read.
const CHEAP: usize = 1024;

/// The guess at how many rows follow a key.
const FAN_OUT: usize = 4;

#[derive(Clone, Copy)]
pub enum Selector {
    Constant(u32),
    /// An attribute, and the place of this column among those that have it.
    Attribute(usize, usize),
}

/// An atom's relation, what stands in each column, and whether it is negated.
pub struct Reading<'a>(pub &'a dyn Excerptable, pub &'a [Selector], pub bool);

/// The keys that an attribute can still take, as edit codes of the column at `place`.
#[derive(Default)]
struct Keys {
    place: usize,
    codes: Vec<u32>,
}

#[derive(Default)]
struct Atom {
    summary: Summary,
    attributes: Attributes,
    /// Its excerpt shares this until the query ends.
    trie: Arc<Trie>,
    /// How `trie` was read, where its annotations are, and what it cost.
    access: Access,
    pieces: Vec<Piece>,
    work: Work,
}

#[derive(Default)]
struct Buffers {
    /// By attribute.
    keys: Vec<Keys>,
    atoms: Vec<Atom>,
    /// By level.
    translated: [Vec<u32>; MAX_COLUMNS],
    bits: Vec<u64>,
}

impl Reusable for Buffers {
    fn new(_: Reservation) -> Self {
        Self::default()
    }

    /// A pass writes each part before it reads it.
    fn reset(&mut self) {}
}

/// Sets, a bit for each member. A query with more of either takes no excerpts.
type Atoms = u32;
type Attributes = u64;

#[inline(always)]
fn members(mut set: Atoms) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

/// How to read an atom: its constants, then the attributes with known keys, then the others.
#[derive(Clone, Copy, Default)]
struct Access {
    order: [u8; MAX_COLUMNS],
    /// The number of levels with constants, and of those with constants or known keys.
    fixed: u8,
    limited: u8,
}

struct Pass<'a> {
    readings: &'a [Reading<'a>],
    attributes: &'a [&'a dyn Translate],
    buffers: &'a mut Buffers,
    /// Those that are neither read nor given up.
    open: Atoms,
    /// Those that are to get an excerpt.
    needy: Atoms,
    negated: Atoms,
    /// Those whose `Keys` are filled in.
    known: Attributes,
}

/// `inspects`: the query checks the annotations of whole relations, which an excerpt cannot show.
#[inline(never)]
pub fn take_excerpts(readings: &[Reading<'_>], attributes: &[&dyn Translate], inspects: bool) {
    let buffers = &mut *Scratch::<Buffers>::take(&Budget::UNLIMITED);
    if buffers.keys.len() < attributes.len() || buffers.atoms.len() < readings.len() {
        buffers.keys.resize_with(buffers.keys.len().max(attributes.len()), Keys::default);
        buffers.atoms.resize_with(buffers.atoms.len().max(readings.len()), Atom::default);
    }
    let mut pass = Pass { readings, attributes, buffers, open: 0, needy: 0, negated: 0, known: 0 };
    for (number, &Reading(relation, columns, negated)) in readings.iter().enumerate() {
        let (atom, summary) = (&mut pass.buffers.atoms[number], relation.summary());
        atom.summary = summary;
        atom.attributes = columns.iter().fold(0, |set, column| set | column.as_set());
        let is_inspected = inspects && summary.is_edited && summary.is_annotated && !negated;
        pass.open |=
            Atoms::from(!columns.is_empty() && (summary.knows_flaws || !is_inspected)) << number;
        pass.needy |= Atoms::from(summary.is_edited) << number;
        pass.negated |= Atoms::from(negated) << number;
    }
    pass.read_short_rows();
    while let Some(largest) = members(pass.open & pass.needy).map(|atom| pass.rows(atom)).max() {
        let limit = largest / SELECTIVE + FEW_STEPS;
        let Some((atom, access)) = pass.cheapest(limit) else { return };
        pass.open &= !(1 << atom);
        // Merging costs no more than copying all rows, and serves later queries too.
        let Summary { is_edited, rows, .. } = pass.buffers.atoms[atom].summary;
        if (access.limited > 0 || !is_edited || SELECTIVE * rows <= largest) && pass.copy(atom, access, limit) {
            pass.leave_keys(atom);
            pass.keep(atom);
        }
    }
}

impl Selector {
    #[inline(always)]
    fn as_set(self) -> Attributes {
        if let Self::Attribute(attribute, _) = self { 1 << attribute } else { 0 }
    }
}

impl Pass<'_> {
    /// Reads each edited atom that has few rows below its constants. Most queries need no more.
    fn read_short_rows(&mut self) {
        let mut copied = 0;
        for atom in members(self.open & self.needy) {
            let access = self.access(atom);
            copied |= Atoms::from(access.fixed > 0 && self.copy(atom, access, CHEAP)) << atom;
        }
        self.open &= !copied;
        for atom in members(copied) {
            self.leave_keys(atom);
            self.keep(atom);
        }
    }

    fn rows(&self, atom: usize) -> usize {
        self.buffers.atoms[atom].summary.rows
    }

    fn attributes_of(&self, atoms: Atoms) -> Attributes {
        members(atoms).fold(0, |set, atom| set | self.buffers.atoms[atom].attributes)
    }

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

    fn access(&self, atom: usize) -> Access {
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
            order.sort_unstable_by_key(|&column| (choices(columns[usize::from(column)]), column));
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

    fn cheapest(&self, limit: usize) -> Option<(usize, Access)> {
        let (mut best, mut least) = (None, limit + 1);
        for atom in members(self.open) {
            if self.needy >> atom & 1 == 0 && !self.leads_on(atom) {
                continue;
            }
            let (access, Reading(_, columns, negated)) = (self.access(atom), &self.readings[atom]);
            if access.limited == 0 && *negated {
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

    /// Fills the atom's trie, unless that takes more than `limit` steps.
    #[inline(always)]
    fn copy(&mut self, atom: usize, access: Access, limit: usize) -> bool {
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
    fn keep(&mut self, atom: usize) {
        let Reading(relation, columns, _) = self.readings[atom];
        let Atom { summary, trie, access, pieces, work, .. } = &mut self.buffers.atoms[atom];
        let limits = &|column: usize| match columns[column] {
            Selector::Attribute(at, _) => self.attributes[at].direct_extent().max(direct_limit(summary.rows)),
            Selector::Constant(_) => direct_limit(summary.rows),
        };
        let spliced = Spliced { trie, order: &access.order[..columns.len()], pieces, limits };
        // A negated relation would be recoded as a whole into an excerpt's new codes.
        if self.needy >> atom & 1 == 1 && relation.keep(spliced, *work) {
            self.needy |= self.negated;
        }
    }

    /// Limits each attribute that other atoms await to the keys that were copied, if they are fewer.
    #[inline(always)]
    fn leave_keys(&mut self, atom: usize) {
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
