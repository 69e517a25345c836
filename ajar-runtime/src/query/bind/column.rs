//! Typed handles on columns. An attribute takes the codes of the largest relation that has it:
//! a key missing there cannot join, and only smaller relations ever need recoding.

use crate::key::{Domain, FIRST_NEW, Key, NewKeys};
use crate::relation::arrangement::Recoding;
use std::borrow::Cow;
use std::ops::Range;

/// Covariant in `T`, so that columns of borrowed keys join whatever their lifetimes.
#[derive(Debug)]
pub struct Column<'a, T> {
    pub(crate) domain: &'a Domain<T>,
    /// Only while excerpts are taken of an edited relation. Its codes are then edit codes.
    pub(crate) new_keys: Option<&'a NewKeys<T>>,
    pub(crate) rows: usize,
}

impl<T> Clone for Column<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Column<'_, T> {}

impl<'a, T: Key> Column<'a, T> {
    #[inline(always)]
    pub fn extent(self) -> u32 {
        self.domain.extent()
    }

    #[inline(always)]
    pub(crate) fn is_direct(self) -> bool {
        matches!(self.domain, Domain::Direct { .. })
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn code(self, key: &T) -> Option<u32> {
        match self.new_keys {
            None => self.domain.code(key),
            Some(new) => self.domain.edit_code(new, key),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn key(self, code: u32) -> Cow<'a, T> {
        match self.new_keys {
            None => self.domain.key(code),
            Some(new) => self.domain.edit_key(new, code),
        }
    }
}

/// All the columns that have one attribute.
pub struct Columns<'a, T>(pub &'a [Column<'a, T>]);

/// `Columns` without their type.
pub trait Translate {
    /// Fills `translated` with what the ascending `codes` of the first of two columns are in the
    /// second, in no order. Returns false, and does nothing, if they are the same there.
    fn translate(&self, places: [usize; 2], codes: &[u32], translated: &mut Vec<u32>) -> bool;

    /// The greatest extent among the columns whose keys are their own codes.
    fn direct_extent(&self) -> u32;

    /// Whether each column has the codes of the one at `place`, or small integers as its keys.
    fn translates_cheaply(&self, place: usize) -> bool;
}

impl<T: Key> Translate for Columns<'_, T> {
    fn translate(&self, [from, to]: [usize; 2], codes: &[u32], translated: &mut Vec<u32>) -> bool {
        let (from, to) = (self.0[from], self.0[to]);
        if codes.last().is_none_or(|&most| most < FIRST_NEW) && from.domain.agrees_with(to.domain) {
            return false;
        }
        translated.clear();
        translated.extend(codes.iter().filter_map(|&code| to.code(&from.key(code))));
        true
    }

    fn translates_cheaply(&self, place: usize) -> bool {
        let agrees = |column: &Column<'_, T>| column.domain.agrees_with(self.0[place].domain);
        self.0.iter().all(|column| column.is_direct() || agrees(column))
    }

    fn direct_extent(&self) -> u32 {
        let direct = self.0.iter().filter(|column| column.domain.is_direct());
        direct.fold(0, |extent, column| extent.max(column.extent()))
    }
}

#[diagnostic::on_unimplemented(
    message = "this attribute is `{Self}` here, but `{Earlier}` elsewhere in the query",
    label = "a column of `{Self}`",
    note = "columns that are joined or compared must have one type; convert one of the relations"
)]
pub trait SameType<Earlier>: Sized {
    fn cast(column: Column<'_, Self>) -> Column<'_, Earlier>;
}

impl<T> SameType<T> for T {
    #[inline(always)]
    fn cast(column: Column<'_, T>) -> Column<'_, T> {
        column
    }
}

#[inline(always)]
pub fn same_type<'a, A, B: SameType<A>>(_: Column<'a, A>, column: Column<'a, B>) -> Column<'a, A> {
    B::cast(column)
}

#[inline(always)]
pub fn larger<'a, T>(first: Column<'a, T>, second: Column<'a, T>) -> Column<'a, T> {
    if second.rows > first.rows { second } else { first }
}

/// A column, and the attribute that it is joined as.
pub struct Link<'a, T>(pub Column<'a, T>, pub Column<'a, T>);

impl<T: Key> Recoding for Link<'_, T> {
    #[inline(always)]
    fn space(&self) -> u64 {
        if self.0.domain.agrees_with(self.1.domain) { 0 } else { self.1.domain.space() }
    }

    fn recode(&self, code: u32) -> Option<u32> {
        self.1.domain.recode(self.0.domain, code)
    }
}

/// A column that keeps its codes.
pub struct Unchanged;

impl Recoding for Unchanged {
    #[inline(always)]
    fn space(&self) -> u64 {
        0
    }

    fn recode(&self, code: u32) -> Option<u32> {
        Some(code)
    }
}

#[diagnostic::on_unimplemented(
    message = "this term is `{Self}`, but its column holds `{T}`",
    label = "expected `{T}` or `&{T}`"
)]
pub trait Term<T> {
    fn code(&self, column: Column<'_, T>) -> Option<u32>;
}

#[diagnostic::do_not_recommend]
impl<T: Key> Term<T> for T {
    #[inline(always)]
    fn code(&self, column: Column<'_, T>) -> Option<u32> {
        column.code(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Key> Term<T> for &T {
    #[inline(always)]
    fn code(&self, column: Column<'_, T>) -> Option<u32> {
        column.code(self)
    }
}

macro_rules! text_terms {
    ($($term:ty => $column:ty, $hashed:literal;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Term<$column> for $term {
            #[inline]
            fn code(&self, column: Column<'_, $column>) -> Option<u32> {
                let listed = column.domain.code_of_text(self, $hashed);
                listed.or_else(|| column.new_keys?.code::<str>(self))
            }
        }
    )*};
}
text_terms! {
    &str => String, true;
    &&str => String, true;
    String => &str, false;
    &String => &str, false;
}

/// The code of a term, or one that no row has.
#[inline(always)]
pub fn constant<T, C: Term<T>>(column: Column<'_, T>, term: &C) -> u32 {
    term.code(column).unwrap_or(u32::MAX)
}

/// The codes of `target` that equal `code` of `source`; lesser keys come before, greater after.
#[inline(always)]
pub fn bounds<T: Key>(target: Column<'_, T>, source: Column<'_, T>, code: u32) -> Range<u32> {
    target.domain.equal_range(source.domain, code)
}

/// `if A != B`, without cloning either.
#[inline(always)]
pub fn differ<A: Key + PartialEq<B>, B: Key>(
    left: Column<'_, A>,
    right: Column<'_, B>,
    codes: [u32; 2],
) -> bool {
    *left.domain.key(codes[0]) != *right.domain.key(codes[1])
}
