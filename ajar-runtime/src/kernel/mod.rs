//! The pieces that generated loops are made of.

mod bitmap;
mod common;
mod count;
mod cpu;
mod eight;
mod filter;
mod flags;
mod fold;
mod hoisted;
mod marks;
mod members;
mod mirrored;
mod neighbourhood;
mod pages;
mod prefetch;
mod product;
mod rank;
mod ranked;
mod rows;
mod scatter;
mod squares;
mod steps;
#[cfg(test)]
mod tests;
mod total;
mod walk;

pub use common::count_common;
pub use count::{Counted, count_marked};
pub use cpu::{Cpu, with_cpu};
pub(crate) use flags::list_flags;
pub use fold::{Vector, fold_one, fold_two, is_long};
pub use hoisted::Hoisted;
pub use members::Members;
pub use mirrored::{Mirrored, count_mirrored};
pub use neighbourhood::{Links, Neighbourhood};
pub(crate) use pages::prefer_huge_pages;
pub use product::{Annotation, Product};
pub(crate) use rank::{MOST_RANKED, sort_by_rank};
pub use rows::{multiply_rows, total_rows};
pub use scatter::scatter_rows;
pub(crate) use squares::count_squares;
pub(crate) use steps::step;
pub use steps::steps;
pub use total::{Every, Total};
pub use walk::{Keys, Part, shorter};
