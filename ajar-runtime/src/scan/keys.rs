//! The sides of an equality as numbers, by which tables are joined.

use crate::key::{Likeness, Ordinal};
use std::collections::HashMap;
use std::marker::PhantomData;
use std::sync::{Mutex, PoisonError};

/// A number that is equal for equal values of `T`. It is contravariant, so that it can leave the
/// closure whose temporaries `T` borrows.
pub struct Digest<T: ?Sized> {
    pub(super) number: i64,
    of: PhantomData<fn(*const T)>,
}

/// For a row that a lookup drops anyway.
impl<T: ?Sized> Default for Digest<T> {
    fn default() -> Self {
        Self { number: 0, of: PhantomData }
    }
}

#[inline(always)]
pub fn digest<T: ?Sized>(value: &T) -> Digest<T> {
    Digest { number: Ordinal::of(value).digest(), of: PhantomData }
}

/// What the digests of a side say. It is not called.
#[inline(always)]
pub fn likeness<T: ?Sized>(_: impl FnOnce() -> Digest<T>) -> Likeness {
    Likeness::of::<T>()
}

/// Gives integers and texts numbers that are equal only for equal values, for loops to join on.
#[derive(Default)]
pub struct Numbering(Mutex<HashMap<i64, Ordinal<'static>>>);

impl Numbering {
    #[cfg_attr(optimized, inline(always))]
    pub fn number<T: ?Sized>(&self, value: &T) -> i64 {
        match Ordinal::of(value) {
            narrow @ Ordinal::Narrow(_) => narrow.digest(),
            other => self.first_free(other.digest(), &other),
        }
    }

    /// A value keeps its digest unless another has taken it.
    fn first_free(&self, mut number: i64, value: &Ordinal<'_>) -> i64 {
        let mut taken = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        while &*taken.entry(number).or_insert_with(|| value.clone().into_owned()) != value {
            number = number.wrapping_add(1);
        }
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_with_one_digest_get_different_numbers() {
        let numbering = Numbering::default();
        let number = |text| numbering.first_free(i64::MAX, &Ordinal::of::<str>(text));
        assert_eq!(["a", "b", "a", "b"].map(number), [i64::MAX, i64::MIN, i64::MAX, i64::MIN]);
    }
}
