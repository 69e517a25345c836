//! `sprs`'s matrices, vectors and their views as atoms, with a row for each stored entry.
//!
//! A trie holds `u32`s, so each call converts the indices. The values are borrowed if they are in
//! the trie's order.

use crate::Relation;
use crate::error::or_panic;
use crate::key::{Tuple, direct_limit};
use crate::query::arrays::Atom;
use crate::relation::lent::Lent;
use crate::storage::{Level, Trie};
use sprs::{CsMatBase, CsVecBase, SpIndex};
use std::borrow::Cow;
use std::ops::Deref;
use std::sync::Arc;

/// Appends a row's indices as codes. Gives false unless they ascend below `length`.
fn push_codes<I: SpIndex>(codes: &mut Vec<u32>, indices: &[I], length: usize) -> bool {
    let start = codes.len();
    codes.extend(indices.iter().map(|index| index.index() as u32));
    let row = &codes[start..];
    row.is_sorted_by(|left, right| left < right)
        && row.last().is_none_or(|&last| (last as usize) < length)
}

/// Whether indices can be their own codes, for which arrays of their whole range are made.
fn is_compact(shape: &[usize], entries: usize) -> bool {
    let fits = |&length: &usize| length <= direct_limit(entries) as usize;
    entries > 0 && u32::try_from(entries).is_ok() && shape.iter().all(fits)
}

fn borrowed<'a, T: Tuple, K: Clone>(
    shape: &[usize],
    levels: Vec<Level>,
    values: &'a [K],
) -> Lent<'a, T, K> {
    let trie = Arc::new(Trie::new(levels, values.len())).into();
    Lent::new(shape, (T::direct(shape), trie), Cow::Borrowed(values))
}

fn copied<'a, T: Tuple, K: Clone>(
    shape: &[usize],
    rows: impl Iterator<Item = (T, K)>,
) -> Lent<'a, T, K> {
    let Relation(store) = or_panic(Relation::from_distinct(rows));
    let keys = (store.snapshot().domains.clone(), store.snapshot().coded.trie.clone());
    Lent::new(shape, keys, Cow::Owned(store.into_buffer()))
}

impl<K, I, P, Pointers, Indices, Values> Atom<2> for CsMatBase<K, I, Pointers, Indices, Values, P>
where
    K: Clone,
    I: SpIndex,
    P: SpIndex,
    Pointers: Deref<Target = [P]>,
    Indices: Deref<Target = [I]>,
    Values: Deref<Target = [K]>,
{
    type Value = K;
    type Source<'a>
        = Lent<'a, (usize, usize), K>
    where
        Self: 'a;

    fn source(&self) -> Self::Source<'_> {
        let shape = [self.rows(), self.cols()];
        if self.is_csr() && is_compact(&shape, self.nnz()) {
            let (mut rows, mut starts, mut columns) =
                (Vec::new(), vec![0], Vec::with_capacity(self.nnz()));
            let are_sorted = (0..).zip(self.outer_iterator()).filter(|(_, row)| row.nnz() > 0).all(
                |(code, row)| {
                    rows.push(code);
                    starts.push((columns.len() + row.nnz()) as u32);
                    push_codes(&mut columns, row.indices(), shape[1])
                },
            );
            if are_sorted && columns.len() == self.data().len() {
                return borrowed(
                    &shape,
                    vec![Level::new(rows, starts), Level::new(columns, Vec::new())],
                    self.data(),
                );
            }
        }
        copied(&shape, self.iter().map(|(value, (i, j))| ((i.index(), j.index()), value.clone())))
    }
}

impl<K, I, Indices, Values> Atom<1> for CsVecBase<Indices, Values, K, I>
where
    K: Clone,
    I: SpIndex,
    Indices: Deref<Target = [I]>,
    Values: Deref<Target = [K]>,
{
    type Value = K;
    type Source<'a>
        = Lent<'a, (usize,), K>
    where
        Self: 'a;

    fn source(&self) -> Self::Source<'_> {
        let (shape, mut codes) = ([self.dim()], Vec::new());
        if is_compact(&shape, self.nnz()) && push_codes(&mut codes, self.indices(), shape[0]) {
            return borrowed(&shape, vec![Level::new(codes, Vec::new())], self.data());
        }
        copied(&shape, self.iter().map(|(index, value)| ((index,), value.clone())))
    }
}
