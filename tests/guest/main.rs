//! The public types, and the macros in every kind of calling code.

#![forbid(unsafe_code)]

mod callers;
mod lints;
mod mishaps;
mod names;
mod plans;
mod relations;
mod semirings;

use ajar::Relation;

/// The path 1 → 2 → 3 → 4, with weights 2, 3 and 5.
fn path() -> Relation<(u32, u32), u64> {
    Relation::from([((1, 2), 2), ((2, 3), 3), ((3, 4), 5)])
}
