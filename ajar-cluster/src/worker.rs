//! A worker, and the exchanges in which each worker hears from all.

use crate::error::Failure;
use crate::net::{Health, Post, Slot};
use crate::query::gather::gather;
use crate::{Annotation, Error, ErrorKind, Report, Row};
use ajar::Relation;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::sync::Arc;

/// One thread's part in a cluster. All workers must run the same queries and gathers, in order.
pub struct Worker {
    pub(crate) post: Post,
    pub(crate) report: Report,
    /// An error of this worker alone, which the next poll makes everyone's.
    failure: Option<Failure>,
}

impl Worker {
    pub(crate) fn new(timely: timely::worker::Worker, health: Arc<Health>) -> Self {
        Self { post: Post::new(timely, health), report: Report::default(), failure: None }
    }

    /// This worker's number, from 0. Those of process 0 come first.
    pub fn index(&self) -> usize {
        self.post.index
    }

    /// The number of workers in all processes.
    pub fn peers(&self) -> usize {
        self.post.peers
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
        gather(self, part, self.peers())
    }

    /// As [`gather`](Self::gather), but only worker 0 gets the relation.
    ///
    /// # Errors
    /// As for a query.
    pub fn gather_at_first<T: Row, K: Annotation>(
        &mut self,
        part: &Relation<T, K>,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let whole = gather(self, part, 1)?;
        Ok((self.index() == 0).then_some(whole))
    }

    /// Keeps an error for the next poll. The worker must stay in step with the others until then.
    pub(crate) fn defer<T>(&mut self, outcome: Result<T, Error>) -> Option<T> {
        outcome.map_err(|error| self.failure.get_or_insert(error.into())).ok()
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Starts a query or a gather, if all workers are about to do the same.
    pub(crate) fn agree(&mut self, task: &str, details: u64) -> Result<(), Error> {
        let tasks = self.poll(&(task.to_owned(), details))?;
        let Some(odd) = tasks.iter().position(|other| *other != tasks[0]) else { return Ok(()) };
        let (first, other) = (&tasks[0].0, &tasks[odd].0);
        let message = if first == other {
            format!(
                "workers 0 and {odd} run `{first}` with different types, terms, domains or plans"
            )
        } else {
            format!("worker 0 runs `{first}`, but worker {odd} runs `{other}`")
        };
        Err(Error::new(ErrorKind::Mismatch, message))
    }

    /// Every worker's `answer`, or the same error on all if one has failed or left.
    pub(crate) fn poll<T: Serialize + DeserializeOwned>(
        &mut self,
        answer: &T,
    ) -> Result<Vec<T>, Error> {
        let ballot = self.failure.take().map_or(Ok(answer), Err);
        let bytes = bincode::serialize(&ballot).map_err(Error::encoding)?;
        for peer in 0..self.peers() {
            self.post.send(peer, Slot::default(), 0, bytes.clone());
        }
        let packets = self.post.receive()?;
        let is_silent = |&peer: &usize| packets.get(peer).is_none_or(|packet| packet.from != peer);
        if let Some(peer) = (0..self.peers()).find(is_silent) {
            let message = format_args!("worker {peer} returned or panicked before the others");
            return Err(Error::new(ErrorKind::WorkerLost, message));
        }
        let (mut answers, mut failures) = (Vec::new(), Vec::<Failure>::new());
        for packet in packets {
            match bincode::deserialize(&packet.bytes).map_err(Error::encoding)? {
                Ok(answer) => answers.push(answer),
                Err(failure) => failures.push(failure),
            }
        }
        failures.into_iter().min().map_or(Ok(answers), |failure| Err(failure.into()))
    }
}
