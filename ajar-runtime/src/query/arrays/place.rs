//! The place of `#[into]`, and the way there for a result that was computed as a relation.

use super::nested::Nested;
use super::{Behind, Itself, Output};
use crate::error::{Error, ErrorKind};
use crate::key::Tuple;
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::sink::recycle;
use std::ops::DerefMut;

/// What can hold a result of `N` columns.
pub trait Place<const N: usize>: Output<N> {
    type Row: Tuple;

    /// Gives back the relation whose memory is no longer needed.
    fn store(&mut self, result: Rows<Self, N>) -> Result<Rows<Self, N>, Error>;
}

type Rows<P, const N: usize> = Relation<<P as Place<N>>::Row, <P as Output<N>>::Value>;

impl<T: Tuple, K: Semiring, const N: usize> Place<N> for Relation<T, K> {
    type Row = T;

    #[inline]
    fn store(&mut self, result: Self) -> Result<Self, Error> {
        Ok(std::mem::replace(self, result))
    }
}

impl<T, const N: usize> Place<N> for [T]
where
    Self: Nested<N, Cell: Semiring>,
{
    type Row = <Self as Nested<N>>::Row;

    fn store(&mut self, result: Rows<Self, N>) -> Result<Rows<Self, N>, Error> {
        let length = self.len();
        let array = Self::laid_out(self.flat_mut(), length);
        array.cells.fill(Semiring::zero());
        scatter(result, array.shape, |indices, value| {
            let steps = indices.iter().zip(array.strides).map(|(index, stride)| index * stride);
            array.cells[steps.sum::<usize>()] = value;
        })
    }
}

/// Calls `write` with each row of `result`, which it gives back.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn scatter<T: Tuple + Into<[usize; N]>, K: Clone, const N: usize>(
    result: Relation<T, K>,
    shape: [usize; N],
    mut write: impl FnMut([usize; N], K),
) -> Result<Relation<T, K>, Error> {
    for (key, value) in &result {
        let indices = key.into();
        if indices.iter().zip(shape).any(|(&index, length)| index >= length) {
            return Err(outside(indices, &shape));
        }
        write(indices, value);
    }
    Ok(result)
}

#[cold]
fn outside<const N: usize>(key: [usize; N], shape: &[usize]) -> Error {
    let message = format_args!(
        "the result has the key {key:?}, which lies outside the array of `#[into]`, of shape \
         {shape:?}; make the array larger, or limit the key with `in` or `if`"
    );
    Error::new(ErrorKind::Shape, message)
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold a result of {N} column(s)",
    label = "`#[into]` needs a `Relation`, or an array of annotations with {N} dimension(s)",
    note = "a slice, `Vec` or array has one dimension, and one more for each fixed-size array \
            inside it, as in `Vec<[f64; 4]>`; for a `Set`, assign `ajar! {{ … }}.keys()`"
)]
pub trait LeadsToPlace<const N: usize, Route> {
    type Place: Place<N> + ?Sized;
    fn place(&mut self) -> &mut Self::Place;
}

#[diagnostic::do_not_recommend]
impl<P: DerefMut<Target: LeadsToPlace<N, R>>, R, const N: usize> LeadsToPlace<N, Behind<R>> for P {
    type Place = <P::Target as LeadsToPlace<N, R>>::Place;

    #[inline(always)]
    fn place(&mut self) -> &mut Self::Place {
        (**self).place()
    }
}

macro_rules! places {
    ($($(#[$condition:meta])? [$($generics:tt)*] $type:ty => $place:ty;)*) => {$(
        $(#[$condition])?
        #[diagnostic::do_not_recommend]
        impl<$($generics)*, const N: usize> LeadsToPlace<N, Itself> for $type
        where
            $place: Place<N>,
        {
            type Place = $place;

            #[inline(always)]
            fn place(&mut self) -> &mut $place {
                self
            }
        }
    )*};
}
places! {
    [T: Tuple, K] Relation<T, K> => Self;
    [T] [T] => Self;
    [T, const LENGTH: usize] [T; LENGTH] => [T];
    #[cfg(feature = "ndarray")]
    [K, D] ndarray::ArrayRef<K, D> => Self;
}

/// Takes a `&mut` without moving it.
#[inline(always)]
pub fn reborrow<P: ?Sized>(place: &mut P) -> &mut P {
    place
}

#[inline(always)]
pub fn place<const N: usize, P: LeadsToPlace<N, R> + ?Sized, R>(operand: &mut P) -> &mut P::Place {
    operand.place()
}

/// It is implemented for `()`, so that the compiler infers either type from the other.
#[diagnostic::on_unimplemented(
    message = "the result's keys are `{Found}`, but those of this place are `{Wanted}`",
    label = "indexed by `{Wanted}`",
    note = "an array's keys are `usize`; a `let`, as in `let I = A as usize`, converts an attribute, \
            which a step must then aggregate"
)]
pub trait SameRow<Found: Tuple, Wanted: Tuple> {
    fn cast<K>(rows: Relation<Found, K>) -> Relation<Wanted, K>;
}

impl<T: Tuple> SameRow<T, T> for () {
    #[inline(always)]
    fn cast<K>(rows: Relation<T, K>) -> Relation<T, K> {
        rows
    }
}

#[diagnostic::on_unimplemented(
    message = "the result's annotations are `{Found}`, but this place holds `{Wanted}`",
    label = "holds `{Wanted}`",
    note = "all annotated relations, the weights and the place have one semiring"
)]
pub trait SameValue<Found, Wanted> {
    fn cast<T: Tuple>(rows: Relation<T, Found>) -> Relation<T, Wanted>;
}

impl<K> SameValue<K, K> for () {
    #[inline(always)]
    fn cast<T: Tuple>(rows: Relation<T, K>) -> Relation<T, K> {
        rows
    }
}

/// A place, and the outcome that is to go there. Both types are known before `store` compares them.
pub struct Delivery<'a, P: ?Sized, T: Tuple, K>(pub &'a mut P, pub Result<Relation<T, K>, Error>);

impl<P: ?Sized, T: Tuple, K> Delivery<'_, P, T, K> {
    /// `is_filled`: the query has written to the place itself.
    #[inline]
    pub fn store<const N: usize>(self, is_filled: bool) -> Result<(), Error>
    where
        P: Place<N, Value: Semiring>,
        (): SameRow<T, P::Row> + SameValue<K, P::Value>,
    {
        let result =
            <() as SameValue<K, P::Value>>::cast(<() as SameRow<T, P::Row>>::cast(self.1?));
        if !is_filled {
            recycle(self.0.store(result)?.0.into_buffer());
        }
        Ok(())
    }
}
