//! The rows that were added to a trie or removed from it, and the tries that are made of both.

mod changes;
mod code_map;
mod distinct;
mod renumber;
mod splice;

pub(crate) use changes::{Change, Changes};
pub(crate) use distinct::sort_distinct;
pub(crate) use splice::{Piece, Work};
