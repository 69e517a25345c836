//! The pieces that generated loops are made of.

mod common;
mod count;
mod cpu;
mod fold;
mod hoisted;
mod marks;
mod product;
mod runs;
mod steps;
mod total;

pub use common::count_common;
pub use count::{Members, count_marked};
pub use cpu::{Cpu, with_cpu};
pub use fold::{fold_one, fold_two};
pub use hoisted::Hoisted;
pub use product::{Annotation, Product};
pub use runs::{Part, Runs, shorter};
pub(crate) use steps::step;
pub use steps::steps;
pub use total::{Every, Total};
