//! One worker's way through a query.
//!
//! All workers make the same exchanges in the same order. An error that only one of them meets
//! waits for the next poll, which every round starts with and the query ends with. So all return
//! the same error from the same place, and none returns a result unless all have finished.

use super::cell::{Cell, Rows};
use super::row::{Annotation, Key, Row, dialect, hash};
use super::rules::Rules;
use super::shuffle::{Shuffle, shuffle};
use super::table::{Factor, Merge, Table, Unit, Value};
use super::trusted::Trusted;
use crate::net::Packet;
use crate::{Error, ErrorKind, Report, Traffic, Worker};
use ajar::__private::Fault;
use ajar::Relation;
use std::any::type_name;
use std::hash::Hash;
use std::marker::PhantomData;

/// A query in progress.
pub struct Run<'a> {
    worker: &'a mut Worker,
    rules: Rules,
    /// A hash of all that the workers must have in common, besides the query's text.
    details: u64,
    /// What the last shuffle brought and no step has read yet.
    packets: Vec<Packet>,
    /// The rows sent and received in each round so far.
    traffic: Vec<(u64, u64)>,
}

/// Reborrows, so that the caller keeps its worker.
pub fn borrow(worker: &mut Worker) -> &mut Worker {
    worker
}

impl<'a> Run<'a> {
    /// `plan` is the text of the rounds.
    pub fn new<K>(worker: &'a mut Worker, _: PhantomData<K>, rules: Rules, plan: &str) -> Self {
        worker.report = Report::default();
        let details = hash(&(dialect(), type_name::<K>(), plan));
        Self { worker, rules, details, packets: Vec::new(), traffic: Vec::new() }
    }

    /// Requires that all workers have this term or domain.
    pub fn same_value(&mut self, value: &impl Hash) {
        self.details = hash(&(self.details, value));
    }

    /// Requires that all workers have this type here.
    pub fn same_type<T>(&mut self, _: &T) {
        self.same_value(&type_name::<T>());
    }

    /// Checks what was required.
    pub fn start(&mut self, query: &str) -> Result<(), Error> {
        self.worker.agree(query, self.details)
    }

    /// Checks a relation's annotations as one machine would, which is after equal keys are added.
    /// That takes a round, but only if some worker holds a doubtful value.
    pub fn inspect<K: Annotation, R: Row, V: Factor<K>>(
        &mut self,
        semiring: PhantomData<K>,
        table: &Table<R, V>,
        arity: usize,
        place: &str,
    ) -> Result<(), Error> {
        let rules = self.rules;
        if !(V::ANNOTATED && rules.restrict::<K>()) {
            return Ok(());
        }
        // Opposite infinities add up to NaN.
        let is_infinite = |value: &K| value.times(&K::zero()).is_some_and(|it| it.is_unordered());
        let mut values = table.rows.iter().filter_map(|(_, value)| value.get());
        let doubtful =
            values.any(|value| rules.admit(value.clone()).is_err() || is_infinite(value));
        if !self.worker.poll(&doubtful)?.contains(&true) {
            return Ok(());
        }
        let axes: Vec<_> = (0..arity).collect();
        self.shuffle(&[Shuffle { axes: Some(arity), inputs: &[(table, &axes)] }])?;
        self.join::<(), Unit>(0, place, None, &|cell| {
            let rows = cell.merged(semiring, table)?.into_iter();
            let faults = rows.filter_map(|(_, value)| rules.admit(value.0).err());
            let worst = faults.max_by_key(|&fault| fault == Fault::NotANumber);
            worst.map_or(Ok(Vec::new()), |fault| Err(cell.error(fault)))
        });
        self.worker.poll(&()).map(drop)
    }

    /// The number of values that a `prod` or `forall` ranges over.
    pub fn size<T>(&self, domain: &[T], step: &str) -> Result<usize, Error> {
        if domain.is_empty() {
            let message = format!("the domain of `{step}` is empty; it needs at least one value");
            return Err(Error::new(ErrorKind::Data(ajar::ErrorKind::EmptyDomain), message));
        }
        Ok(domain.len())
    }

    /// This worker's share of a domain that all know.
    pub fn spread<T: Key>(&self, domain: Vec<T>) -> Table<(T,), Unit> {
        let own = domain.into_iter().skip(self.worker.index()).step_by(self.worker.peers());
        Table::new(own.map(|value| ((value,), Unit)).collect())
    }

    /// This worker's share of the one empty row, for a step that reads no relation.
    pub fn unit(&self) -> Table<(), Unit> {
        Table::new(Vec::from_iter((self.worker.index() == 0).then_some(((), Unit))))
    }

    /// Begins a round.
    pub fn shuffle(&mut self, steps: &[Shuffle<'_>]) -> Result<(), Error> {
        let (packets, traffic) = shuffle(self.worker, steps)?;
        self.packets = packets;
        self.traffic.push((traffic.sent, traffic.received));
        Ok(())
    }

    /// Runs a step of the last shuffle on each of this worker's cells.
    pub fn join<R: Row, V: Value>(
        &mut self,
        step: usize,
        place: &str,
        merge: Merge<V>,
        local: &dyn Fn(&Cell<'_>) -> Rows<R, V>,
    ) -> Table<R, V> {
        let packets: Vec<_> = self.packets.extract_if(.., |it| it.slot.step == step).collect();
        let mut table = Table { rows: Vec::new(), merge };
        for packets in packets.chunk_by(|left, right| left.slot.grid == right.slot.grid) {
            if self.worker.has_failed() {
                break;
            }
            let cell = Cell::new(packets, place, self.rules);
            let outcome = local(&cell).and_then(|rows| {
                let earlier = std::mem::replace(&mut table.rows, rows);
                if earlier.is_empty() {
                    return Ok(());
                }
                table.rows.extend(earlier);
                table.consolidate().ok_or_else(|| cell.error(Fault::Overflow))
            });
            self.worker.defer(outcome);
        }
        table
    }

    /// The result, of which every worker has computed the one row or its absence.
    pub fn scalar<K: Annotation>(self, mut table: Table<(), Trusted<K>>) -> Result<K, Error> {
        self.finish()?;
        Ok(table.rows.pop().map_or_else(K::zero, |((), value)| value.0))
    }

    /// This worker's part of the result.
    pub fn part<R: Row, K: Annotation>(
        self,
        table: Table<R, Trusted<K>>,
    ) -> Result<Relation<R, K>, Error> {
        let part = Relation::try_from_iter(table.rows.into_iter().map(|(row, it)| (row, it.0)));
        let part = self.worker.defer(part.map_err(Error::from));
        self.finish()?;
        Ok(part.unwrap_or_default())
    }

    fn finish(self) -> Result<(), Error> {
        let workers = self.worker.poll(&self.traffic)?;
        let round = |round: usize| {
            let counts = workers.iter().map(|rounds| rounds[round]);
            counts.map(|(sent, received)| Traffic { sent, received }).collect()
        };
        self.worker.report = Report { rounds: (0..self.traffic.len()).map(round).collect() };
        Ok(())
    }
}
