//! Gives a gradient the type of the array that it is by.

use super::nested::Nested;
use crate::key::Tuple;
use crate::relation::{Relation, Set};
#[cfg(feature = "sprs")]
use std::ops::Deref;

/// `Rows` is the gradient as a relation, with all keys of `Self`.
pub trait HasGradient<const N: usize, Rows> {
    type Gradient;
    fn gradient(&self, rows: Rows) -> Self::Gradient;
}

macro_rules! relations {
    ($($(#[$condition:meta])? [$($generics:tt)*] $type:ty;)*) => {$(
        $(#[$condition])?
        impl<$($generics)*, Rows, const N: usize> HasGradient<N, Rows> for $type {
            type Gradient = Rows;

            fn gradient(&self, rows: Rows) -> Rows {
                rows
            }
        }
    )*};
}
relations! {
    [T: Tuple, K] Relation<T, K>;
    [T: Tuple] Set<T>;
    #[cfg(feature = "sprs")]
    [K, I: sprs::SpIndex, P: sprs::SpIndex, A: Deref<Target = [P]>, B: Deref<Target = [I]>, C: Deref<Target = [K]>]
        sprs::CsMatBase<K, I, A, B, C, P>;
    #[cfg(feature = "sprs")]
    [K, I: sprs::SpIndex, A: Deref<Target = [I]>, B: Deref<Target = [K]>]
        sprs::CsVecBase<A, B, K, I>;
}

macro_rules! arrays {
    ($([$($generics:tt)*] $type:ty => $owned:ty;)*) => {$(
        impl<T: Clone, R: Tuple, K, const N: usize, $($generics)*> HasGradient<N, Relation<R, K>> for $type
        where
            [T]: Nested<N, Cell = K>,
        {
            type Gradient = $owned;

            fn gradient(&self, rows: Relation<R, K>) -> $owned {
                let mut gradient = self.to_owned();
                let cells = Nested::<N>::flat_mut(&mut gradient[..]).iter_mut();
                cells.zip(rows.0.into_buffer()).for_each(|(cell, value)| *cell = value);
                gradient
            }
        }
    )*};
}
arrays! {
    [] [T] => Vec<T>;
    [const LENGTH: usize] [T; LENGTH] => [T; LENGTH];
}

#[cfg(feature = "ndarray")]
impl<K, D: ndarray::Dimension, R: Tuple, const N: usize> HasGradient<N, Relation<R, K>>
    for ndarray::ArrayRef<K, D>
{
    type Gradient = ndarray::Array<K, D>;

    fn gradient(&self, rows: Relation<R, K>) -> Self::Gradient {
        let gradient = ndarray::Array::from_shape_vec(self.raw_dim(), rows.0.into_buffer());
        gradient.expect("it has a row for each element")
    }
}

#[inline]
pub fn gradient<const N: usize, A: HasGradient<N, Rows> + ?Sized, Rows>(
    atom: &A,
    rows: Rows,
) -> A::Gradient {
    atom.gradient(rows)
}
