//! The rows that one cell of a grid received, in the forms that a local join reads.

use super::row::{Annotation, Row};
use super::rules::Rules;
use super::shuffle::decode;
use super::table::{Factor, Table, Unit, Value};
use super::tally::Tally;
use super::trusted::{Trusted, power};
use crate::net::Packet;
use crate::{Error, ErrorKind};
use ajar::__private::Fault;
use ajar::Relation;
use std::marker::PhantomData;
use std::sync::OnceLock;

pub type Rows<R, V> = Result<Vec<(R, V)>, Error>;

/// The tables that its methods take only say what an input is. Their rows are not read.
pub struct Cell<'a> {
    packets: &'a [Packet],
    /// How errors name the step.
    place: &'a str,
    rules: Rules,
    /// The first fault in a `weight`, which cannot stop the loops.
    fault: OnceLock<Fault>,
}

impl<'a> Cell<'a> {
    pub(crate) fn new(packets: &'a [Packet], place: &'a str, rules: Rules) -> Self {
        Self { packets, place, rules, fault: OnceLock::new() }
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        fault.at(self.place).into()
    }

    /// An input as a `Relation` or a `Set`, with equal keys merged.
    pub fn relation<R: Row, V: Value>(
        &self,
        input: usize,
        like: &Table<R, V>,
    ) -> Result<V::Local<R>, Error> {
        let rows = decode(self.packets.iter().filter(|packet| packet.slot.input == input))?;
        let mut table = Table { rows, merge: like.merge };
        if table.merge.is_some() {
            table.consolidate().ok_or_else(|| self.error(Fault::Overflow))?;
        }
        Ok(V::collect(table.rows)?)
    }

    /// An input as a `Relation`, with ones for a `Set`.
    pub fn annotated<K: Annotation, R: Row, V: Factor<K>>(
        &self,
        _: PhantomData<K>,
        input: usize,
        like: &Table<R, V>,
    ) -> Result<Relation<R, Trusted<K>>, Error> {
        self.relation(input, like).map(V::annotate)
    }

    /// An input as the factor of a product, raised to `powers`.
    pub fn tallied<K: Annotation, R: Row, V: Factor<K>>(
        &self,
        semiring: PhantomData<K>,
        input: usize,
        like: &Table<R, V>,
        powers: &[usize],
    ) -> Result<Relation<R, Trusted<Tally<K>>>, Error> {
        let relation = self.annotated(semiring, input, like)?;
        Ok(relation.map(|value| Trusted(Tally::of(power(value.0, powers)))))
    }

    /// The products of the groups that have all `size` values of their domain.
    pub fn complete<K: Annotation, R: Row>(
        &self,
        like: &Table<R, Trusted<Tally<K>>>,
        size: usize,
    ) -> Rows<R, Trusted<K>> {
        let tallies = self.relation(0, like)?;
        let complete = tallies.iter().filter(|(_, tally)| tally.0.count == size as u64);
        let rows = complete.map(|(row, tally)| Some((row, Trusted(tally.0.product?))));
        rows.collect::<Option<_>>().ok_or_else(|| self.error(Fault::Overflow))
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
    pub fn rows<K: Annotation, R: Row>(
        &self,
        _: PhantomData<K>,
        outcome: Result<Relation<R, Trusted<K>>, ajar::Error>,
    ) -> Rows<R, Trusted<K>> {
        if let Some(&fault) = self.fault.get() {
            return Err(self.error(fault));
        }
        // The join's own message names generated variables.
        outcome.map(|relation| relation.to_vec()).map_err(|error| match error.kind() {
            ajar::ErrorKind::Overflow => self.error(Fault::Overflow),
            kind => {
                let message = error.to_string();
                let cause = message.split(" in the bag").next().unwrap_or_default();
                Error::new(ErrorKind::Data(kind), format_args!("{cause} in {}", self.place))
            }
        })
    }

    /// The rows of a local join that is a part of a product.
    pub fn tallies<K: Annotation, R: Row>(
        &self,
        _: PhantomData<K>,
        outcome: Result<Relation<R, Trusted<Tally<K>>>, ajar::Error>,
    ) -> Rows<R, Trusted<Tally<K>>> {
        self.rows(PhantomData, outcome)
    }

    /// The rows of a quantifier, which count once.
    pub fn present<R>(&self, rows: Rows<R, Trusted<bool>>) -> Rows<R, Unit> {
        Ok(rows?.into_iter().map(|(row, _)| (row, Unit)).collect())
    }

    /// The rows of a step that only brings equal keys together.
    pub fn merged<K: Annotation, R: Row, V: Factor<K>>(
        &self,
        semiring: PhantomData<K>,
        like: &Table<R, V>,
    ) -> Rows<R, Trusted<K>> {
        Ok(self.annotated(semiring, 0, like)?.to_vec())
    }
}
