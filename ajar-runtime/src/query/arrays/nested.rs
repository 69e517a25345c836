//! A slice of arrays of arrays, seen as one slice of cells with a shape.

use crate::kernel::strided::Array;
use crate::key::{MAX_COLUMNS, Tuple};
use seq_macro::seq;

type Sizes = [usize; MAX_COLUMNS];

/// A slice with `N` columns, of which all but the first are those of fixed-size arrays.
pub trait Nested<const N: usize> {
    type Cell: Clone;
    /// `N` times `usize`.
    type Row: Tuple + Into<[usize; N]>;

    /// In the first `N` places. The first length is the slice's, and is left open.
    const SHAPE: Sizes;
    const STRIDES: Sizes;

    fn flat(&self) -> &[Self::Cell];
    fn flat_mut(&mut self) -> &mut [Self::Cell];

    #[cfg_attr(optimized, inline(always))]
    fn laid_out<C>(cells: C, length: usize) -> Array<C, N> {
        let (mut shape, strides) = const { (first(Self::SHAPE), first(Self::STRIDES)) };
        shape[0] = length;
        Array { cells, start: 0, shape, strides }
    }
}

const fn first<const N: usize>(sizes: Sizes) -> [usize; N] {
    *sizes.first_chunk().expect("an atom has at most 12 terms")
}

const fn prepend(first: usize, mut sizes: Sizes) -> Sizes {
    let mut at = MAX_COLUMNS - 1;
    while at > 0 {
        sizes[at] = sizes[at - 1];
        at -= 1;
    }
    sizes[0] = first;
    sizes
}

impl<K: Clone> Nested<1> for [K] {
    type Cell = K;
    type Row = (usize,);
    const SHAPE: Sizes = [0; MAX_COLUMNS];
    const STRIDES: Sizes = [1; MAX_COLUMNS];

    #[inline(always)]
    fn flat(&self) -> &[K] {
        self
    }

    #[inline(always)]
    fn flat_mut(&mut self) -> &mut [K] {
        self
    }
}

macro_rules! nest {
    ($inner:literal) => {
        seq!(I in 0..$inner {
            impl<T, const LENGTH: usize> Nested<{ $inner + 1 }> for [[T; LENGTH]]
            where
                [T]: Nested<$inner>,
            {
                type Cell = <[T] as Nested<$inner>>::Cell;
                type Row = (usize, #(usize,)*);
                const SHAPE: Sizes = {
                    let mut shape = prepend(0, <[T] as Nested<$inner>>::SHAPE);
                    shape[1] = LENGTH;
                    shape
                };
                const STRIDES: Sizes = {
                    let strides = <[T] as Nested<$inner>>::STRIDES;
                    prepend(LENGTH * strides[0], strides)
                };

                #[inline(always)]
                fn flat(&self) -> &[Self::Cell] {
                    <[T] as Nested<$inner>>::flat(self.as_flattened())
                }

                #[inline(always)]
                fn flat_mut(&mut self) -> &mut [Self::Cell] {
                    <[T] as Nested<$inner>>::flat_mut(self.as_flattened_mut())
                }
            }
        });
    };
}
seq!(N in 1..12 { #(nest!(N);)* });
