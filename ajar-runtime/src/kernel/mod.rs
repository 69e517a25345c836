//! The pieces that generated loops are made of.

mod bitmap;
mod common;
mod count;
pub mod dense;
mod filter;
mod fold;
mod hoisted;
mod marks;
mod mirrored;
mod neighbourhood;
mod operand;
mod ranked;
mod rows;
mod scatter;
#[cfg(test)]
mod tests;
mod walk;

pub use common::count_common;
pub use count::{Counted, count_marked};
pub use fold::{Vector, fold_one, fold_two, is_long};
pub use hoisted::Hoisted;
pub use mirrored::{Mirrored, count_mirrored};
pub use neighbourhood::{Links, Neighbourhood};
pub use operand::Operand;
pub use rows::{multiply_rows, total_rows};
pub use scatter::scatter_rows;
pub use walk::{KeyRange, Keys, shorter};
