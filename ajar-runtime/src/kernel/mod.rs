//! The pieces that generated loops are made of.

mod bitmap;
mod common;
mod count;
mod cpu;
mod eight;
mod filter;
mod fold;
mod hoisted;
mod marks;
mod members;
mod mirrored;
mod neighbourhood;
mod product;
mod rank;
mod ranked;
mod rows;
mod scatter;
mod steps;
#[cfg(test)]
mod tests;
mod total;
mod walk;

pub use common::count_common;
pub use count::{Counted, count_marked};
pub use cpu::{Cpu, with_cpu};
pub use fold::{Vector, fold_one, fold_two, is_long};
pub use hoisted::Hoisted;
pub use members::Members;
pub use mirrored::{Mirrored, count_mirrored};
pub use neighbourhood::{Links, Neighbourhood};
pub use product::{Annotation, Product};
pub(crate) use rank::{MOST_RANKED, sort_by_rank};
pub use rows::{multiply_rows, total_rows};
pub(crate) use scatter::count_squares;
pub use scatter::scatter_rows;
pub(crate) use steps::step;
pub use steps::steps;
pub use total::{Every, Total};
pub use walk::{Keys, Part, shorter};
