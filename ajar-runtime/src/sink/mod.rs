//! Where loops put their values: a total, a trie, an array by key, or rows to be sorted.

mod accumulator;
mod builder;
mod credits;
mod order;
mod sorting;
mod total;

pub use accumulator::Accumulator;
pub use builder::Builder;
pub(crate) use builder::{recycle, take_recycled};
pub use credits::Credits;
pub(crate) use order::CodeBitmap;
pub use sorting::{Add, Best, SortingAggregator};
pub use total::{BestOf, DomainProduct, Total};

/// Frees the working memory that earlier queries left with the calling thread for reuse.
pub fn release_scratch() {
    crate::platform::empty_pool();
    crate::storage::Spare::forget_all();
}
