//! Relations, semirings and join kernels for `ajar-query`. Use that crate, which re-exports them.

mod error;
mod key;
mod relation;
mod semiring;
mod trie;

pub use error::{Error, ErrorKind};
pub use key::{Key, Tuple};
pub use relation::{Iter, Relation, Set, SetIter};
pub use semiring::operator::{Max, Min, Operator, Sum};
pub use semiring::{LogProb, MaxPlus, MinPlus, Modular, Semiring, laws};
