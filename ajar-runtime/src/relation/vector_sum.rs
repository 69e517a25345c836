//! The sum of two vectors with integer keys, by a merge in which the order of keys costs no branch.

use super::Relation;
use super::iter::decode_one;
use super::snapshot::Snapshot;
use crate::key::{Tuple, direct_limit};
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::semiring::{Annotation, Arithmetic, Semiring};
use std::hint::{black_box, select_unpredictable};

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
/// `room` gives an empty vector for the annotations.
pub(crate) fn add_vectors<T: Tuple, K: Semiring, V: Annotation<K>, W: Annotation<K>>(
    left: &Snapshot<T, V>,
    right: &Snapshot<T, W>,
    room: fn() -> Vec<K>,
) -> Option<Relation<T, K>> {
    let is_number = const {
        matches!(K::LANE_ARITHMETIC, Arithmetic::Checked | Arithmetic::Single | Arithmetic::Double)
    };
    if !is_number || V::UNIT || W::UNIT || T::ARITY != 1 {
        return None;
    }
    let Decoded([own, other]) = &mut *Scratch::take(&Budget::UNLIMITED);
    let (keys, values) = merge(
        (integers(left, own)?, V::get_all(&left.coded.values)),
        (integers(right, other)?, W::get_all(&right.coded.values)),
        room(),
    )?;
    let extent = keys.last()? + 1;
    let domains = T::direct(&[extent as usize]);
    if extent <= direct_limit(keys.len()) {
        return Some(Relation::of_vector(domains, keys, values));
    }
    Relation::from_distinct(keys.into_iter().map(|key| decode_one(&domains, key)).zip(values)).ok()
}

/// Ascending keys, and their annotations.
type Side<'a, K> = (&'a [u32], &'a [K]);

/// Each step of a merge waits for the one before, so one loop works inwards from both ends.
#[inline(never)]
fn merge<K: Semiring>(
    left: Side<'_, K>,
    right: Side<'_, K>,
    mut values: Vec<K>,
) -> Option<(Vec<u32>, Vec<K>)> {
    let (first, second) = (&left.1[..left.0.len()], &right.1[..right.0.len()]);
    let (most, zero) = (first.len() + second.len(), K::zero());
    let mut keys = vec![0; most];
    values.resize(most, K::zero());
    values.shrink_to(2 * most);
    // A zero that the compiler knows would bring the branches back.
    let zero = black_box(&zero);
    // What is left to merge is `i..m` on the left and `j..n` on the right.
    let (mut i, mut j, mut m, mut n, mut turns) = (0, 0, first.len(), second.len(), 0);
    let cells = (&mut keys[..most], &mut values[..most]);
    while i + 1 < m && j + 1 < n {
        let (own, other) = (left.0[i], right.0[j]);
        cells.0[turns] = own.min(other);
        cells.1[turns] = select_unpredictable(own <= other, &first[i], zero)
            .plus(select_unpredictable(other <= own, &second[j], zero))?;
        (i, j) = (i + usize::from(own <= other), j + usize::from(other <= own));
        turns += 1;
        let (own, other) = (left.0[m - 1], right.0[n - 1]);
        cells.0[most - turns] = own.max(other);
        cells.1[most - turns] = select_unpredictable(own >= other, &first[m - 1], zero)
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
    keys.drain(next..most - turns);
    values.drain(next..most - turns);
    Some((keys, values))
}
