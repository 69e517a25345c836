//! Relations, semirings and join kernels for `ajar-query`. Use that crate, which re-exports them.

pub mod closure;
mod ecosystem;
mod error;
#[expect(missing_docs, reason = "for generated code")]
mod kernel;
mod key;
mod plan;
#[expect(missing_docs, reason = "for generated code")]
mod platform;
#[expect(missing_docs, reason = "for generated code")]
mod query;
mod relation;
#[expect(missing_docs, reason = "for generated code")]
mod scan;
mod semiring;
#[expect(missing_docs, reason = "for generated code")]
mod sink;
#[expect(missing_docs, reason = "for generated code")]
mod storage;
mod tables;

pub use error::{Error, ErrorKind};
pub use key::{Key, Tuple};
pub use plan::{Bag, Plan, Width};
pub use relation::{Iter, Relation, Set, SetIter};
pub use semiring::operator::{Max, Min, Operator, Sum};
pub use semiring::{LogProb, MaxPlus, MinPlus, Modular, Semiring, laws};
pub use sink::release_scratch;

/// Everything that generated code names. It may change in any release.
#[doc(hidden)]
pub mod generated {
    pub use crate::error::{Fault, attempt, locate, or_panic, rejected};
    pub use crate::kernel::*;
    pub use crate::plan::{PlanParts, bag, plan, width};
    pub use crate::platform::{
        Budget, Cpu, Reusable, Scratch, Threads, paths_not_taken, steps, use_portable_kernels,
    };
    pub use crate::query::bind::*;
    pub use crate::relation::arrangement::Recoding;
    pub use crate::semiring::{Annotation, Product, Unit};
    pub use crate::sink::{
        Accumulator, Add, Best, BestOf, Builder, Credits, DomainProduct, SortingAggregator, Total,
    };
    pub type Code = u32;
    pub use crate::query::*;
    pub mod arrays {
        pub use crate::kernel::strided::*;
        pub use crate::query::arrays::*;
    }
    pub mod derived {
        pub use crate::key::{Likeness, Ordinal};
        pub use crate::query::derived::*;
        pub use crate::scan::*;
        pub use crate::semiring::Extremes;
        pub use core::default::Default;
        pub use core::iter::Iterator;
    }
    pub mod tables {
        pub use crate::tables::*;
    }
    pub use crate::storage::{BlockRows, Ranks, Row, Select, Trie, run_on};
    pub use crate::{Error, Max, Min, Operator, Relation, Semiring, Set, Sum};
    pub use core::marker::PhantomData;
    pub use core::ops::Range;
    // For callers that have turned the prelude off.
    pub use core::prelude::v1::{
        Clone, Err, Fn, None, Ok, Option, PartialEq, Result, Some, Sync, drop,
    };
}
