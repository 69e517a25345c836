//! Where index loops write: a bare annotation, a new relation, or the place of `#[into]`.

use super::nested::Nested;
use crate::kernel::strided::Array;
use crate::key::Tuple;
use crate::relation::Relation;
use crate::semiring::Semiring;
use std::marker::PhantomData;

/// Fewer small cells get room for this many, since a fixed size is filled without a loop.
const FEW_CELLS: usize = 8;

pub trait Output<const N: usize> {
    type Value;

    /// Whether it can hold cells that the result lacks, as zeros.
    const HAS_ZEROS: bool = true;

    /// Its cells, which hold anything. An output that has no shape of its own takes this one.
    fn cells(&mut self, shape: [usize; N]) -> Option<Array<&mut [Self::Value], N>>;
}

pub struct Scalar<K>([K; 1]);

impl<K: Semiring> Scalar<K> {
    #[inline(always)]
    pub fn new(_: PhantomData<K>) -> Self {
        Self([K::zero()])
    }

    #[inline(always)]
    pub fn finish(self) -> K {
        let [total] = self.0;
        total
    }
}

impl<K> Output<0> for Scalar<K> {
    type Value = K;

    #[inline(always)]
    fn cells(&mut self, shape: [usize; 0]) -> Option<Array<&mut [K], 0>> {
        Some(Array { cells: &mut self.0, start: 0, shape, strides: [] })
    }
}

/// The cells of a new relation.
pub struct Fresh<K, const N: usize>(Vec<K>, [usize; N]);

impl<K: Semiring, const N: usize> Fresh<K, N> {
    #[inline(always)]
    pub fn new(_: PhantomData<K>) -> Self {
        Self(Vec::new(), [0; N])
    }

    #[inline(always)]
    pub fn finish<T: Tuple>(self) -> Relation<T, K> {
        Relation::of_cells(self.1, self.0)
    }
}

/// Cells that hold ones. Zeros would be asked of the allocator, which is slow to give a few.
#[cfg_attr(optimized, inline(always))]
fn allocate<K: Semiring>(count: usize) -> Option<Vec<K>> {
    #[inline(never)]
    fn many<K: Semiring>(count: usize) -> Option<Box<[K]>> {
        let mut cells = Vec::new();
        u32::try_from(count).ok()?;
        cells.try_reserve_exact(count).ok()?;
        cells.resize(count, K::one());
        Some(cells.into())
    }
    if size_of::<K>() > size_of::<u64>() || count > FEW_CELLS {
        return many(count).map(Vec::from);
    }
    let mut cells = <[K]>::into_vec(Box::new(std::array::repeat::<K, FEW_CELLS>(K::one())));
    cells.truncate(count);
    Some(cells)
}

impl<K: Semiring, const N: usize> Output<N> for Fresh<K, N> {
    type Value = K;
    const HAS_ZEROS: bool = false;

    #[cfg_attr(optimized, inline(always))]
    fn cells(&mut self, shape: [usize; N]) -> Option<Array<&mut [K], N>> {
        let count = shape.iter().try_fold(1_usize, |count, &length| count.checked_mul(length))?;
        *self = Self(allocate(count)?, shape);
        Some(Array::row_major(&mut self.0, shape))
    }
}

impl<T: Tuple, K: Semiring, const N: usize> Output<N> for Relation<T, K> {
    type Value = K;
    const HAS_ZEROS: bool = false;

    #[cfg_attr(optimized, inline(always))]
    fn cells(&mut self, shape: [usize; N]) -> Option<Array<&mut [K], N>> {
        if self.as_array().is_none_or(|(own, _)| own != shape) {
            let mut fresh = Fresh::new(PhantomData);
            fresh.cells(shape)?;
            *self = fresh.finish();
        }
        Some(Array::row_major(self.cells_mut(), shape))
    }
}

impl<T, const N: usize> Output<N> for [T]
where
    Self: Nested<N>,
{
    type Value = <Self as Nested<N>>::Cell;

    #[inline(always)]
    fn cells(&mut self, _: [usize; N]) -> Option<Array<&mut [Self::Value], N>> {
        let length = self.len();
        Some(Self::laid_out(self.flat_mut(), length))
    }
}
