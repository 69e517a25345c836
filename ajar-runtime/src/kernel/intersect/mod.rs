//! The intersection of any number of rows, at any depth of any tries.
//!
//! A loop walks one row and holds its keys to the others in turn. Each of those that inner loops do
//! not change is [`Hoisted`] into a table, which can `list` the keys that it has, `count` them, or
//! `probe` for their positions where annotations are folded. A list is a row again, so rows chain,
//! and bounds just shorten the first. Short rows are compared in registers, and dense ones as bits.

mod bitmap;
mod common;
mod count;
mod frequent;
mod hoisted;
mod list;
mod marks;
mod operand;

pub use common::count_common;
pub use count::Counted;
pub(super) use count::in_registers;
pub use hoisted::Hoisted;
pub(super) use marks::{Marks, Probe};
pub use operand::Operand;
