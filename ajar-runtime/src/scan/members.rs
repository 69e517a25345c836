//! `range.contains(&x)` and `list.contains(&x)` without branches.
//!
//! The standard methods stop at the first comparison that decides, and in a filter the processor
//! mispredicts that. So a condition calls `Members(&receiver).contains(…)`, which finds the methods
//! here for the types that have them, and the receiver's own through `Deref` for all others.

use std::ops::{Deref, Range, RangeInclusive};

/// A longer list is searched as usual.
const SHORT_LIST: usize = 8;

pub struct Members<'a, C: ?Sized>(pub &'a C);

impl<C: ?Sized> Deref for Members<'_, C> {
    type Target = C;

    #[inline(always)]
    fn deref(&self) -> &C {
        self.0
    }
}

macro_rules! ranges {
    ($($type:ty),* => |$range:ident, $item:ident| $contains:expr) => {$(
        impl<T: Copy + PartialOrd> Members<'_, $type> {
            #[inline(always)]
            pub fn contains<U: ?Sized + PartialOrd<T>>(&self, $item: &U) -> bool
            where
                T: PartialOrd<U>,
            {
                let $range = self.0;
                $contains
            }
        }
    )*};
}
ranges!(Range<T>, &Range<T> => |range, item| (range.start <= *item) & (*item < range.end));
ranges!(RangeInclusive<T>, &RangeInclusive<T> => |range, item| {
    !range.is_empty() & (*range.start() <= *item) & (*item <= *range.end())
});

macro_rules! lists {
    ($([$($length:tt)*] $type:ty),*) => {$(
        impl<T: Copy + PartialEq, $($length)*> Members<'_, $type> {
            #[inline(always)]
            pub fn contains(&self, item: &T) -> bool {
                is_listed(&self.0[..], item)
            }
        }
    )*};
}
lists!([const N: usize] [T; N], [const N: usize] &[T; N], [] &[T], [] Vec<T>, [] &Vec<T>);

#[cfg_attr(optimized, inline(always))]
fn is_listed<T: PartialEq>(list: &[T], item: &T) -> bool {
    if size_of::<T>() > size_of::<u64>() || list.len() > SHORT_LIST {
        return list.contains(item);
    }
    list.iter().fold(false, |found, own| found | (own == item))
}
