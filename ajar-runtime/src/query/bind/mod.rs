//! What a query does once a call, before and after its loops: from typed relations to tries of
//! codes, and back. The traits here also turn mistakes in types into plain compile errors.

mod checks;
mod column;
mod input;
mod output;
mod typing;

pub use checks::{admit, annotated, at_least, domain_size, inspect};
pub use column::{Column, Link, Unchanged, bounds, constant, differ, larger, same_type, value};
pub(crate) use input::Source;
pub use input::{Arranged, Input, KeySource, domain, open};
pub(crate) use output::{Head, relation};
pub use output::{Trace, finish, finish_reordered, or_zero};
pub use typing::{holds, operator, over, require_annotations, require_semiring, require_set};
