//! Sparse matrices and vectors. Stored zeros stay stored.

use super::index::{indices, keys_below};
use crate::{Error, ErrorKind, Key, Relation};
use sprs::{CsMat, CsMatBase, CsVec, CsVecBase, SpIndex};
use std::ops::Deref;

/// A row for every stored entry. It fails if an index does not fit `N`.
impl<N, K, I, P, Pointers, Indices, Values> TryFrom<&CsMatBase<K, I, Pointers, Indices, Values, P>>
    for Relation<(N, N), K>
where
    N: Key + TryFrom<usize>,
    K: Clone,
    I: SpIndex,
    P: SpIndex,
    Pointers: Deref<Target = [P]>,
    Indices: Deref<Target = [I]>,
    Values: Deref<Target = [K]>,
{
    type Error = Error;

    fn try_from(matrix: &CsMatBase<K, I, Pointers, Indices, Values, P>) -> Result<Self, Error> {
        let key = keys_below::<N>(matrix.rows().max(matrix.cols()))?;
        let entries = matrix.iter();
        Self::from_distinct(
            entries.map(|(k, (i, j))| ((key(i.index()), key(j.index())), k.clone())),
        )
    }
}

/// A row for every stored entry. It fails if an index does not fit `N`.
impl<N, K, I, Indices, Values> TryFrom<&CsVecBase<Indices, Values, K, I>> for Relation<(N,), K>
where
    N: Key + TryFrom<usize>,
    K: Clone,
    I: SpIndex,
    Indices: Deref<Target = [I]>,
    Values: Deref<Target = [K]>,
{
    type Error = Error;

    fn try_from(vector: &CsVecBase<Indices, Values, K, I>) -> Result<Self, Error> {
        let key = keys_below::<N>(vector.dim())?;
        Self::from_distinct(vector.iter().map(|(index, value)| ((key(index),), value.clone())))
    }
}

impl<N: Key + TryInto<usize>, K: Clone> Relation<(N, N), K> {
    /// A CSR matrix of `rows` and `columns`.
    ///
    /// # Errors
    /// A key is outside the shape, or the row pointers do not fit in memory.
    pub fn to_sprs(&self, (rows, columns): (usize, usize)) -> Result<CsMat<K>, Error> {
        let (mut starts, mut places, mut values) = (Vec::new(), Vec::new(), Vec::new());
        if starts.try_reserve_exact(rows.saturating_add(1)).is_err() {
            return Err(Error::new(ErrorKind::Memory, format_args!("no memory for {rows} rows")));
        }
        starts.resize(rows + 1, 0);
        for (key, value) in self {
            let [row, column] = indices::<N, 2>(key.into(), [rows, columns])?;
            starts[row + 1] += 1;
            places.push((row, column));
            values.push(value);
        }
        if !places.is_sorted() {
            return Err(unordered::<N>());
        }
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        let places = places.into_iter().map(|(_, column)| column).collect();
        CsMat::try_new((rows, columns), starts, places, values).map_err(|_| unordered::<N>())
    }
}

impl<N: Key + TryInto<usize>, K: Clone> Relation<(N,), K> {
    /// A sparse vector of `length`.
    ///
    /// # Errors
    /// A key is not below the length.
    pub fn to_sprs(&self, length: usize) -> Result<CsVec<K>, Error> {
        let entries = self.iter().map(|((key,), value)| Ok((indices([key], [length])?[0], value)));
        let (places, values) = entries.collect::<Result<_, Error>>()?;
        CsVec::try_new(length, places, values).map_err(|_| unordered::<N>())
    }
}

/// Only a key type of the user's own can cause this.
fn unordered<N>() -> Error {
    let name = std::any::type_name::<N>();
    Error::new(ErrorKind::Conversion, format_args!("`{name}` is not ordered as its indices are"))
}
