//! What a query does once a call, before and after its loops: from typed relations to tries of
//! codes, and back. The traits here also turn mistakes in types into plain compile errors.

mod checks;
mod column;
mod input;
mod output;

pub use checks::{
    admit, annotated, domain_size, holds, inspect, operator, require_semiring, require_set, several,
};
pub use column::{Column, Link, Unchanged, bounds, constant, differ, larger, same_type, value};
pub use input::{Arranged, Input, KeySource, domain, open};
pub use output::{Trace, finish, finish_reordered, or_zero};
