//! Conversions to and from other crates' types.

mod annotations;
mod arrays;
mod arrow;
mod atoms;
mod dates;
mod decimals;
mod graphs;
mod json;
mod structs;

use std::fmt::{Debug, Display};

#[track_caller]
fn fails<T: Debug>(outcome: Result<T, impl Display>, expected: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}
