//! What a query does once a call, before and after its loops: from typed relations to tries of
//! codes, and back. The traits here also turn mistakes in types into plain compile errors.

mod checks;
mod column;
mod input;
mod output;

pub use checks::{admit, annotated, domain_size, inspect, require_set};
pub use column::{Column, Link, Unchanged, bounds, constant, differ, larger, same_type, value};
pub use input::{Arranged, Input, KeySource, open};
pub use output::{Trace, finish, finish_reordered, finish_scalar, or_zero};
