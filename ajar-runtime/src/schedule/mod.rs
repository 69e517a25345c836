//! Decisions that need the data: which plan runs, which keys a bag must cover, and on which threads.

mod atoms;
mod choice;
mod degrees;
mod narrow;
#[cfg(feature = "parallel")]
mod parallel;
#[cfg(feature = "parallel")]
mod relay;

pub use atoms::{AtomKeys, Slot};
pub use choice::cheapest;
pub use degrees::{Degrees, Parts, only_value};
pub use narrow::Reach;
#[cfg(feature = "parallel")]
pub use parallel::{Driver, parallel_rows, parallel_total};
