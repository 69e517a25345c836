//! Checks what a rewritten form of a query relies on, before it runs in place of the query.

use super::bind::{Column, Input, KeySource, Link};
use super::candidates::SELECTIVE;
use super::choice::FEW_ROWS;
use super::{AtomKeys, Slot};
use crate::error::{Error, ErrorKind};
use crate::key::{Key, MAX_COLUMNS};
use crate::platform::{Path, step, took};
use crate::relation::arrangement::Recoding;
use crate::semiring::{Annotation, Semiring};
use crate::storage::Trie;
use std::marker::PhantomData;

/// The annotation types of some inputs, as nested pairs.
pub struct Annotations<T>(PhantomData<T>);

impl Annotations<()> {
    pub const NONE: Self = Self(PhantomData);
}

impl<T> Annotations<T> {
    #[inline(always)]
    pub fn and<V>(self, _: &Input<'_, V>) -> Annotations<(T, V)> {
        Annotations(PhantomData)
    }
}

/// Runs `variant` if the inputs are all `Set`s, or with `false` if they are not. Where the types
/// rule it out, none of its code is compiled.
#[inline(always)]
pub fn if_sets<const WANTED: bool, T, R>(
    _: Annotations<T>,
    variant: impl FnOnce() -> Option<R>,
) -> Option<R> {
    if const { (size_of::<T>() == 0) == WANTED } { whatever_the_types(variant) } else { None }
}

/// Out of line, so that a small query's own code stays small.
#[inline(never)]
pub fn whatever_the_types<R>(variant: impl FnOnce() -> Option<R>) -> Option<R> {
    variant()
}

/// A variant's outcome, or `None` after an error that the query as written may not have.
#[cfg_attr(optimized, inline(always))]
pub fn unless_worth_retrying<T>(
    may_overflow_early: bool,
    variant: impl FnOnce() -> Result<T, Error>,
) -> Option<Result<T, Error>> {
    took(Path::Rewritten);
    let outcome = variant();
    match outcome.as_ref().map_err(Error::kind) {
        Err(ErrorKind::Memory) => None,
        Err(ErrorKind::Overflow) if may_overflow_early => None,
        _ => Some(outcome),
    }
}

/// False for `bool`, where the query as written stops at its first match.
#[inline(always)]
pub fn sum_reads_all<K: Semiring>(_: PhantomData<K>) -> bool {
    !K::one().absorbs()
}

/// Whether a pass over whole relations is called for: some are large, and no atom selects few keys.
/// `extents` are by attribute.
#[inline(always)]
pub fn is_large(atoms: &[AtomKeys<'_>], extents: &[u32]) -> bool {
    let most = atoms.iter().fold(0, |most, atom| atom.0.rows().max(most));
    most >= FEW_ROWS && atoms.iter().all(|atom| !selects_few(atom, extents, most))
}

#[inline(never)]
fn selects_few(atom: &AtomKeys<'_>, extents: &[u32], most_rows: usize) -> bool {
    let (constants, count) = atom.constants();
    let mut rows = atom.0.rows();
    if count > 0 && count < atom.1.len() {
        atom.with_trie(|column| matches!(atom.1[column], Slot::Attribute(_)), &mut |trie| {
            let row = trie.below(&constants[..count]);
            rows = trie.first_row(count, row.first + row.len()) - trie.first_row(count, row.first);
        });
    }
    atom.attributes().any(|attribute| rows < most_rows.min(extents[attribute] as usize) / SELECTIVE)
}

#[inline(always)]
pub fn have_same_codes<T: Key>(left: Column<'_, T>, right: Column<'_, T>) -> bool {
    Link(left, right).space() == 0
}

/// Whether both columns hold integers that are their own codes.
#[inline(always)]
pub fn are_own_codes<A: Key, B: Key>(left: Column<'_, A>, right: Column<'_, B>) -> bool {
    left.is_direct() && right.is_direct()
}

/// Whether atoms of one relation, of `arity` columns, have it in the same codes.
pub fn see_same_rows(inputs: &[&dyn KeySource], arity: usize) -> bool {
    let order: [u8; MAX_COLUMNS] = std::array::from_fn(|column| column as u8);
    let address = |input: &&dyn KeySource| {
        let mut address = std::ptr::null::<Trie>();
        input.with_trie(&order[..arity], &mut |trie| address = trie);
        address
    };
    let first = address(&inputs[0]);
    inputs[1..].iter().all(|input| address(input) == first)
}

/// Whether each row's mirror image is a row with the same annotation.
pub fn is_symmetric<K: Semiring, V: Annotation<K>>(
    _: PhantomData<K>,
    input: &Input<'_, V>,
) -> bool {
    let arranged = input.arrange(&[0, 1]);
    let (trie, values) = (arranged.trie(), arranged.values());
    let is_mirrored = |(value, &mirror): (&V, &u32)| {
        step(1);
        value
            .get()
            .zip(values[mirror as usize].get())
            .is_some_and(|(own, other)| own.is_same_annotation(other))
    };
    trie.is_symmetric() && (V::UNIT || values.iter().zip(trie.mirrors()).all(is_mirrored))
}

pub fn has_self_loops<V: Clone>(input: &Input<'_, V>) -> bool {
    let found = input.arrange(&[0, 1]).trie().has_self_loops();
    if found {
        took(Path::SelfLoops);
    }
    found
}
