//! What a query does at run time: steps, each of which shuffles its inputs and joins them locally.
//! What this exports is for generated code.

mod cell;
mod forms;
mod motifs;
mod narrow;
mod rules;
mod run;
mod signed;
mod source;
mod step;
mod tally;

pub use forms::{Merging, present, rows_at, side, singles, union, values, weighted, within};
pub use motifs::{COUNTS, term, total};
pub use rules::Rules;
pub use run::{Run, borrow, part, scalar};
pub use signed::extreme;
pub use source::{annotated, column, key, keys, require_set, share};
pub use step::{Input, Step};
