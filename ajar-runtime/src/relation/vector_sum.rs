//! The sum of two vectors with integer keys, by a merge in which the order of keys costs no branch.

use super::Relation;
use super::iter::decode_one;
use super::snapshot::Snapshot;
use crate::key::{Tuple, direct_limit};
use crate::semiring::{Annotation, Arithmetic, Semiring};
use std::borrow::Cow;
use std::hint::{black_box, select_unpredictable};

/// The keys of a vector, if all are integers below `u32::MAX`.
fn integers<T: Tuple, V>(vector: &Snapshot<T, V>) -> Option<Cow<'_, [u32]>> {
    let codes = vector.coded.trie.keys(0);
    if T::extents(&vector.domains)[0].1 {
        return Some(Cow::Borrowed(codes));
    }
    let fits = |code: Option<&u32>| {
        let key = code.and_then(|&code| decode_one::<T>(&vector.domains, code).as_index());
        key.is_some_and(|key| key < u32::MAX as usize)
    };
    (fits(codes.first()) && fits(codes.last())).then(|| T::narrowed(&vector.domains, codes).into())
}

/// `None` for other relations, for annotations whose zero is not cheap to add, and on overflow.
pub(crate) fn add_vectors<T: Tuple, K: Semiring, V: Annotation<K>, W: Annotation<K>>(
    left: &Snapshot<T, V>,
    right: &Snapshot<T, W>,
) -> Option<Relation<T, K>> {
    let is_number = const {
        matches!(K::LANE_ARITHMETIC, Arithmetic::Checked | Arithmetic::Single | Arithmetic::Double)
    };
    if !is_number || V::UNIT || W::UNIT || T::ARITY != 1 {
        return None;
    }
    let (keys, values) = merge(
        (&integers(left)?, V::get_all(&left.coded.values)),
        (&integers(right)?, W::get_all(&right.coded.values)),
    )?;
    let extent = keys.last()? + 1;
    let domains = T::direct(&[extent as usize]);
    if extent <= direct_limit(keys.len()) {
        return Some(Relation::of_vector(domains, keys, values));
    }
    Relation::from_distinct(keys.into_iter().map(|key| decode_one(&domains, key)).zip(values)).ok()
}

#[inline(never)]
fn merge<K: Semiring>(left: (&[u32], &[K]), right: (&[u32], &[K])) -> Option<(Vec<u32>, Vec<K>)> {
    let (first, second) = (&left.1[..left.0.len()], &right.1[..right.0.len()]);
    let (most, zero) = (first.len() + second.len(), K::zero());
    let (mut keys, mut values) = (vec![0; most], vec![K::zero(); most]);
    // A zero that the compiler knows would bring the branches back.
    let zero = black_box(&zero);
    let (mut i, mut j, mut length) = (0, 0, 0);
    for (key, value) in keys.iter_mut().zip(&mut values) {
        let (Some(&own), Some(&other)) = (left.0.get(i), right.0.get(j)) else { break };
        let (in_left, in_right) = (own <= other, other <= own);
        *key = own.min(other);
        *value = select_unpredictable(in_left, &first[i], zero)
            .plus(select_unpredictable(in_right, &second[j], zero))?;
        (i, j, length) = (i + usize::from(in_left), j + usize::from(in_right), length + 1);
    }
    keys.truncate(length);
    values.truncate(length);
    for (rest, annotations) in [(&left.0[i..], &first[i..]), (&right.0[j..], &second[j..])] {
        keys.extend_from_slice(rest);
        values.extend_from_slice(annotations);
    }
    Some((keys, values))
}
