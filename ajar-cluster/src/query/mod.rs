//! What a query does at run time: rounds of shuffles, each followed by local joins.

pub mod cell;
pub mod gather;
mod grid;
mod layout;
pub mod row;
pub mod rules;
pub mod run;
pub mod shuffle;
pub mod source;
pub mod table;
mod tally;
pub mod trusted;
