//! The sum of two vectors or matrices with integer keys, by a merge in which the order of keys costs no branch.

use super::Relation;
use super::iter::decode_one;
use super::snapshot::{Coded, Snapshot};
use crate::key::{Tuple, direct_limit};
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::semiring::{Annotation, Arithmetic, Semiring};
use crate::storage::{Level, Row, Trie};
use std::hint::{black_box, select_unpredictable};
use std::sync::Arc;

/// Room for the keys of both vectors, where those are not their own codes.
struct Decoded([Vec<u32>; 2]);

impl Reusable for Decoded {
    fn new(_: Reservation) -> Self {
        Self(Default::default())
    }

    fn reset(&mut self) {
        self.0.iter_mut().for_each(Vec::clear);
    }
}

/// The keys of a vector, if all are integers below `u32::MAX`.
fn integers<'a, T: Tuple, V>(
    vector: &'a Snapshot<T, V>,
    room: &'a mut Vec<u32>,
) -> Option<&'a [u32]> {
    let codes = vector.coded.trie.keys(0);
    if T::extents(&vector.domains)[0].1 {
        return Some(codes);
    }
    let fits = |code: Option<&u32>| {
        let key = code.and_then(|&code| decode_one::<T>(&vector.domains, code).as_index());
        key.is_some_and(|key| key < u32::MAX as usize)
    };
    (fits(codes.first()) && fits(codes.last())).then(|| {
        T::narrow(&vector.domains, codes, room);
        &room[..]
    })
}

/// `None` for other relations, for annotations whose zero is not cheap to add, and on overflow.
/// `room` gives a vector to overwrite with the annotations.
pub(crate) fn add_merging<T: Tuple, K: Semiring, V: Annotation<K>, W: Annotation<K>>(
    left: &Snapshot<T, V>,
    right: &Snapshot<T, W>,
    room: fn() -> Vec<K>,
) -> Option<Relation<T, K>> {
    let is_number = const {
        matches!(K::LANE_ARITHMETIC, Arithmetic::Checked | Arithmetic::Single | Arithmetic::Double)
    };
    if !is_number || V::UNIT || W::UNIT || !matches!(T::ARITY, 1 | 2) {
        return None;
    }
    let (first, second) = (V::get_all(&left.coded.values), W::get_all(&right.coded.values));
    let blank = || {
        let (most, mut values) = (first.len() + second.len(), room());
        u32::try_from(most).ok()?;
        values.resize(most, K::zero());
        values.shrink_to(2 * most);
        Some(Merged { keys: vec![0; most], values, length: 0 })
    };
    if T::ARITY == 2 {
        let [own, other] = [&left.domains, &right.domains].map(T::extents);
        (0..2).all(|column| own[column].1 && other[column].1).then_some(())?;
        let domains = T::direct(&[0, 1].map(|column| own[column].0.max(other[column].0) as usize));
        let coded = add_matrices((&left.coded.trie, first), (&right.coded.trie, second), blank()?)?;
        return Some(Relation(Snapshot { domains, coded }.into()));
    }
    let Decoded([own, other]) = &mut *Scratch::take(&Budget::UNLIMITED);
    let (own, other, mut merged) = (integers(left, own)?, integers(right, other)?, blank()?);
    merged.append((own, first), (other, second))?;
    let (keys, values) = merged.finish();
    let extent = keys.last()? + 1;
    let domains = T::direct(&[extent as usize]);
    if extent <= direct_limit(keys.len()) {
        return Some(Relation::of_vector(domains, keys, values));
    }
    Relation::from_distinct(keys.into_iter().map(|key| decode_one(&domains, key)).zip(values)).ok()
}

/// Ascending keys, and their annotations.
type Side<'a, K> = (&'a [u32], &'a [K]);

/// For two levels with the same codes.
fn add_matrices<K: Semiring>(
    left: (&Trie, &[K]),
    right: (&Trie, &[K]),
    mut merged: Merged<K>,
) -> Option<Coded<K>> {
    let (mut own, mut other) = (left.0.children().peekable(), right.0.children().peekable());
    let (mut parents, mut starts) = (Vec::new(), vec![0]);
    while let Some(least) = own.peek().into_iter().chain(other.peek()).map(|row| row.0).min() {
        let rows = [own.next_if(|row| row.0 == least), other.next_if(|row| row.0 == least)];
        let [first, second] = rows.map(|row| row.map_or(Row::EMPTY, |row| row.1));
        merged.append(
            (first.keys, first.annotations(left.1)),
            (second.keys, second.annotations(right.1)),
        )?;
        parents.push(least);
        starts.push(merged.length as u32);
    }
    let (keys, values) = merged.finish();
    let levels = vec![Level::new(parents, starts), Level::new(keys, Vec::new())];
    Some(Coded::new(Arc::new(Trie::new(levels, values.len())), values))
}

/// The first `length` entries are done, and the rest is room for all that may come.
struct Merged<K> {
    keys: Vec<u32>,
    values: Vec<K>,
    length: usize,
}

impl<K: Semiring> Merged<K> {
    fn finish(mut self) -> (Vec<u32>, Vec<K>) {
        self.keys.truncate(self.length);
        self.values.truncate(self.length);
        (self.keys, self.values)
    }

    /// Each step of a merge waits for the one before, so one loop works inwards from both ends.
    #[inline(never)]
    fn append(&mut self, left: Side<'_, K>, right: Side<'_, K>) -> Option<()> {
        let (first, second) = (&left.1[..left.0.len()], &right.1[..right.0.len()]);
        let (most, zero) = (first.len() + second.len(), K::zero());
        let (keys, values) =
            (&mut self.keys[self.length..][..most], &mut self.values[self.length..][..most]);
        // A zero that the compiler knows would bring the branches back.
        let zero = black_box(&zero);
        // What is left to merge is `i..m` on the left and `j..n` on the right.
        let (mut i, mut j, mut m, mut n, mut turns) = (0, 0, first.len(), second.len(), 0);
        while i + 1 < m && j + 1 < n {
            let (own, other) = (left.0[i], right.0[j]);
            keys[turns] = own.min(other);
            values[turns] = select_unpredictable(own <= other, &first[i], zero)
                .plus(select_unpredictable(other <= own, &second[j], zero))?;
            (i, j) = (i + usize::from(own <= other), j + usize::from(other <= own));
            turns += 1;
            let (own, other) = (left.0[m - 1], right.0[n - 1]);
            keys[most - turns] = own.max(other);
            values[most - turns] = select_unpredictable(own >= other, &first[m - 1], zero)
                .plus(select_unpredictable(other >= own, &second[n - 1], zero))?;
            (m, n) = (m - usize::from(own >= other), n - usize::from(other >= own));
        }
        let mut next = turns;
        while i < m || j < n {
            let in_left = i < m && (j == n || left.0[i] <= right.0[j]);
            let in_right = j < n && (i == m || right.0[j] <= left.0[i]);
            keys[next] = if in_left { left.0[i] } else { right.0[j] };
            values[next] = if in_left { &first[i] } else { zero }.plus(if in_right {
                &second[j]
            } else {
                zero
            })?;
            (i, j, next) = (i + usize::from(in_left), j + usize::from(in_right), next + 1);
        }
        // Equal keys have left a gap before the part that was written from the end.
        if next + turns < most {
            keys.copy_within(most - turns.., next);
            let gap = most - turns - next;
            for start in (most - turns..most).step_by(gap) {
                let (before, rest) = values.split_at_mut(start);
                let count = gap.min(rest.len());
                before[start - gap..][..count].clone_from_slice(&rest[..count]);
            }
        }
        self.length += next + turns;
        Some(())
    }
}
