//! Relations and sets: the inputs and results of queries.

mod annotated;
pub(crate) mod arrangement;
mod array;
mod cache;
mod coded;
mod display;
mod edits;
mod iter;
pub(crate) mod lent;
pub(crate) mod operators;
pub(crate) mod order;
mod recoded;
mod renumbering;
mod set;
pub(crate) mod snapshot;
pub(crate) mod store;
pub(crate) mod sum;
pub(crate) mod version;

pub use annotated::Relation;
pub use iter::Iter;
pub use set::{Set, SetIter};
