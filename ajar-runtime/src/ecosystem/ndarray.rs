//! Dense arrays of one to six axes.

use super::index::{indices, keys_below};
use crate::{Error, ErrorKind, Key, Relation, Semiring};
use ndarray::{Array, ArrayBase, Data, Dim, IntoDimension};

/// The elements of an array of zeros. A shape may be far larger than the relation, so it can fail.
fn zeros<K: Semiring>(shape: &[usize]) -> Result<Vec<K>, Error> {
    let count = shape.iter().try_fold(1usize, |count, &extent| count.checked_mul(extent));
    let mut elements = Vec::new();
    let count = count.filter(|&count| elements.try_reserve_exact(count).is_ok());
    elements.resize(count.ok_or_else(|| too_large(shape))?, K::zero());
    Ok(elements)
}

fn too_large(shape: &[usize]) -> Error {
    Error::new(ErrorKind::Memory, format_args!("no memory for an array of shape {shape:?}"))
}

macro_rules! ranks {
    ($($rank:literal: $key:ty,)*) => {$(
        /// A row for every element, zeros included. It fails if an index does not fit `N`.
        impl<N, K, S> TryFrom<&ArrayBase<S, Dim<[usize; $rank]>>> for Relation<$key, K>
        where
            N: Key + TryFrom<usize>,
            K: Clone,
            S: Data<Elem = K>,
        {
            type Error = Error;

            fn try_from(array: &ArrayBase<S, Dim<[usize; $rank]>>) -> Result<Self, Error> {
                let key = keys_below::<N>(array.shape().iter().copied().max().unwrap_or(0))?;
                Self::from_distinct(array.indexed_iter().map(|(place, element)| {
                    let place = place.into_dimension();
                    let parts: [N; $rank] = std::array::from_fn(|axis| key(place[axis]));
                    (parts.into(), element.clone())
                }))
            }
        }

        impl<N: Key + TryInto<usize>, K: Semiring> Relation<$key, K> {
            /// A dense array, with the semiring's zero where there is no row.
            ///
            /// # Errors
            /// A key is outside the shape, or the array does not fit in memory.
            pub fn to_ndarray(
                &self,
                shape: [usize; $rank],
            ) -> Result<Array<K, Dim<[usize; $rank]>>, Error> {
                let mut array =
                    Array::from_shape_vec(shape, zeros(&shape)?).map_err(|_| too_large(&shape))?;
                for (key, annotation) in self {
                    array[indices::<N, $rank>(key.into(), shape)?] = annotation;
                }
                Ok(array)
            }
        }
    )*};
}
ranks! {
    1: (N,),
    2: (N, N),
    3: (N, N, N),
    4: (N, N, N, N),
    5: (N, N, N, N, N),
    6: (N, N, N, N, N, N),
}
