//! The clock. Checking a result and freeing it are never timed.

use crate::answer::Answer;
use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Whether a run finds its indexes ready, or builds them from unsorted rows on the clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    Warm,
    Cold,
}

/// One way to compute one workload on one input.
pub struct Trial<'a> {
    build: Box<dyn Fn() -> (Duration, Query<'a>) + 'a>,
    kept: Option<Query<'a>>,
}

/// Owns the indexes that it runs on.
type Query<'a> = Box<dyn Fn() -> (Duration, Answer) + 'a>;

impl<'a> Trial<'a> {
    pub fn new<Indexes: 'a, Output>(
        build: impl Fn() -> Indexes + 'a,
        query: impl Fn(&Indexes) -> Output + 'a,
        digest: impl Fn(Output) -> Answer + 'a,
    ) -> Self {
        let query = Rc::new(move |indexes: &Indexes| {
            let (time, output) = timed(|| query(black_box(indexes)));
            (time, digest(output))
        });
        let build = move || -> (Duration, Query<'a>) {
            let ((time, indexes), query) = (timed(&build), Rc::clone(&query));
            (time, Box::new(move || query(&indexes)))
        };
        Self { build: Box::new(build), kept: None }
    }

    pub fn counting<Indexes: 'a>(
        build: impl Fn() -> Indexes + 'a,
        count: impl Fn(&Indexes) -> u64 + 'a,
    ) -> Self {
        Self::new(build, count, Answer::Count)
    }

    /// Replaces the indexes. Some are left for the first query that needs them to build.
    pub fn rebuild(&mut self) -> Duration {
        self.kept = None;
        let (time, query) = (self.build)();
        self.kept = Some(query);
        time
    }

    /// Runs on the indexes as they are.
    pub fn query(&self) -> (Duration, Answer) {
        self.kept.as_ref().expect("indexes are built before a query")()
    }

    pub fn run(&mut self, start: Start) -> (Duration, Answer) {
        if start == Start::Warm && self.kept.is_none() {
            self.run(Start::Cold);
        }
        let building = if start == Start::Cold { self.rebuild() } else { Duration::ZERO };
        let (querying, answer) = self.query();
        (building + querying, answer)
    }

    /// The shortest of so many runs, and its answer.
    pub fn best_of(&mut self, runs: usize, start: Start) -> (Duration, Answer) {
        (0..runs).map(|_| self.run(start)).min_by_key(|&(time, _)| time).expect("at least one run")
    }
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let started = Instant::now();
    let output = black_box(work());
    (started.elapsed(), output)
}
