//! One worker's way through a query. It may stop at any error: [`Worker::together`] tells the others.

use super::rules::Rules;
use crate::shuffle::{Annotation, Candidates, Factor, Key, Row, Table, Trusted, Unit};
use crate::shuffle::{Value, dialect, hash};
use crate::{Error, ErrorKind, Report, Traffic, Worker};
use ajar::__private::Fault;
use ajar::{Relation, Set};
use std::any::type_name;
use std::hash::Hash;
use std::marker::PhantomData;
use std::rc::Weak;

/// A query in progress.
pub struct Run<'a> {
    pub(super) worker: &'a mut Worker,
    text: &'a str,
    /// A hash of all that the workers must have in common, besides the text.
    details: u64,
    pub(super) rules: Rules,
    pub(super) candidates: Candidates,
    /// `#[max_memory]`, and the messages that count against it.
    pub(super) cap: Option<u64>,
    pub(super) charges: Vec<Weak<u64>>,
    /// This worker's traffic in each round so far.
    pub(super) traffic: Vec<Traffic>,
}

/// Reborrows, so that the caller keeps its worker.
pub fn borrow(worker: &mut Worker) -> &mut Worker {
    worker
}

/// The result, of which every worker has computed the one row or its absence.
pub fn scalar<K: Annotation>(table: Table<'_, (), Trusted<K>>) -> K {
    table.into_local().get(&()).map_or_else(K::zero, |value| value.0)
}

/// This worker's part of the result.
pub fn part<R: Row, K: Annotation>(table: Table<'_, R, Trusted<K>>) -> Relation<R, K> {
    table.into_local().map(|value| value.0)
}

impl Run<'_> {
    /// Runs a query, given as it is written and as its rounds.
    pub fn perform<K, T>(
        worker: &mut Worker,
        _: PhantomData<K>,
        [text, plan]: [&str; 2],
        cap: Option<usize>,
        body: impl FnOnce(&mut Run<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        worker.report = Report::default();
        worker.together(|worker| {
            let (details, cap) =
                (hash(&(dialect(), type_name::<K>(), plan)), cap.map(|it| it as u64));
            let (rules, candidates, charges, traffic) = Default::default();
            let mut run = Run { worker, text, details, rules, candidates, cap, charges, traffic };
            let result = body(&mut run)?;
            run.finish().map(|()| result)
        })
    }

    fn finish(self) -> Result<(), Error> {
        let own: Vec<_> = self.traffic.iter().map(|round| (round.sent, round.received)).collect();
        let workers = self.worker.poll(&own)?;
        let round = |round: usize| {
            let counts =
                workers.iter().map(|rounds| rounds.get(round).copied().unwrap_or_default());
            counts.map(|(sent, received)| Traffic { sent, received }).collect()
        };
        self.worker.report = Report { rounds: (0..own.len()).map(round).collect() };
        Ok(())
    }

    /// Requires that all workers have this term or range.
    pub fn same_value(&mut self, value: &impl Hash) {
        self.details = hash(&(self.details, value));
    }

    /// Requires that all workers have this type here.
    pub fn same_type<T>(&mut self, _: &T) {
        self.same_value(&type_name::<T>());
    }

    /// Checks what was required so far.
    pub(super) fn agree(&mut self) -> Result<(), Error> {
        self.worker.agree(self.text, self.details)
    }

    /// Comes before any row is sent.
    pub fn start(&mut self, rules: Rules) -> Result<(), Error> {
        self.rules = rules;
        self.agree()
    }

    /// Begins a round of the report.
    pub fn round(&mut self) {
        self.traffic.push(Traffic::default());
    }

    /// Checks a relation's annotations as one machine would, which is after equal keys are added.
    /// That takes a round, but only if some worker holds a doubtful value.
    pub fn inspect<K: Annotation, R: Row, V: Factor<K>>(
        &mut self,
        _: PhantomData<K>,
        table: &Table<'_, R, V>,
        place: &str,
    ) -> Result<(), Error> {
        let rules = self.rules;
        if !(V::ANNOTATED && rules.restrict::<K>()) {
            return Ok(());
        }
        let fault = |value: &V| rules.admit(value.get()?.clone()).err();
        // Opposite infinities add up to NaN.
        let is_infinite = |value: &K| value.times(&K::zero()).is_some_and(|it| it.is_unordered());
        let is_doubtful =
            |(_, it): (R, V)| fault(&it).is_some() || it.get().is_some_and(is_infinite);
        if !self.worker.any(table.rows().any(is_doubtful))? {
            return Ok(());
        }
        let whole = self.settle(table, place)?;
        let faults = whole.rows().filter_map(|(_, value)| fault(&value));
        let worst = faults.max_by_key(|&fault| fault == Fault::NotANumber);
        worst.map_or(Ok(()), |fault| Err(fault.at(place).into()))
    }

    /// The number of values that a `prod` or `forall` ranges over.
    pub fn size<T: Key>(&self, domain: &Set<(T,)>, step: &str) -> Result<usize, Error> {
        if domain.is_empty() {
            let message = format!("the domain of `{step}` is empty; it needs at least one value");
            return Err(Error::new(ErrorKind::Data(ajar::ErrorKind::EmptyDomain), message));
        }
        Ok(domain.len())
    }

    /// This worker's share of a domain, which all must have.
    pub fn domain<'t, T: Key>(
        &mut self,
        domain: &Set<(T,)>,
    ) -> Result<Table<'t, (T,), Unit>, Error> {
        domain.iter().for_each(|value| self.same_value(&value));
        self.spread(domain.iter())
    }

    /// This worker's share of some values that all know.
    pub fn spread<'t, R: Row>(
        &self,
        values: impl Iterator<Item = R>,
    ) -> Result<Table<'t, R, Unit>, Error> {
        let (least, most) = values.size_hint();
        if most.is_none() || u32::try_from(least / self.worker.peers()).is_err() {
            return Err(Fault::TooManyRows.at("a worker's share of a range").into());
        }
        Ok(Table::of_keys(values.skip(self.worker.index()).step_by(self.worker.peers()).collect()))
    }

    /// This worker's share of the one empty row, for a step that reads no relation.
    pub fn unit<'t>(&self) -> Table<'t, (), Unit> {
        Table::own(Set::from_iter((self.worker.index() == 0).then_some(())), Unit::ADD)
    }
}
