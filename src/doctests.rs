//! Runs the examples in the manual.

#[doc = include_str!("../docs/errors.md")]
mod errors {}

#[doc = include_str!("../docs/language.md")]
mod language {}

#[doc = include_str!("../docs/types.md")]
mod types {}
