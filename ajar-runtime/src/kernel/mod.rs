//! The pieces that generated loops are made of.

mod all_but;
mod cliques;
pub mod dense;
mod fold;
mod intersect;
mod rows;
mod scatter;
#[cfg(test)]
mod tests;
mod union;
mod walk;

pub use all_but::{RangeFolds, count_all_but};
pub use cliques::{Cliques, Links, credit_cliques};
pub use fold::{Vector, fold_one, fold_two, is_long};
pub use intersect::{Counted, Hoisted, Operand, count_common};
pub use rows::{multiply_rows, total_rows};
pub use scatter::scatter_rows;
pub use union::{Union, United};
pub use walk::{KeyRange, Keys, shorter};
