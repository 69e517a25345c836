//! Finds the few keys that can join, when a constant or a small relation leaves only few.
//!
//! Starting from those atoms, candidates spread from attribute to attribute through the other
//! atoms. A key outside an attribute's candidates is in no row of the full join, so every bag may
//! skip it, whatever the operators. Spreading stops where it would reach a sizeable share of an
//! attribute's keys, which bounds its cost by that of the pass it tries to save.

use super::{AtomKeys, Slot};
use crate::kernel::KeyRange;
use crate::platform::{Budget, Path, Reservation, Reusable, Scratch, step, took};
use crate::storage::sort_distinct;

/// Candidates are kept if the attribute has at least this many times more keys.
pub(super) const SELECTIVE: usize = 16;

/// With fewer keys than this, a full pass costs less than deciding against it.
const FEW_KEYS: u32 = 256;

impl AtomKeys<'_> {
    /// Appends the keys of `target` that occur with one of the `given` keys of another attribute, or
    /// with any. Returns false if there are more than `limit`.
    fn project(
        &self,
        given: Option<(usize, &[u32])>,
        target: usize,
        limit: usize,
        found: &mut Vec<u32>,
    ) -> bool {
        let given_column = given.and_then(|(attribute, _)| self.column(attribute));
        let rank = |column: usize| {
            let is_attribute = matches!(self.1[column], Slot::Attribute(_));
            (is_attribute, Some(column) != given_column, Some(column) != self.column(target))
        };
        let (mut prefix, constants) = self.constants();
        let mut fits = true;
        self.with_trie(rank, &mut |trie| {
            let mut append = |prefix: &[u32]| {
                let keys = trie.below(prefix).keys;
                let fits = found.len() + keys.len() <= limit;
                found.extend(if fits { keys } else { &[] });
                fits
            };
            fits = match given {
                None => append(&prefix[..constants]),
                Some((_, keys)) => keys.iter().all(|&key| {
                    prefix[constants] = key;
                    append(&prefix[..=constants])
                }),
            };
        });
        step(found.len());
        fits
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Unknown,
    Found,
    Spread,
}

#[derive(Default)]
struct Candidates {
    attributes: Vec<(State, Vec<u32>)>,
    found: Vec<u32>,
    bits: Vec<u64>,
}

impl Reusable for Candidates {
    fn new(_: Reservation) -> Self {
        Self::default()
    }

    fn reset(&mut self) {
        self.attributes.iter_mut().for_each(|(state, _)| *state = State::Unknown);
    }
}

impl Candidates {
    fn try_atom(&mut self, atom: &AtomKeys<'_>, source: Option<usize>, target: usize, extent: u32) {
        let given = source.map(|source| (source, &self.attributes[source].1[..]));
        let limit = match &self.attributes[target] {
            (State::Unknown, _) => extent as usize / SELECTIVE,
            (State::Found, known) => known.len(),
            (State::Spread, _) => return,
        };
        self.found.clear();
        if atom.project(given, target, limit, &mut self.found) {
            took(Path::Narrowing);
            sort_distinct(&mut self.found, &mut self.bits);
            self.attributes[target].0 = State::Found;
            self.attributes[target].1.clone_from(&self.found);
        }
    }
}

/// The candidates of each attribute, where they are few.
pub struct CandidateKeys(Option<Scratch<Candidates>>);

impl CandidateKeys {
    pub const ALL: Self = Self(None);

    /// `extents` are those of the attributes that `part` will be asked for. A small call thus need
    /// not describe its atoms.
    #[inline(always)]
    pub fn may_pay<const N: usize>(extents: [u32; N]) -> bool {
        extents.iter().any(|&extent| extent >= FEW_KEYS)
    }

    /// `extents` are by attribute, and `wanted` are the attributes that `part` will be asked for.
    #[inline(always)]
    pub fn new(budget: &Budget, atoms: &[AtomKeys<'_>], extents: &[u32], wanted: &[usize]) -> Self {
        Self(Some(spread(budget, atoms, extents, wanted)))
    }

    /// Whether no bag is limited to candidates.
    pub fn is_everything(&self) -> bool {
        let mut known = self.0.iter().flat_map(|candidates| &candidates.attributes);
        known.all(|(state, _)| *state == State::Unknown)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn part(&self, attribute: usize) -> KeyRange<'_> {
        let known = self.0.as_ref().map(|candidates| &candidates.attributes[attribute]);
        let only = known.filter(|(state, _)| *state != State::Unknown).map(|(_, keys)| &keys[..]);
        KeyRange { only, ..KeyRange::ALL }
    }
}

fn spread(
    budget: &Budget,
    atoms: &[AtomKeys<'_>],
    extents: &[u32],
    wanted: &[usize],
) -> Scratch<Candidates> {
    let mut candidates = Scratch::<Candidates>::take(budget);
    let known = candidates.attributes.len();
    candidates.attributes.resize_with(known.max(extents.len()), Default::default);
    for atom in atoms {
        let selects = atom.attributes().count() < atom.1.len();
        for (place, target) in atom.attributes().enumerate() {
            if (selects && place == 0) || atom.0.rows() <= extents[target] as usize / SELECTIVE {
                candidates.try_atom(atom, None, target, extents[target]);
            }
        }
    }
    while wanted.iter().any(|&attribute| candidates.attributes[attribute].0 == State::Unknown) {
        let found = (0..extents.len()).filter(|&at| candidates.attributes[at].0 == State::Found);
        let Some(source) = found.min_by_key(|&at| candidates.attributes[at].1.len()) else { break };
        candidates.attributes[source].0 = State::Spread;
        for atom in atoms.iter().filter(|atom| atom.1.contains(&Slot::Attribute(source))) {
            for target in atom.attributes() {
                let holders =
                    atoms.iter().filter(|other| other.1.contains(&Slot::Attribute(target)));
                if wanted.contains(&target) || holders.count() > 1 {
                    candidates.try_atom(atom, Some(source), target, extents[target]);
                }
            }
        }
    }
    candidates
}
