//! What a query does once a call, before and after its loops: from typed relations to tries of
//! codes, and back. The traits here also turn mistakes in types into plain compile errors.

mod absent;
mod checks;
mod column;
mod decoder;
mod excerpts;
mod held;
mod input;
mod output;
mod typing;

pub use crate::relation::arrangement::Arranged;
pub use absent::{absent, tested};
pub use checks::{admit, annotated, at_least, domain_size, inspect, inspects};
pub(crate) use checks::{count_flaws, judge};
pub(crate) use column::SameType;
pub use column::{Column, Columns, Link, Unchanged, bounds, constant, differ, larger, same_type};
pub use decoder::{Decoder, decoding, value};
pub use excerpts::{Reading, Role, Selector, take_excerpts};
pub use held::{hold, is_edited, unmerged};
pub(crate) use input::Source;
pub use input::{Input, KeySource, domain, open, open_apart};
pub(crate) use output::{Head, relation};
pub use output::{Trace, finish, finish_reordered, or_zero};
pub(crate) use typing::Never;
pub use typing::{holds, operator, over, require_annotations, require_semiring, require_set};
