//! What a query needs for the items that are not plain atoms: it looks rows up, derives relations
//! for the loops to join, and calls the caller's expressions on keys instead of codes.

mod finder;
mod relations;
mod signed;
mod typing;
mod window;

pub use finder::{Finder, Overflow, key_of, lifted, or};
pub use relations::{Charged, charge, keys_of, list, unite};
pub use signed::{extremes, marks, unless_negative, with_extremes, with_extremes_of};
pub use typing::*;
pub use window::{Comparator, Limiter, Window, limiting, lower_end, ordinal, upper_end};
