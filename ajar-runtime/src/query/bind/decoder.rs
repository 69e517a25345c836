//! Gives codes their keys back, for the closures of filters and weights.

use super::Column;
use crate::key::{Key, from_integer_code};
use std::borrow::Cow;

/// A column's key for each code, unless keys are their own codes. A closure that owns one reaches a
/// key in one load, where the way through the column's dictionary takes five.
pub struct Decoder<'a, T>(pub(crate) Option<&'a [T]>);

impl<T> Clone for Decoder<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Decoder<'_, T> {}

impl<'a, T: Key> Decoder<'a, T> {
    #[inline(always)]
    pub fn of(column: Column<'a, T>) -> Self {
        Self(column.domain.listed_keys())
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn key(self, code: u32) -> Cow<'a, T> {
        match self.0 {
            None => Cow::Owned(from_integer_code(code)),
            Some(keys) => Cow::Borrowed(&keys[code as usize]),
        }
    }

    #[inline(always)]
    pub fn value(self, code: u32) -> T {
        self.key(code).into_owned()
    }
}

/// The key of `code`.
#[inline(always)]
pub fn value<T: Key>(column: Column<'_, T>, code: u32) -> T {
    Decoder::of(column).value(code)
}

/// A closure that owns the `decoders`. `compute` cannot: as a `move` closure it would also take the
/// caller's variables.
#[inline(always)]
pub fn decoding<D: Copy, R, const N: usize>(
    decoders: D,
    compute: impl Fn(D, [u32; N]) -> R,
) -> impl Fn([u32; N]) -> R {
    move |codes| compute(decoders, codes)
}
