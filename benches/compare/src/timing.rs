//! The clock. Checking a result and freeing it are never timed.

use crate::answer::Answer;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Whether a run finds its indexes ready, or builds them from unsorted rows on the clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    Warm,
    Cold,
}

/// One way to compute one workload on one input.
pub struct Trial<'a>(Box<dyn FnMut(Start) -> (Duration, Answer) + 'a>);

impl<'a> Trial<'a> {
    pub fn new<Indexes: 'a, Output>(
        build: impl Fn() -> Indexes + 'a,
        query: impl Fn(&Indexes) -> Output + 'a,
        digest: impl Fn(Output) -> Answer + 'a,
    ) -> Self {
        let mut kept = None;
        Self(Box::new(move |start| {
            let mut building = Duration::ZERO;
            if start == Start::Cold {
                kept = None;
                (building, kept) = timed(|| Some(build()));
            }
            let indexes = kept.get_or_insert_with(|| {
                let indexes = build();
                // Some indexes are built by the first query that needs them.
                black_box(query(&indexes));
                indexes
            });
            let (querying, output) = timed(|| query(black_box(indexes)));
            (building + querying, digest(output))
        }))
    }

    pub fn counting<Indexes: 'a>(
        build: impl Fn() -> Indexes + 'a,
        count: impl Fn(&Indexes) -> u64 + 'a,
    ) -> Self {
        Self::new(build, count, Answer::Count)
    }

    pub fn run(&mut self, start: Start) -> (Duration, Answer) {
        self.0(start)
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
