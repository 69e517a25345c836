//! What a query does around its loops: it binds typed relations, and decides from the data which
//! plan runs, which keys it must cover, and on which threads.

pub(crate) mod arrays;
mod atoms;
mod backward;
pub(crate) mod bind;
mod candidates;
mod choice;
mod degrees;
pub(crate) mod derived;
mod facts;
mod messages;
#[cfg(feature = "parallel")]
mod parallel;
#[cfg(feature = "parallel")]
mod relay;
mod viewed;

pub use atoms::{AtomKeys, Slot};
pub use backward::*;
pub use bind::*;
pub use candidates::CandidateKeys;
pub use choice::{cheapest, should_push};
pub use degrees::Degrees;
pub use facts::*;
pub use messages::*;
#[cfg(feature = "parallel")]
pub use parallel::{Driver, parallel_rows, parallel_total};
pub use viewed::{Viewed, is_same_memory, units};
