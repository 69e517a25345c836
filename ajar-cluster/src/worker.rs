//! A worker, and how all workers come to one outcome.
//!
//! All workers make the same exchanges in the same order. One that meets an error announces it in
//! place of its next exchange, and every task ends with an exchange. So all return the same error
//! from the same place, and none returns a result unless all have finished.

use crate::error::Failure;
use crate::net::{Contents, Health, Kind, Post};
use crate::shuffle::{Payload, Table, codec, hash, replicate};
use crate::{Annotation, Error, ErrorKind, Report, Row};
use ajar::Relation;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::sync::Arc;

/// One thread's part in a cluster. All workers must run the same queries and gathers, in order.
pub struct Worker {
    post: Post,
    pub(crate) report: Report,
}

impl Worker {
    pub(crate) fn new(timely: &mut timely::worker::Worker, health: Arc<Health>) -> Self {
        Self { post: Post::new(timely, health), report: Report::default() }
    }

    /// Runs queries inside a timely worker that you started, beside your own dataflows.
    ///
    /// This adds one dataflow, so all workers must call it at the same place among theirs. A query
    /// steps the timely worker while it waits, and so must not be called from inside an operator.
    /// The dataflow ends once all workers have dropped what this returns. The connections are
    /// timely's own, and a process that dies makes timely panic.
    ///
    /// ```
    /// use ajar_cluster::{Worker, cluster, timely};
    ///
    /// timely::execute(timely::Config::process(2), |timely| {
    ///     let mut worker = Worker::attach(timely);
    ///     let r = ajar::Relation::from([((timely.index(),), 10)]);
    ///     assert_eq!(cluster!(&mut worker, sum A : r(A)), 20);
    /// })?;
    /// # Ok::<(), String>(())
    /// ```
    pub fn attach(timely: &mut timely::worker::Worker) -> Self {
        Self::new(timely, Arc::default())
    }

    /// The timely worker underneath, for dataflows of your own.
    pub fn timely(&mut self) -> &mut timely::worker::Worker {
        &mut self.post.timely
    }

    /// This worker's number, from 0. Those of process 0 come first.
    pub fn index(&self) -> usize {
        self.post.timely.index()
    }

    /// The number of workers in all processes.
    pub fn peers(&self) -> usize {
        self.post.timely.peers()
    }

    /// The rows that each worker sent and received in the last query. It is empty if that failed.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Gives every worker the whole of a partitioned relation. Rows with equal keys are added.
    ///
    /// # Errors
    /// As for a query.
    pub fn gather<T: Row, K: Annotation>(
        &mut self,
        part: &Relation<T, K>,
    ) -> Result<Relation<T, K>, Error> {
        self.gather_at(self.peers(), part)
    }

    /// As [`gather`](Self::gather), but only worker 0 gets the relation.
    ///
    /// # Errors
    /// As for a query.
    pub fn gather_at_first<T: Row, K: Annotation>(
        &mut self,
        part: &Relation<T, K>,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let whole = self.gather_at(1, part)?;
        Ok((self.index() == 0).then_some(whole))
    }

    fn gather_at<T: Row, K: Annotation>(
        &mut self,
        receivers: usize,
        part: &Relation<T, K>,
    ) -> Result<Relation<T, K>, Error> {
        self.together(|worker| {
            let task = format!("a gather at {receivers} of {} workers", worker.peers());
            worker.agree(&task, hash(&std::any::type_name::<(T, K)>()))?;
            let whole = replicate(worker, &Table::of_values(part, Payload::ADDED), receivers)?;
            worker.poll(&()).map(|_| whole)
        })
    }

    /// Runs a task that ends with an exchange, and makes any error of this worker everyone's.
    pub(crate) fn together<T>(
        &mut self,
        task: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        task(self).map_err(|error| self.announce(error))
    }

    fn announce(&mut self, error: Error) -> Error {
        if error.is_shared {
            return error;
        }
        self.broadcast(Kind::Failure, &Failure::from(error.clone())).err().unwrap_or(error)
    }

    /// Starts a task, if all workers are about to do the same.
    pub(crate) fn agree(&mut self, task: &str, details: u64) -> Result<(), Error> {
        let tasks = self.broadcast(Kind::Opening, &(task.to_owned(), details))?;
        let Some(odd) = tasks.iter().position(|other| *other != tasks[0]) else { return Ok(()) };
        let (first, other) = (&tasks[0].0, &tasks[odd].0);
        let message = if first == other {
            format!(
                "workers 0 and {odd} run `{first}` with different types, terms, domains or plans"
            )
        } else {
            format!("worker 0 runs `{first}`, but worker {odd} runs `{other}`")
        };
        Err(Error::new(ErrorKind::Mismatch, message).shared())
    }

    /// Every worker's `answer`.
    pub(crate) fn poll<T: Serialize + DeserializeOwned>(
        &mut self,
        answer: &T,
    ) -> Result<Vec<T>, Error> {
        self.broadcast(Kind::Answer, answer)
    }

    /// Whether some worker answers yes.
    pub(crate) fn any(&mut self, answer: bool) -> Result<bool, Error> {
        Ok(self.poll(&answer)?.contains(&true))
    }

    fn broadcast<T: Serialize + DeserializeOwned>(
        &mut self,
        kind: Kind,
        value: &T,
    ) -> Result<Vec<T>, Error> {
        let contents = Contents { kind, rows: 0, bytes: codec::encode(value)? };
        let incoming = self.exchange(vec![contents; self.peers()])?;
        incoming.iter().map(|theirs| codec::decode(&mut &theirs.bytes[..])).collect()
    }

    /// What each worker has for this one, or the same error on all if one has failed or left.
    pub(crate) fn exchange(&mut self, outgoing: Vec<Contents>) -> Result<Vec<Contents>, Error> {
        let incoming = self.post.exchange(outgoing)?;
        let failures = incoming.iter().filter(|theirs| theirs.kind == Kind::Failure);
        let failures = failures.map(|theirs| codec::decode::<Failure>(&mut &theirs.bytes[..]));
        let failures: Vec<_> = failures.collect::<Result<_, _>>().map_err(Error::shared)?;
        if let Some(failure) = failures.into_iter().min() {
            return Err(failure.into());
        }
        let stage = |it: &Contents| if it.kind == Kind::LastRows { Kind::Rows } else { it.kind };
        match incoming.iter().position(|theirs| stage(theirs) != stage(&incoming[0])) {
            None => Ok(incoming),
            Some(odd) => {
                let message = format!("workers 0 and {odd} are not at the same place in a query");
                Err(Error::new(ErrorKind::Mismatch, message).shared())
            }
        }
    }
}
