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

mod access;
mod read;

use super::column::Translate;
use super::held::{Excerptable, Summary};
use crate::key::MAX_COLUMNS;
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::storage::{Piece, Trie, Work};
use access::Access;
use std::sync::Arc;

/// A read may take one step for this many rows of the largest edited relation, and a few besides.
const SELECTIVE: usize = 4;
const FEW_STEPS: usize = 1024;

/// So many rows below an atom's constants are copied without looking for a cheaper read.
const CHEAP: usize = 1024;

#[derive(Clone, Copy)]
pub enum Selector {
    Constant(u32),
    /// An attribute, and the place of this column among those that have it.
    Attribute(usize, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Joined,
    Negated,
    /// Negated, and read only through `absent`, which can look at the edits where they are.
    Tested,
}

/// An atom's relation, and what stands in each column.
pub struct Reading<'a>(pub &'a dyn Excerptable, pub &'a [Selector], pub Role);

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

#[cfg_attr(optimized, inline(always))]
fn members(mut set: Atoms) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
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
    for (number, &Reading(relation, columns, role)) in readings.iter().enumerate() {
        let (atom, summary) = (&mut pass.buffers.atoms[number], relation.summary());
        if let (Role::Tested, &[Selector::Attribute(attribute, place)]) = (role, columns)
            && summary.is_edited
            && attributes[attribute].translates_cheaply(place)
        {
            relation.leave_unmerged();
            continue;
        }
        let negated = role != Role::Joined;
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
        if (access.limited > 0 || !is_edited || SELECTIVE * rows <= largest)
            && pass.copy(atom, access, limit)
        {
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
}
