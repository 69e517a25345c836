//! The pieces that generated loops are made of.

mod algebra;
mod all_but;
mod cliques;
pub mod dense;
mod intersect;
mod merge;
pub(crate) mod strided;
#[cfg(test)]
mod tests;
mod union;
mod walk;

pub use algebra::*;
pub use all_but::{RangeFolds, count_all_but};
pub use cliques::{Cliques, Links, credit_cliques};
pub use intersect::{Counted, Hoisted, Operand, count_common};
pub use union::{Union, United};
pub use walk::{KeyRange, Keys, shorter};
