//! Decisions that need the data: which keys a bag must cover, and on which threads.

mod narrow;
#[cfg(feature = "parallel")]
mod parallel;

pub use narrow::{AtomKeys, Reach, Slot};
#[cfg(feature = "parallel")]
pub use parallel::{Driver, parallel_rows, parallel_total};
