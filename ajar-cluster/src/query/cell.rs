//! One cell of a grid: the rows that it receives, in the forms that a local join reads, and the
//! join's result.
//!
//! A table that a method takes beside received rows only says what their types are.

use super::rules::Rules;
use super::step::Step;
use super::tally::Tally;
use crate::shuffle::{Annotation, Candidates, Factor, Grid, Key, Pass, Router, Row, Table};
use crate::shuffle::{Transfer, Trusted, Unit, Value, hash, power};
use crate::{Error, ErrorKind};
use ajar::__private::Fault;
use ajar::{Relation, Set};
use std::marker::PhantomData;
use std::sync::OnceLock;

type Message<'t, R, V> = Result<Table<'t, R, V>, Error>;

pub struct Inbox<'a> {
    pub(super) transfer: Transfer<'a>,
    pub(super) step: &'a Step<'a>,
    pub(super) pass: &'a Pass<'a>,
    /// This worker's grid and cell. Without one it only sends.
    pub(super) own: Option<(&'a Grid, usize)>,
    pub(super) rules: Rules,
    pub(super) candidates: &'a Candidates,
}

impl<'a> Inbox<'a> {
    /// The cell's rows of an input, as a `Relation` or a `Set`, with equal keys merged.
    pub fn receive<R: Row, V: Value>(
        &mut self,
        input: usize,
        table: &Table<'_, R, V>,
    ) -> Result<V::Local<R>, Error> {
        let (axes, atoms) = (self.step.axes.unwrap_or_default(), self.step.inputs[input].1);
        self.transfer.along(&Router::new(self.pass, axes, atoms, self.candidates), table)
    }

    /// The cell, once it has all its inputs.
    pub fn cell(&self) -> Cell<'a> {
        let cut = |axis| {
            let (grid, cell) = self.own.filter(|(grid, _)| grid.cuts(axis))?;
            Some((grid, grid.coordinate(cell, axis)))
        };
        Cell {
            cuts: (0..self.step.axes.map_or(0, <[_]>::len)).map(cut).collect(),
            place: self.step.place,
            rules: self.rules,
            room: usize::try_from(self.transfer.room).unwrap_or(usize::MAX),
            fault: OnceLock::new(),
        }
    }
}

pub struct Cell<'a> {
    /// For each axis that is cut, the grid and the cell's place on that axis.
    cuts: Vec<Option<(&'a Grid, usize)>>,
    /// How errors name the step.
    place: &'a str,
    rules: Rules,
    /// What `#[max_memory]` leaves for the local join.
    pub room: usize,
    /// The first fault in a `weight`, which cannot stop the loops.
    fault: OnceLock<Fault>,
}

impl Cell<'_> {
    /// Whether assignments with this key on `axis` can be this cell's. Atoms that share their rows
    /// see those that came for each other, and would find some assignments in several cells.
    #[inline]
    pub fn owns<T: Key>(&self, axis: usize, key: &T) -> bool {
        self.cuts[axis].is_none_or(|(grid, own)| grid.place(axis, hash(key)) == Some(own))
    }

    /// Whether `owns` refuses any key on one of `axes`.
    pub fn is_cut(&self, axes: &[usize]) -> bool {
        axes.iter().any(|&axis| self.cuts[axis].is_some())
    }

    /// An input without its annotations.
    pub fn keys<R: Row, V: Value>(&self, _: &Table<'_, R, V>, rows: &V::Local<R>) -> Set<R> {
        V::keys(rows)
    }

    /// An input as a `Relation`, with ones for a `Set`.
    pub fn annotated<K: Annotation, R: Row, V: Factor<K>>(
        &self,
        _: PhantomData<K>,
        _: &Table<'_, R, V>,
        rows: &V::Local<R>,
    ) -> Relation<R, Trusted<K>> {
        V::annotate(rows)
    }

    /// An input as the factor of a product, raised to `powers`.
    pub fn tallied<K: Annotation, R: Row>(
        &self,
        rows: &Relation<R, Trusted<K>>,
        powers: &[usize],
    ) -> Relation<R, Trusted<Tally<K>>> {
        rows.map(|value| Trusted(Tally::of(power(value.0, powers))))
    }

    /// The products of the groups that have all `size` values of their domain.
    pub fn complete<'t, K: Annotation, R: Row>(
        &self,
        tallies: &Relation<R, Trusted<Tally<K>>>,
        size: usize,
    ) -> Message<'t, R, Trusted<K>> {
        let complete = tallies.iter().filter(|(_, tally)| tally.0.count == size as u64);
        let rows = complete.map(|(row, tally)| Some((row, Trusted(tally.0.product?))));
        self.rows(
            PhantomData,
            Ok(rows.collect::<Option<_>>().ok_or(Fault::Overflow.at(self.place))?),
        )
    }

    fn or_one<K: Annotation>(&self, outcome: Result<K, Fault>) -> K {
        outcome.unwrap_or_else(|fault| {
            self.fault.get_or_init(|| fault);
            K::one()
        })
    }

    /// Checks a computed weight, and raises it to `powers`.
    #[inline]
    pub fn weight<K: Annotation>(
        &self,
        _: PhantomData<K>,
        weight: K,
        powers: &[usize],
    ) -> Trusted<K> {
        let raised = |weight| power(weight, powers).ok_or(Fault::Overflow);
        Trusted(self.or_one(self.rules.admit(weight).and_then(raised)))
    }

    /// As `weight`, for the factor of a product.
    pub fn tallied_weight<K: Annotation>(
        &self,
        _: PhantomData<K>,
        weight: K,
        powers: &[usize],
    ) -> Trusted<Tally<K>> {
        Trusted(Tally::of(power(self.or_one(self.rules.admit(weight)), powers)))
    }

    /// A row's annotation raised to `powers`. Only a row that the join reaches can overflow.
    pub fn raised<K: Annotation, R: Row>(
        &self,
        relation: &Relation<R, Trusted<K>>,
        row: &R,
        powers: &[usize],
    ) -> Trusted<K> {
        let value = relation.get(row).map_or_else(K::one, |value| value.0);
        Trusted(self.or_one(power(value, powers).ok_or(Fault::Overflow)))
    }

    /// The rows of a local join.
    pub fn rows<'t, K: Annotation, R: Row>(
        &self,
        _: PhantomData<K>,
        outcome: Result<Relation<R, Trusted<K>>, ajar::Error>,
    ) -> Message<'t, R, Trusted<K>> {
        if let Some(fault) = self.fault.get() {
            return Err(fault.at(self.place).into());
        }
        // The join's own message names generated variables.
        outcome.map(|rows| Table::own(rows, None)).map_err(|error| match error.kind() {
            ajar::ErrorKind::Overflow => Fault::Overflow.at(self.place).into(),
            kind => {
                let message = error.to_string();
                let cause = message.split(" in the ").next().unwrap_or_default();
                Error::new(ErrorKind::Data(kind), format_args!("{cause} in {}", self.place))
            }
        })
    }

    /// The rows of a local join that is a part of a product.
    pub fn tallies<'t, K: Annotation, R: Row>(
        &self,
        _: PhantomData<K>,
        outcome: Result<Relation<R, Trusted<Tally<K>>>, ajar::Error>,
    ) -> Message<'t, R, Trusted<Tally<K>>> {
        self.rows(PhantomData, outcome)
    }

    /// The rows of a quantifier, which count once.
    pub fn present<'t, R: Row>(&self, rows: Message<'_, R, Trusted<bool>>) -> Message<'t, R, Unit> {
        Ok(Table::of_keys(rows?.keys()))
    }

    /// The rows of a step that only brings equal keys together.
    pub fn merged<'t, K: Annotation, R: Row>(
        &self,
        rows: Relation<R, Trusted<K>>,
    ) -> Message<'t, R, Trusted<K>> {
        self.rows(PhantomData, Ok(rows))
    }
}
