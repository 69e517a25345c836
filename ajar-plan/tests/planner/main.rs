//! The planner against worked examples, known vectors and brute force.

mod evaluation;
mod examples;
mod garbage;
mod generate;
mod large;
mod naive;
mod orderings;
mod shortening;
mod text;
mod trees;
mod vectors;
mod widths;
