//! Compiled queries against a naive evaluator, worked examples, and the errors of faulty data.

mod agree;
mod algebra;
mod data;
mod examples;
mod faults;
mod naive;
#[cfg(feature = "parallel")]
mod parallel;
mod queries;
mod text;
