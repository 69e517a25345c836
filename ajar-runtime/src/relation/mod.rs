//! Relations and sets: the inputs and results of queries.

mod annotated;
pub(crate) mod arrangement;
mod display;
mod set;
pub(crate) mod snapshot;
pub(crate) mod store;

pub use annotated::Relation;
pub use set::{Set, SetIter};
pub use store::Iter;
