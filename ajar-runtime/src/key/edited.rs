//! Codes for the keys that edits bring, which leave a column's domain as it is.
//!
//! These **edit codes** extend the domain's own, and do not ascend with their keys:
//!
//! | Codes | Stand for |
//! |---|---|
//! | Below `listed`, the length of the dictionary if there is one | The dictionary's keys |
//! | From there to 2³¹ | The integer `code - listed` |
//! | From 2³¹ | Any other key, in order of arrival |
//!
//! Loops never see them. A trie that has some is renumbered first.

use super::draft::{Draft, rank};
use super::{Domain, Key, integer};
use std::borrow::{Borrow, Cow};
use std::collections::BTreeMap;

/// Edit codes below this mean the same in all columns whose domains agree.
pub(crate) const FIRST_NEW: u32 = 1 << 31;

/// The keys of one column that have codes by order of arrival.
#[derive(Debug)]
pub struct NewKeys<T> {
    keys: Vec<T>,
    codes: BTreeMap<T, u32>,
}

impl<T> Default for NewKeys<T> {
    fn default() -> Self {
        Self { keys: Vec::new(), codes: BTreeMap::new() }
    }
}

impl<T: Key> NewKeys<T> {
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(crate) fn code<Q: Ord + ?Sized>(&self, key: &Q) -> Option<u32>
    where
        T: Borrow<Q>,
    {
        self.codes.get(key).copied()
    }
}

/// What becomes of one column's edit codes before loops see them.
#[derive(Clone)]
pub enum Renumbering {
    /// They ascend with their keys and are below `extent`, so they stay.
    Keep { extent: u32 },
    /// The ascending `codes` that are in use are replaced, each in its place. Integers become their
    /// own codes if all are below `limit`.
    Replace { codes: Vec<u32>, limit: u32 },
}

impl<T: Key> Domain<T> {
    #[inline(always)]
    fn listed(&self) -> u32 {
        if self.is_direct() { 0 } else { self.extent() }
    }

    #[inline(always)]
    fn first_new(&self) -> u32 {
        self.extent().max(FIRST_NEW)
    }

    /// The edit code of a key that needs no entry among the new keys.
    #[cfg_attr(optimized, inline(always))]
    fn fixed_code(&self, key: &T) -> Option<u32> {
        let listed = if self.is_direct() { None } else { self.code(key) };
        listed.or_else(|| {
            let code = integer::to_code(key)?.checked_add(self.listed())?;
            (code < self.first_new()).then_some(code)
        })
    }

    #[inline(always)]
    pub(crate) fn edit_code(&self, new: &NewKeys<T>, key: &T) -> Option<u32> {
        self.fixed_code(key).or_else(|| new.code(key))
    }

    /// The edit code of `key`, which gets one if it has none.
    #[inline(always)]
    pub(super) fn admit(&self, new: &mut NewKeys<T>, key: T) -> u32 {
        self.fixed_code(&key).unwrap_or_else(|| self.admit_new(new, key))
    }

    #[inline(never)]
    fn admit_new(&self, NewKeys { keys, codes }: &mut NewKeys<T>, key: T) -> u32 {
        *codes.entry(key).or_insert_with_key(|key| {
            let code = u32::try_from(self.first_new() as usize + keys.len());
            keys.push(key.clone());
            code.ok().filter(|&code| code < u32::MAX).expect("a column has fewer than 2³² keys")
        })
    }

    #[inline]
    pub(crate) fn edit_key<'a>(&'a self, new: &'a NewKeys<T>, code: u32) -> Cow<'a, T> {
        if code < self.listed() {
            self.key(code)
        } else if code < self.first_new() {
            Cow::Owned(integer::from_code(code - self.listed()))
        } else {
            Cow::Borrowed(&new.keys[(code - self.first_new()) as usize])
        }
    }

    /// The draft of a column that is to be replaced. Only keys outside the dictionary are sorted.
    pub(super) fn redraft(&self, new: &NewKeys<T>, plan: &Renumbering) -> Option<Draft<T>> {
        let Renumbering::Replace { codes, limit } = plan else { return None };
        let keys = codes.iter().map(|&code| self.edit_key(new, code).into_owned()).collect();
        let listed = codes.partition_point(|&code| code < self.listed());
        Some(Draft::direct_or(keys, *limit, |keys| rank_after(keys, listed)))
    }

    /// The domain after `plan`, into which it writes the new codes.
    pub(super) fn renumbered(&self, draft: Option<Draft<T>>, plan: &mut Renumbering) -> Self {
        match (draft, plan) {
            (Some(draft), Renumbering::Replace { codes, .. }) => {
                let domain;
                (domain, *codes) = draft.finish(true);
                domain
            }
            (_, &mut Renumbering::Keep { extent }) if self.is_direct() => Self::Direct { extent },
            _ => self.clone(),
        }
    }
}

/// As `rank`, for distinct `keys` of which the first `sorted` ascend.
fn rank_after<T: Key>(mut keys: Vec<T>, sorted: usize) -> (Vec<T>, Vec<u32>) {
    if sorted == 0 || sorted == keys.len() {
        return rank(keys);
    }
    let (mut all, mut codes) = (Vec::with_capacity(keys.len()), Vec::with_capacity(keys.len()));
    let (others, ranks) = rank(keys.split_off(sorted));
    let (mut places, mut others) =
        (Vec::with_capacity(others.len()), others.into_iter().peekable());
    for key in keys.into_iter().map(Some).chain([None]) {
        while let Some(other) =
            others.next_if(|other| key.as_ref().is_none_or(|key| other.cmp(key).is_lt()))
        {
            places.push(all.len() as u32);
            all.push(other);
        }
        codes.extend(key.is_some().then_some(all.len() as u32));
        all.extend(key);
    }
    codes.extend(ranks.iter().map(|&rank| places[rank as usize]));
    (all, codes)
}
