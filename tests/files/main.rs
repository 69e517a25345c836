//! The readers and writers of `ajar::io`.

mod csv;
mod edges;
mod graphs;
mod matrix_market;
mod reports;
mod round_trips;
mod text;
mod uai;

use ajar::io::{Destination, Error, Source};
use proptest::test_runner::{Config, RngSeed};
use std::fmt::Debug;

fn seeded() -> Config {
    Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn source(bytes: &(impl AsRef<[u8]> + ?Sized)) -> Source<'_> {
    Source::reader("input", bytes.as_ref())
}

fn written(write: impl FnOnce(Destination<'_>) -> Result<(), Error>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(Destination::writer("output", &mut bytes))?;
    Ok(String::from_utf8(bytes).unwrap())
}

#[track_caller]
fn fails<T: Debug>(outcome: Result<T, Error>, expected: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}
