//! What a row carries beside its key.

use super::{Annotation, Row, Trusted};
use ajar::{Operator, Relation, Semiring, Set};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::marker::PhantomData;

/// How to merge rows with equal keys, where `None` from the function is an overflow. Without a
/// function, keys must not repeat.
pub type Merge<V> = Option<fn(&V, &V) -> Option<V>>;

/// Merges with the semiring's addition.
pub fn adding<V: Value>() -> Merge<V> {
    V::ADD
}

/// Merges with the operator `O`.
pub fn merging<O: Operator<Trusted<K>>, K: Annotation>(_: PhantomData<K>) -> Merge<Trusted<K>> {
    Some(O::combine)
}

/// As a `Relation` adds equal keys: a minimum must not drop a NaN.
fn add<K: Semiring>(total: &K, next: &K) -> Option<K> {
    if next.is_unordered() { Some(next.clone()) } else { total.plus(next) }
}

/// What a row of a `Set` carries.
#[derive(Clone, Serialize, Deserialize)]
pub struct Unit;

/// A value of any type, which is looked up and not multiplied.
#[derive(Clone, Serialize, Deserialize)]
pub struct Payload<W>(pub W);

impl<K: Semiring> Payload<K> {
    pub const ADDED: Merge<Self> = Some(|total, next| add(&total.0, &next.0).map(Self));
}

pub trait Value: Clone + Serialize + DeserializeOwned {
    /// The form in which a local join reads such rows.
    type Local<R: Row>;

    const ADD: Merge<Self>;

    /// The keys all differ, and are no more than a relation holds.
    fn collect<R: Row>(rows: impl Iterator<Item = (R, Self)>) -> Self::Local<R>;

    fn rows<R: Row>(local: &Self::Local<R>) -> impl ExactSizeIterator<Item = (R, Self)>;

    fn keys<R: Row>(local: &Self::Local<R>) -> Set<R>;
}

impl Value for Unit {
    type Local<R: Row> = Set<R>;

    const ADD: Merge<Self> = Some(|_, _| Some(Self));

    fn collect<R: Row>(rows: impl Iterator<Item = (R, Self)>) -> Set<R> {
        rows.map(|(row, Self)| row).collect()
    }

    fn rows<R: Row>(local: &Set<R>) -> impl ExactSizeIterator<Item = (R, Self)> {
        local.iter().map(|row| (row, Self))
    }

    fn keys<R: Row>(local: &Set<R>) -> Set<R> {
        local.clone()
    }
}

fn relation<R: Row, V>(rows: impl Iterator<Item = (R, V)>) -> Relation<R, V> {
    Relation::from_distinct(rows).expect("the keys all differ")
}

impl<K: Annotation> Value for Trusted<K> {
    type Local<R: Row> = Relation<R, Self>;

    const ADD: Merge<Self> = Some(|total, next| add(&total.0, &next.0).map(Self));

    fn collect<R: Row>(rows: impl Iterator<Item = (R, Self)>) -> Relation<R, Self> {
        relation(rows)
    }

    fn rows<R: Row>(local: &Relation<R, Self>) -> impl ExactSizeIterator<Item = (R, Self)> {
        local.iter()
    }

    fn keys<R: Row>(local: &Relation<R, Self>) -> Set<R> {
        local.keys()
    }
}

impl<W: Clone + Serialize + DeserializeOwned> Value for Payload<W> {
    type Local<R: Row> = Relation<R, W>;

    const ADD: Merge<Self> = None;

    fn collect<R: Row>(rows: impl Iterator<Item = (R, Self)>) -> Relation<R, W> {
        relation(rows.map(|(row, value)| (row, value.0)))
    }

    fn rows<R: Row>(local: &Relation<R, W>) -> impl ExactSizeIterator<Item = (R, Self)> {
        local.iter().map(|(row, value)| (row, Self(value)))
    }

    fn keys<R: Row>(local: &Relation<R, W>) -> Set<R> {
        local.keys()
    }
}

/// A value that can be multiplied into annotations of type `K`.
#[diagnostic::on_unimplemented(
    message = "this relation's annotations differ from the query's, which are `{K}`",
    note = "all annotated relations of a query have one type; convert one with `map`"
)]
pub trait Factor<K>: Value {
    const ANNOTATED: bool;

    /// `None` counts as one.
    fn get(&self) -> Option<&K>;

    fn annotate<R: Row>(local: &Self::Local<R>) -> Relation<R, Trusted<K>>;
}

#[diagnostic::do_not_recommend]
impl<K: Annotation> Factor<K> for Unit {
    const ANNOTATED: bool = false;

    fn get(&self) -> Option<&K> {
        None
    }

    fn annotate<R: Row>(local: &Set<R>) -> Relation<R, Trusted<K>> {
        local.annotate(|_| Trusted(K::one()))
    }
}

#[diagnostic::do_not_recommend]
impl<K: Annotation> Factor<K> for Trusted<K> {
    const ANNOTATED: bool = true;

    fn get(&self) -> Option<&K> {
        Some(&self.0)
    }

    fn annotate<R: Row>(local: &Relation<R, Self>) -> Relation<R, Self> {
        local.clone()
    }
}
