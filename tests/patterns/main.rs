//! Pattern queries against brute force, on inputs large and regular enough for the rewrites and
//! kernels that the data chooses.
//!
//! | Variable | Effect |
//! |---|---|
//! | `PATTERNS_ONLY=text` | Runs only the queries that contain the text, and prints their inputs |
//! | `PATTERNS_SEED=number` | Draws other inputs |
//! | `PATTERNS_WRITE=1` | Writes `generated.rs` anew. With a number above 1, draws other queries |

mod annotation;
mod brute_force;
mod compiled;
mod generated;
mod generator;
mod graphs;
mod nodes;
mod picked;
mod tables;
mod trial;

#[allow(dead_code, reason = "`data` needs it")]
#[path = "../answers/algebra.rs"]
mod algebra;
#[allow(dead_code, reason = "only the key types are used")]
#[path = "../answers/data.rs"]
mod data;
#[path = "../answers/text.rs"]
mod text;

use ajar::__private::{paths_not_taken, use_portable_kernels};
use std::num::NonZero;
use std::sync::Mutex;
use trial::Trial;

/// The evaluator's steps for one answer. Each query gets the largest inputs that this allows.
const PICKED_STEPS: usize = 400_000;
const GENERATED_STEPS: usize = 150_000;

/// Plain threads, since a `#[parallel]` query should find rayon's pool idle.
fn map_on_all_cores<T: Sync, U: Send>(inputs: &[T], work: impl Fn(&T) -> Vec<U> + Sync) -> Vec<U> {
    let (inputs, outputs) = (Mutex::new(inputs.iter()), Mutex::new(Vec::new()));
    let next = || inputs.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, NonZero::get) {
            scope.spawn(|| {
                while let Some(input) = next() {
                    let output = work(input);
                    outputs.lock().unwrap().extend(output);
                }
            });
        }
    });
    outputs.into_inner().unwrap()
}

/// One test, because the choice of kernels and the record of paths belong to the whole process.
#[test]
fn every_path_agrees_with_brute_force() {
    let only = std::env::var("PATTERNS_ONLY").ok();
    let seed = std::env::var("PATTERNS_SEED").map_or(0, |seed| seed.parse().unwrap());
    let picked = picked::QUERIES.iter().map(|query| (query, PICKED_STEPS));
    let generated = generated::QUERIES.iter().map(|query| (query, GENERATED_STEPS));
    let queries: Vec<_> = (picked.chain(generated))
        .filter(|(query, _)| only.as_ref().is_none_or(|part| query.one_line().contains(part)))
        .collect();
    assert!(!queries.is_empty(), "no query contains {only:?}");

    let trials = map_on_all_cores(&queries, |&(query, steps)| Trial::all(query, seed, steps));
    if only.is_some() {
        trials.iter().for_each(|trial| println!("{trial}"));
    }
    let mut failures = Vec::new();
    for (query, _) in queries {
        if !trials.iter().any(|trial| trial.query.text == query.text && trial.expects_rows()) {
            failures.push(format!("no input gives any rows to compare: {}", query.one_line()));
        }
    }
    for (kernels, portable) in [("native", false), ("portable", true)] {
        use_portable_kernels(portable);
        failures.extend(map_on_all_cores(&trials, |trial| {
            let failure = trial.run().err();
            Vec::from_iter(failure.map(|why| format!("{trial}\n    {kernels} kernels, {why}")))
        }));
    }
    failures.sort();
    assert!(failures.is_empty(), "{}\n{} failures", failures.join("\n"), failures.len());
    if cfg!(debug_assertions) && only.is_none() {
        let missed = Vec::from_iter(paths_not_taken().into_iter().filter(|it| !it.is_algebra()));
        assert_eq!(missed, [], "no query and input took these paths");
    }
}

#[test]
fn the_generated_queries_are_up_to_date() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/patterns/generated.rs");
    if let Ok(seed) = std::env::var("PATTERNS_WRITE") {
        std::fs::write(path, generator::source(seed.parse().unwrap())).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap();
    assert!(
        written.lines().eq(generator::source(1).lines()),
        "run `PATTERNS_WRITE=1 cargo test --test patterns up_to_date`"
    );
}
