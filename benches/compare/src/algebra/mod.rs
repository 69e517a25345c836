//! Inputs and hand-written rivals for tensor algebra, and for small queries in hot loops.

pub mod generate;
pub mod loops;
pub mod tensors;
