//! The machine: its instruction set, its memory, and the buffers that each thread keeps.

mod budget;
mod cpu;
mod few;
mod flags;
mod pages;
mod paths;
mod pool;
mod prefetch;
mod rank;
mod rare;
pub(crate) mod simd;
mod steps;
mod threads;

pub use budget::{Budget, Reservation};
pub(crate) use cpu::dispatched;
pub use cpu::{Cpu, use_portable_kernels, with_cpu};
pub(crate) use few::sort_few;
pub(crate) use flags::list_flags;
pub(crate) use pages::prefer_huge_pages;
pub use paths::paths_not_taken;
pub(crate) use paths::{Path, took};
pub(crate) use pool::empty_pool;
pub use pool::{Reusable, Scratch};
pub(crate) use prefetch::{prefetch, prefetch_far};
pub(crate) use rank::{MOST_RANKED, sort_by_rank};
pub(crate) use rare::rarely_called;
pub(crate) use steps::step;
pub use steps::steps;
pub use threads::Threads;
