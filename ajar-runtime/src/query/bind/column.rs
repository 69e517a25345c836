//! Typed handles on columns. An attribute takes the codes of the largest relation that has it:
//! a key missing there cannot join, and only smaller relations ever need recoding.

use crate::key::{Domain, Key};
use crate::relation::arrangement::Recoding;
use std::ops::Range;

/// Covariant in `T`, so that columns of borrowed keys join whatever their lifetimes.
#[derive(Debug)]
pub struct Column<'a, T> {
    pub(super) domain: &'a Domain<T>,
    pub(super) rows: usize,
}

impl<T> Clone for Column<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Column<'_, T> {}

impl<T: Key> Column<'_, T> {
    #[inline(always)]
    pub fn extent(self) -> u32 {
        self.domain.extent()
    }

    #[inline(always)]
    pub(crate) fn is_direct(self) -> bool {
        matches!(self.domain, Domain::Direct { .. })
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
    fn code(&self, domain: &Domain<T>) -> Option<u32>;
}

#[diagnostic::do_not_recommend]
impl<T: Key> Term<T> for T {
    #[inline(always)]
    fn code(&self, domain: &Domain<T>) -> Option<u32> {
        domain.code(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Key> Term<T> for &T {
    #[inline(always)]
    fn code(&self, domain: &Domain<T>) -> Option<u32> {
        domain.code(self)
    }
}

macro_rules! text_terms {
    ($($term:ty => $column:ty, $hashed:literal;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Term<$column> for $term {
            #[inline]
            fn code(&self, domain: &Domain<$column>) -> Option<u32> {
                domain.code_of_text(self, $hashed)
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
    term.code(column.domain).unwrap_or(u32::MAX)
}

/// An attribute's value, for a filter or a weight.
#[inline(always)]
pub fn value<T: Key>(column: Column<'_, T>, code: u32) -> T {
    column.domain.key(code).into_owned()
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
