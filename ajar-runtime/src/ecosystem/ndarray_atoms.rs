//! `ndarray`'s arrays and views as atoms, and as places.

use crate::kernel::strided::Array;
use crate::query::arrays::{Atom, Output, Place, scatter};
use crate::relation::lent::Lent;
use crate::{Error, Relation, Semiring};
use ndarray::{ArrayRef, Dim};
use std::borrow::Cow;

/// The layout of an array whose elements fill one slice, in any order of its axes.
#[inline]
fn layout<const N: usize>(shape: &[usize], strides: &[isize]) -> Array<(), N> {
    let shape: [usize; N] = std::array::from_fn(|axis| shape[axis]);
    let reversed = (0..N).filter(|&axis| strides[axis] < 0);
    let start =
        reversed.map(|axis| shape[axis].saturating_sub(1) * strides[axis].unsigned_abs()).sum();
    Array {
        cells: (),
        start,
        shape,
        strides: std::array::from_fn(|axis| strides[axis].cast_unsigned()),
    }
}

macro_rules! ranks {
    ($($rank:literal: $row:ty,)*) => {$(
        impl<K: Clone> Atom<$rank> for ArrayRef<K, Dim<[usize; $rank]>> {
            type Value = K;
            type Source<'a> = Lent<'a, $row, K> where Self: 'a;
            const IS_ARRAY: bool = true;

            /// A trie needs the elements in row-major order, so any other is copied.
            fn source(&self) -> Self::Source<'_> {
                let copy = || self.iter().cloned().collect();
                Lent::dense(self.shape(), self.as_slice().map_or_else(copy, Cow::Borrowed))
            }

            #[inline]
            fn array(&self) -> Option<Array<&[K], $rank>> {
                let Array { start, shape, strides, .. } = layout(self.shape(), self.strides());
                Some(Array { cells: self.as_slice_memory_order()?, start, shape, strides })
            }
        }

        impl<K> Output<$rank> for ArrayRef<K, Dim<[usize; $rank]>> {
            type Value = K;

            #[inline]
            fn cells(&mut self, _: [usize; $rank]) -> Option<Array<&mut [K], $rank>> {
                let Array { start, shape, strides, .. } = layout(self.shape(), self.strides());
                Some(Array { cells: self.as_slice_memory_order_mut()?, start, shape, strides })
            }
        }

        impl<K: Semiring> Place<$rank> for ArrayRef<K, Dim<[usize; $rank]>> {
            type Row = $row;

            fn store(&mut self, result: Relation<$row, K>) -> Result<Relation<$row, K>, Error> {
                self.fill(K::zero());
                let shape = std::array::from_fn(|axis| self.shape()[axis]);
                scatter(result, shape, |indices: [usize; $rank], value| self[indices] = value)
            }
        }
    )*};
}
ranks! {
    1: (usize,),
    2: (usize, usize),
    3: (usize, usize, usize),
    4: (usize, usize, usize, usize),
    5: (usize, usize, usize, usize, usize),
    6: (usize, usize, usize, usize, usize, usize),
}
