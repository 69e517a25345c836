//! Refuses marginals and assignments that floats have lost to overflow or underflow.
//!
//! A result that looks sound costs one pass over the marginals. Only a suspect one has the query
//! run again, over [`Class`]es, to learn whether exact arithmetic would have given it too.

use crate::error::{Error, ErrorKind, Fault};
use crate::query::bind::Source;
use crate::semiring::operator::Operator;
use crate::semiring::{Annotation, Arithmetic, Class, Semiring, as_float};
use crate::sink::Builder;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub const CLASSES: PhantomData<Class> = PhantomData;

pub fn classes<K: Semiring, V: Annotation<K>>(_: PhantomData<K>, values: &[V]) -> Vec<Class> {
    values.iter().map(|value| value.get().map_or(Class::one(), Class::of)).collect()
}

pub fn weight_classes<C, K: Semiring>(
    weight: &impl Fn(C) -> Result<K, Fault>,
) -> impl Fn(C) -> Result<Class, Fault> {
    |codes| Ok(Class::of(&weight(codes)?))
}

/// Each marginal adds up to the total, within this share of it, unless a message on the way down
/// left the range. It is far more than rounding explains, also in long sums of `f32`.
fn tolerance<K: Semiring>() -> f64 {
    if matches!(K::LANE_ARITHMETIC, Arithmetic::Single) { 0.25 } else { 0.01 }
}

/// `O` is the operator of the marginals, and `classify` evaluates the plain query over classes.
/// For other types than floats none of its code is compiled.
#[cfg_attr(optimized, inline(always))]
pub fn check_range<K: Semiring, O: Operator<K>>(
    _: PhantomData<O>,
    total: &K,
    marginals: &[Builder<K>],
    classify: impl FnOnce() -> Result<Option<Class>, Error>,
) -> Result<(), Error> {
    if const { matches!(K::LANE_ARITHMETIC, Arithmetic::Single | Arithmetic::Double) } {
        let (is_huge, is_tiny) = suspicions::<K, O>(total, marginals);
        if is_huge || is_tiny {
            return judge::<K>(is_huge, is_tiny, classify);
        }
    }
    Ok(())
}

/// Whether something is not finite, and whether something is zero or less than it should be.
fn suspicions<K: Semiring, O: Operator<K>>(total: &K, marginals: &[Builder<K>]) -> (bool, bool) {
    let float = |value: &K| as_float(value).unwrap_or_default();
    let total = float(total);
    let (mut is_huge, mut is_tiny) = (!total.is_finite(), total == 0.0);
    for values in marginals.iter().map(Builder::values) {
        is_huge |= values.iter().any(|value| !float(value).is_finite());
        let own = if O::IS_SUM {
            values.iter().map(float).sum()
        } else {
            let best = values.iter().cloned().reduce(|a, b| O::combine(&a, &b).unwrap_or(a));
            best.as_ref().map_or(total, float)
        };
        is_tiny |= (own - total).abs() > tolerance::<K>() * total.abs();
    }
    (is_huge, is_tiny)
}

#[cold]
#[inline(never)]
fn judge<K>(
    is_huge: bool,
    is_tiny: bool,
    classify: impl FnOnce() -> Result<Option<Class>, Error>,
) -> Result<(), Error> {
    match classify()? {
        Some(exact) if is_huge && exact.is_finite() => Err(out_of_range::<K>("overflows")),
        Some(exact) if is_tiny && exact.is_positive() => Err(out_of_range::<K>("underflows")),
        _ => Ok(()),
    }
}

fn out_of_range<K>(fault: &str) -> Error {
    let float = std::any::type_name::<K>();
    Error::new(
        ErrorKind::Overflow,
        format_args!(
            "a product of the query's factors {fault} `{float}`, so its answer would be wrong; \
             annotate with `LogProb`, as in `relation.map(LogProb::from_probability)`"
        ),
    )
}

/// Whether any factor is infinite. With negative factors, nothing else needs to be known.
pub struct Infinities<K>(AtomicBool, PhantomData<K>);

impl<K: Semiring> Infinities<K> {
    pub fn new(semiring: PhantomData<K>) -> Self {
        Self(AtomicBool::new(false), semiring)
    }

    fn note(&self, factor: &K) {
        if !Class::of(factor).is_finite() {
            self.0.store(true, Relaxed);
        }
    }

    pub fn relation<'a, S: Source<Value: Annotation<K>>>(&self, source: &'a S) -> &'a S {
        source
            .snapshot()
            .coded
            .values
            .iter()
            .filter_map(Annotation::get)
            .for_each(|it| self.note(it));
        source
    }

    pub fn weight(&self, weight: impl FnOnce() -> K) -> K {
        let weight = weight();
        self.note(&weight);
        weight
    }

    pub fn check(&self, total: K) -> Result<K, Error> {
        let is_sound = Class::of(&total).is_finite() || self.0.load(Relaxed);
        if is_sound { Ok(total) } else { Err(out_of_range::<K>("overflows")) }
    }
}
