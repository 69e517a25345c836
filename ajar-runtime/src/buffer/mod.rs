//! Where bags put their results, and the memory for it.

mod accumulator;
mod budget;
mod builder;
mod last_result;
mod order;
mod pile;
mod pool;

pub use accumulator::Accumulator;
pub use budget::{Budget, Charge};
pub use builder::Builder;
pub use pile::{Add, Best, Pile};
pub use pool::{Reusable, Scratch, release_scratch};
