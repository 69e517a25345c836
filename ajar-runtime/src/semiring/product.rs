//! Multiplies annotations, skipping those of `Set`s at compile time.

use super::{Semiring, repeat};
use crate::error::Fault;

/// What a `Set` stores for each row: nothing.
#[derive(Clone, Copy, Debug)]
pub struct Unit;

/// What a relation stores for each row, in a query over `K`.
#[diagnostic::on_unimplemented(
    message = "this relation's annotations are `{Self}`, but the query's are `{K}`",
    label = "annotated with `{Self}`",
    note = "all annotated relations, the weights and the result have one semiring; \
            `relation.map(…)` converts one"
)]
pub trait Annotation<K>: Clone + Send + Sync + 'static {
    const UNIT: bool;
    fn get(&self) -> Option<&K>;
    /// The same for many. It is empty for a `Set`.
    fn get_all(values: &[Self]) -> &[K];
}

#[diagnostic::do_not_recommend]
impl<K: Semiring> Annotation<K> for K {
    const UNIT: bool = false;

    #[inline(always)]
    fn get(&self) -> Option<&K> {
        Some(self)
    }

    #[inline(always)]
    fn get_all(values: &[Self]) -> &[K] {
        values
    }
}

#[diagnostic::do_not_recommend]
impl<K: Semiring> Annotation<K> for Unit {
    const UNIT: bool = true;

    #[inline(always)]
    fn get(&self) -> Option<&K> {
        None
    }

    #[inline(always)]
    fn get_all(_: &[Self]) -> &[K] {
        &[]
    }
}

/// A product so far. `None` is one, and is known at compile time, so nothing is multiplied by it.
#[derive(Clone)]
pub struct Product<K>(Option<K>);

impl<K: Semiring> Product<K> {
    pub const ONE: Self = Self(None);

    /// True if it has no factor yet.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn times(self, factor: K) -> Result<Self, Fault> {
        Ok(Self(Some(match self.0 {
            Some(product) => product.times(&factor).ok_or(Fault::Overflow)?,
            None => factor,
        })))
    }

    #[inline(always)]
    pub fn times_row<V: Annotation<K>>(self, values: &[V], row: usize) -> Result<Self, Fault> {
        if V::UNIT { Ok(self) } else { self.times_one(&values[row]) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn times_one(self, factor: &impl Annotation<K>) -> Result<Self, Fault> {
        Ok(Self(match (self.0, factor.get()) {
            (Some(product), Some(factor)) => Some(product.times(factor).ok_or(Fault::Overflow)?),
            (None, Some(factor)) => Some(factor.clone()),
            (product, None) => product,
        }))
    }

    /// Multiplies by `factor`, which lies inside a `prod` over `count` values without depending on them.
    #[inline]
    pub fn times_power(self, factor: Self, counts: &[usize]) -> Result<Self, Fault> {
        let Some(base) = factor.0 else { return Ok(self) };
        let power =
            counts.iter().try_fold(base, |base, &count| repeat(base, count as u64, K::times));
        self.times(power.ok_or(Fault::Overflow)?)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn value(self) -> K {
        match self.0 {
            Some(product) => product,
            None => K::one(),
        }
    }
}
