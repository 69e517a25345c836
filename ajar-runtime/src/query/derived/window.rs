//! Narrows a loop to the keys that a condition such as `Y >= X - 2` allows.

use crate::key::{Key, Ordinal};
use crate::query::bind::Decoder;
use crate::storage::Row;
use std::cmp::Ordering;
use std::mem::discriminant;
use std::ops::{Bound, RangeBounds};

/// How a key must compare with a limit.
#[derive(Clone, Copy, PartialEq)]
pub enum Comparator {
    Less,
    LessOrEqual,
    Equal,
    GreaterOrEqual,
    Greater,
}

/// What a loop keeps of one filter's windows.
#[derive(Default)]
pub struct Limiter {
    /// The position at which the last window started. The next is often a little higher.
    start: usize,
    /// True if all keys of the last window pass the filter, which then need not be tested.
    pub is_exact: bool,
}

/// The keys that a loop has left to walk.
pub struct Window<'a> {
    row: Row<'a>,
    /// Each key's position is its code, as in the column that a dictionary was made for.
    has_own_codes: bool,
    limiter: &'a mut Limiter,
}

impl Row<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn limited(self, limiter: &mut Limiter, limit: impl FnOnce(&mut Window<'_>)) -> Self {
        let has_own_codes = self.keys.first().is_some_and(|&key| key as usize == self.first)
            && self.is_contiguous();
        let mut window = Window { row: self, has_own_codes, limiter };
        limit(&mut window);
        let start = window.row.first - self.first;
        self.slice(start..start + window.row.len())
    }
}

/// The same as `decoding`, for the closure that sets a window's limits. `WHOLE` is true if
/// the filter consists of nothing but those.
#[cfg_attr(optimized, inline(always))]
pub fn limiting<const WHOLE: bool, D: Copy, const N: usize>(
    decoders: D,
    limit: impl Fn(D, &mut Window<'_>, [u32; N]),
) -> impl Fn(&mut Window<'_>, [u32; N]) {
    move |window, codes| {
        window.limiter.is_exact = WHOLE;
        limit(decoders, window, codes);
    }
}

impl Window<'_> {
    /// `limit` runs only if some key is left, as it may rely on the conditions before it. Its `None`
    /// leaves no key. Types that have no ordinals leave all.
    #[cfg_attr(optimized, inline(always))]
    pub fn limit<T: Key>(
        &mut self,
        decoder: Decoder<'_, T>,
        comparator: Comparator,
        limit: impl FnOnce() -> Option<Ordinal<'static>>,
    ) {
        let codes @ &[first, ..] = self.row.keys else { return };
        let Some(limit) = limit() else { return self.row = self.row.slice(0..0) };
        let is_comparable =
            discriminant(&Ordinal::of(&*decoder.key(first))) == discriminant(&limit);
        match (&limit, decoder.0) {
            _ if !is_comparable || limit == Ordinal::Other => self.limiter.is_exact = false,
            (&Ordinal::Narrow(limit), None) => {
                self.narrow(comparator, codes, move |&code| i128::from(code).cmp(&limit));
            }
            (&Ordinal::Narrow(limit), Some(keys)) => {
                let order = move |key: &T| match Ordinal::of(key) {
                    Ordinal::Narrow(key) => key.cmp(&limit),
                    _ => Ordering::Equal,
                };
                // Searching the dictionary itself saves a load for each key.
                match keys.get(self.row.first..self.row.first + codes.len()) {
                    Some(keys) if self.has_own_codes => self.narrow(comparator, keys, order),
                    _ => self.narrow(comparator, codes, move |&code| order(&keys[code as usize])),
                }
            }
            _ => {
                self.narrow(comparator, codes, |&code| {
                    Ordinal::of(&*decoder.key(code)).cmp(&limit)
                });
            }
        }
    }

    /// `keys` has an entry for each key that is left, which `order` compares with the limit.
    #[cfg_attr(optimized, inline(always))]
    fn narrow<E>(
        &mut self,
        comparator: Comparator,
        keys: &[E],
        order: impl Fn(&E) -> Ordering + Copy,
    ) {
        use Comparator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
        let (first, mut start, mut end) = (self.row.first, 0, keys.len());
        if matches!(comparator, Greater | GreaterOrEqual | Equal) {
            let is_before = move |key: &E| {
                if comparator == Greater { order(key).is_le() } else { order(key).is_lt() }
            };
            start = count_leading(keys, self.limiter.start.saturating_sub(first), is_before);
            self.limiter.start = first + start;
        }
        if matches!(comparator, Less | LessOrEqual | Equal) {
            let is_inside = move |key: &E| {
                if comparator == Less { order(key).is_lt() } else { order(key).is_le() }
            };
            end = start + count_few(&keys[start..], is_inside);
        }
        self.row = self.row.slice(start..end);
    }
}

/// How many `keys` pass a test that holds for the first ones. It is often `guess` or a little more,
/// so the next few are counted with no branch to mispredict.
#[cfg_attr(optimized, inline(always))]
fn count_leading<E>(keys: &[E], guess: usize, passes: impl Fn(&E) -> bool) -> usize {
    if guess > 0 && !keys.get(guess - 1).is_some_and(&passes) {
        return gallop(keys, 0, passes);
    }
    match keys[guess..].first_chunk() {
        Some([a, b, c, d]) if !passes(d) => {
            guess + usize::from(passes(a)) + usize::from(passes(b)) + usize::from(passes(c))
        }
        _ => gallop(keys, guess, passes),
    }
}

/// The same for the keys of a window, which are mostly few.
#[cfg_attr(optimized, inline(always))]
fn count_few<E>(keys: &[E], passes: impl Fn(&E) -> bool) -> usize {
    match keys.first_chunk::<16>() {
        Some(first) if passes(&first[3]) && !passes(&first[15]) => {
            first.iter().filter(|key| passes(key)).count()
        }
        _ => count_leading(keys, 0, passes),
    }
}

/// The same, where the first `low` are known to pass.
#[inline(never)]
fn gallop<E>(keys: &[E], mut low: usize, passes: impl Fn(&E) -> bool) -> usize {
    let mut stride = 1;
    while keys.get(low + stride - 1).is_some_and(&passes) {
        low += stride;
        stride *= 2;
    }
    low + keys[low..keys.len().min(low + stride - 1)].partition_point(passes)
}

#[inline(always)]
pub fn ordinal<T: ?Sized>(value: &T) -> Ordinal<'static> {
    Ordinal::of(value).into_owned()
}

#[cfg_attr(optimized, inline(always))]
fn end<T>(bound: Bound<&T>) -> Ordinal<'static> {
    match bound {
        Bound::Included(value) | Bound::Excluded(value) => ordinal(value),
        Bound::Unbounded => Ordinal::Other,
    }
}

#[inline(always)]
pub fn lower_end<T>(range: &(impl RangeBounds<T> + Iterator<Item = T>)) -> Ordinal<'static> {
    end(range.start_bound())
}

#[inline(always)]
pub fn upper_end<T>(range: &(impl RangeBounds<T> + Iterator<Item = T>)) -> Ordinal<'static> {
    end(range.end_bound())
}
