//! Codes a column whose keys stand as numbers. Little of this depends on the type of the keys, so
//! little is compiled for each type.

use super::draft::{Draft, direct_limit, rank};
use super::{Key, from_digest, integer};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

impl<T: Key> Draft<T> {
    /// The column's numbers come in `pieces`. They are places in `listed`, or where that is empty,
    /// what `reversible_digest` gave.
    #[inline(never)]
    pub(crate) fn of_numbers(pieces: &[&[i64]], listed: &[T]) -> Self {
        if listed.is_empty()
            && integer::is_integer::<T>()
            && let Some((codes, extent)) = direct_codes(pieces)
        {
            return Self { keys: None, codes, extent };
        }
        let key = |number: i64| match listed {
            [] => Cow::Owned(from_digest(number)),
            _ => Cow::Borrowed(&listed[number as usize]),
        };
        let (numbers, codes) = ranks(pieces, &|left, right| T::cmp(&key(left), &key(right)));
        let keys = numbers.iter().map(|&number| key(number).into_owned()).collect();
        Self { keys: Some(Arc::new(keys)), codes, extent: 0 }
    }
}

/// The numbers as codes with their extent, if they are small enough for that.
fn direct_codes(pieces: &[&[i64]]) -> Option<(Vec<u32>, u32)> {
    let rows = pieces.iter().map(|piece| piece.len()).sum();
    let (mut codes, mut bits, mut most) = (Vec::with_capacity(rows), 0, 0);
    crate::platform::prefer_huge_pages(&mut codes);
    // In short chunks, so that the second and third pass find them in the cache.
    for chunk in pieces.iter().flat_map(|piece| piece.chunks(2048)) {
        codes.extend(chunk.iter().map(|&number| number as u32));
        bits = chunk.iter().fold(bits, |bits, number| bits | number);
        most = codes[codes.len() - chunk.len()..].iter().copied().fold(most, u32::max);
    }
    (bits >> 32 == 0 && most < direct_limit(rows)).then(|| (codes, most + 1))
}

/// One number for each distinct key, in the `order` of the keys, and the rank of each row's key.
fn ranks(pieces: &[&[i64]], order: &dyn Fn(i64, i64) -> Ordering) -> (Vec<i64>, Vec<u32>) {
    let (numbers, mut codes) = rank(pieces.concat());
    if numbers.is_sorted_by(|&left, &right| order(left, right).is_lt()) {
        return (numbers, codes);
    }
    let mut sorted = Vec::from_iter(numbers.into_iter().enumerate());
    sorted.sort_unstable_by(|left, right| order(left.1, right.1));
    let (mut distinct, mut new_codes) = (Vec::new(), vec![0; sorted.len()]);
    for (code, number) in sorted {
        if distinct.last().is_none_or(|&last| order(last, number).is_ne()) {
            distinct.push(number);
        }
        new_codes[code] = distinct.len() as u32 - 1;
    }
    codes.iter_mut().for_each(|code| *code = new_codes[*code as usize]);
    (distinct, codes)
}
