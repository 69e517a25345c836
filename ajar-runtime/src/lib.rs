//! Relations, semirings and join kernels for `ajar-query`. Use that crate, which re-exports them.

#[expect(missing_docs, reason = "for generated code")]
mod bind;
#[expect(missing_docs, reason = "for generated code")]
mod buffer;
mod ecosystem;
mod error;
#[expect(missing_docs, reason = "for generated code")]
mod kernel;
mod key;
mod plan;
mod relation;
#[expect(missing_docs, reason = "for generated code")]
mod schedule;
mod semiring;
mod tables;
#[expect(missing_docs, reason = "for generated code")]
mod trie;

pub use buffer::release_scratch;
pub use error::{Error, ErrorKind};
pub use key::{Key, Tuple};
pub use plan::{Bag, Plan, Width};
pub use relation::{Iter, Relation, Set, SetIter};
pub use semiring::operator::{Max, Min, Operator, Sum};
pub use semiring::{LogProb, MaxPlus, MinPlus, Modular, Semiring, laws};

/// Everything that generated code names. It may change in any release.
#[doc(hidden)]
pub mod generated {
    pub use crate::bind::*;
    pub use crate::buffer::{Accumulator, Add, Best, Budget, Builder, Pile, Reusable, Scratch};
    pub use crate::error::{Fault, attempt, locate, or_panic, rejected};
    pub use crate::kernel::*;
    pub use crate::plan::{PlanParts, bag, plan, width};
    pub use crate::relation::Unit;
    pub use crate::relation::arrangement::Recoding;
    pub type Code = u32;
    pub use crate::schedule::*;
    pub mod tables {
        pub use crate::tables::*;
    }
    pub use crate::trie::{BlockRows, Row, Trie};
    pub use crate::{Error, Max, Min, Operator, Semiring, Set, Sum};
    pub use core::marker::PhantomData;
    pub use core::ops::Range;
    // For callers that have turned the prelude off.
    pub use core::prelude::v1::{
        Clone, Err, Fn, None, Ok, Option, PartialEq, Result, Some, Sync, drop,
    };
}
