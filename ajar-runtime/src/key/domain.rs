//! The mapping between one column's keys and its codes.
//!
//! Codes ascend with keys and lie in a range not much larger than the column. So every loop compares
//! plain `u32`s, and every set of keys can be an array indexed by code, whatever the key type.

use super::dictionary::Dictionary;
use super::hashing::Digest;
use super::{Key, integer};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Domain<T> {
    /// Small non-negative integers, below `extent`, are their own codes.
    Direct {
        extent: u32,
    },
    Listed(Arc<Dictionary<T>>),
}

impl<T: Key> Domain<T> {
    #[inline(always)]
    pub(crate) fn is_direct(&self) -> bool {
        matches!(self, Self::Direct { .. })
    }

    /// One more than the greatest code.
    #[cfg_attr(optimized, inline(always))]
    pub fn extent(&self) -> u32 {
        match self {
            Self::Direct { extent } => *extent,
            Self::Listed(dictionary) => dictionary.keys.len() as u32,
        }
    }

    /// The code of `key`. A direct code may lie past the extent, where no row has it.
    #[cfg_attr(optimized, inline(always))]
    pub fn code(&self, key: &T) -> Option<u32> {
        match self {
            Self::Direct { .. } => integer::to_code(key),
            Self::Listed(dictionary) => dictionary.code(key),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn key(&self, code: u32) -> Cow<'_, T> {
        match self {
            Self::Direct { .. } => Cow::Owned(integer::from_code(code)),
            Self::Listed(dictionary) => Cow::Borrowed(&dictionary.keys[code as usize]),
        }
    }

    /// See `Tuple::narrow`.
    pub(super) fn narrow(&self, codes: &[u32], keys: &mut Vec<u32>) {
        let narrow = |key: &T| integer::bits(key).unwrap_or_default() as u32;
        match self {
            Self::Listed(dictionary) if dictionary.keys.len() == codes.len() => {
                keys.extend(dictionary.keys.iter().map(narrow));
            }
            _ => keys.extend(codes.iter().map(|&code| narrow(&self.key(code)))),
        }
    }

    /// The key of each code, unless keys are their own codes.
    #[inline(always)]
    pub(crate) fn listed_keys(&self) -> Option<&[T]> {
        if let Self::Listed(dictionary) = self { Some(&dictionary.keys) } else { None }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Direct { .. }, Self::Direct { .. }) => true,
            (Self::Listed(mine), Self::Listed(theirs)) => mine.agrees_with(theirs),
            _ => false,
        }
    }

    /// A number, never 0, that is equal for domains into which `recode` gives equal results.
    #[inline]
    pub(crate) fn space(&self) -> u64 {
        match self {
            Self::Direct { extent } => u64::from(extent.max(&1).ilog2()) + 1,
            Self::Listed(dictionary) => dictionary.space(),
        }
    }

    /// What `code` of `source` is here. Keys that this domain lacks have none: they cannot join.
    pub(crate) fn recode(&self, source: &Self, code: u32) -> Option<u32> {
        let code = self.code(&source.key(code))?;
        (matches!(self, Self::Listed(_)) || u64::from(code) >> self.space() == 0).then_some(code)
    }

    /// The codes here, none or one, that equal `code` of `source`. Those before the range are less.
    #[inline(always)]
    pub(crate) fn equal_range(&self, source: &Self, code: u32) -> Range<u32> {
        if self.agrees_with(source) { code..code + 1 } else { self.search(&source.key(code)) }
    }

    fn search(&self, key: &T) -> Range<u32> {
        match (self, integer::to_code(key)) {
            (Self::Listed(dictionary), _) => dictionary.ranks(key),
            (&Self::Direct { extent }, Some(code)) if code < extent => code..code + 1,
            (Self::Direct { extent: 0 }, _) => 0..0,
            _ if *key < integer::from_code(0) => 0..0,
            (&Self::Direct { extent }, _) => extent..extent,
        }
    }
}

impl<T: Key + AsRef<str>> Domain<T> {
    /// The code of a string in a column of `String` or `&str`, found without allocating.
    #[inline]
    pub(crate) fn code_of_text(&self, text: &str, hashed: bool) -> Option<u32> {
        let Self::Listed(dictionary) = self else { return None };
        dictionary.find(hashed.then(|| Digest::of_text(text)), |stored| stored.as_ref().cmp(text))
    }
}
