//! Aggregate-join queries, planned at compile time and compiled to worst-case optimal loops.
//!
//! A query joins relations, multiplies their annotations, and aggregates attributes away. That covers
//! counting graph patterns, sparse linear algebra, shortest paths, inference and grouped reports.
//!
//! ```
//! use ajar::{MinPlus, Relation, Set, ajar};
//!
//! let edge = Set::from([(1, 2), (2, 3), (1, 3), (3, 4)]);
//! let triangles: u64 = ajar! { sum A, B, C : edge(A, B), edge(B, C), edge(A, C) };
//! assert_eq!(triangles, 1);
//!
//! let listed = [(("a", "b"), 4), (("b", "z"), 1), (("a", "c"), 2), (("c", "z"), 9)];
//! let fare = Relation::from(listed.map(|(ends, price)| (ends, MinPlus(price))));
//! let cheapest = ajar! { min Via : fare(From, Via), fare(Via, To) };
//! assert_eq!(cheapest.to_vec(), [(("a", "z"), MinPlus(5))]);
//! ```
//!
//! The package is `ajar-query`, and its library is `ajar`.
//!
//! # Queries
//!
//! | Macro | Gives |
//! |---|---|
//! | [`ajar!`] | The result, or a panic on a fault in the data |
//! | [`try_ajar!`] | The result or an [`Error`] |
//! | [`table!`] | The result for printing, with its attributes as a header |
//! | [`explain!`] | The [`Plan`], without running it |
//!
//! Capitalized names are attributes. Those that no step aggregates are the result's columns.
//!
//! | Part | Forms |
//! |---|---|
//! | Steps, before the `:`, outermost first | `sum A`, `max A`, `min A`, `argmax A`, `argmin A`, `exists A`, `prod A in 0..n`, `forall A in values` |
//! | Items, after it | `r(A, B)`, `r(value, B)`, `r(A, f(B))`, `!r(A, _)`, `r(A) + s(A)`, `r(A) or 0`, `r(A) as w`, `if A < B`, `distinct A B C`, `weight f(A)`, `let M = f(A)`, `I in 0..n`, `for L in rows` |
//! | Options, in front | `#[over(u64)]`, `#[into(&mut place)]`, `#[parallel]`, `#[max_memory(bytes)]`, `#[max_width(2)]`, `#[order(…)]`, `#[rows(r = 1000)]`, `#[values(A = 2)]` |
//! | Options for a backward pass | `#[marginals]`, `#[gradient(r)]`, `#[assignment]` |
//!
//! # Types
//!
//! | Type | Is |
//! |---|---|
//! | [`Relation`] | Tuples of [`Key`]s, each with an annotation. It keeps the tries that queries build |
//! | [`Set`] | Tuples alone, each of which counts as one |
//! | A slice, `Vec` or array | Annotations by index, with a further column for each array inside it |
//! | [`Semiring`] | An annotation: a number, `bool`, [`MinPlus`], [`MaxPlus`], [`LogProb`], [`Modular`], [`Wrapping`], a tuple or array of those, or your own |
//! | [`Operator`] | A further way to aggregate |
//!
//! The module [`closure`] sums over paths of any length.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `parallel`, on by default | `#[parallel]`, on rayon |
//! | `io` | The module `io`: graphs in any usual form, edge lists, CSV, Matrix Market and UAI files |
//! | `arrow`, `ndarray`, `petgraph`, `serde`, `sprs` | Conversions to and from those crates' types |
//! | `num-bigint`, `num-complex`, `rust_decimal` | Those crates' numbers as annotations |
//! | `chrono` | Dates and times in files and Arrow batches |
//!
//! # The manual
//!
//! It is in the package's `docs` folder. Start with `tutorial.md`, or `coming-from.md` if you know SQL,
//! Datalog or einsum; `language.md` is the reference. The crate `ajar-cluster` runs the same queries on
//! several machines.

pub mod closure;
#[cfg(doctest)]
mod doctests;
#[cfg(feature = "io")]
pub mod io;
mod macros;

pub use ajar_runtime::{
    Bag, Error, ErrorKind, Iter, Key, LogProb, Max, MaxPlus, Min, MinPlus, Modular, Operator, Plan,
    Relation, Semiring, Set, SetIter, Sum, Tuple, Width, laws, release_scratch,
};
pub use std::num::Wrapping;

/// Everything that generated code names. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use ajar_macros::{evaluate, evaluate_uai, explain, with_column_names};
    pub use ajar_runtime::generated::*;
}
