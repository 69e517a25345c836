//! Plans aggregate-join queries over generalized hypertree decompositions.
//!
//! This is the planning half of *AJAR: Aggregations and Joins over Annotated Relations* as a
//! plain library: a hypergraph and an aggregation ordering go in, and valid decompositions of
//! least width come out. It sees no data, and the same input always gives the same plan.
//!
//! ```
//! use ajar_plan::{Edge, Operator, Query, Settings, plan, precedence};
//!
//! // sum B, max C : R(A, B), S(B, C), T(A, C)
//! let (a, b, c) = (0, 1, 2);
//! let atom = |attributes: [usize; 2]| Edge { attributes: attributes.into(), covers: true, rows: None };
//! let query = Query {
//!     attribute_count: 3,
//!     edges: vec![atom([a, b]), atom([b, c]), atom([a, c])],
//!     ordering: vec![(b, Operator::Sum), (c, Operator::Max)],
//!     values: Vec::new(),
//! };
//!
//! let plan = plan(&query, &Settings::default())?;
//! assert_eq!(plan.width.to_string(), "3/2");
//! assert!(plan.optimal);
//! assert!(precedence(&query).precedes(b, c));
//! # Ok::<(), ajar_plan::Error>(())
//! ```

mod candidates;
mod characteristic;
mod conflict;
mod cover;
mod error;
mod fraction;
mod ghd;
mod graph;
mod measure;
mod plan;
mod precedence;
mod query;
mod search;
mod set;
mod shape;
mod shorten;
mod stitch;
mod tree;
mod validate;

pub use characteristic::{Hypergraph, characteristic_hypergraphs};
pub use conflict::{Conflict, Counterexample, check_order, equivalent};
pub use cover::cover;
pub use error::Error;
pub use fraction::Fraction;
pub use ghd::Ghd;
pub use measure::Measure;
pub use plan::{Plan, Settings, plan};
pub use precedence::{Precedence, precedence};
pub use query::{Attribute, Edge, MAX_ATTRIBUTES, MAX_BAG, MAX_EDGES, Operator, Query};
pub use shorten::shorten;
pub use tree::{Cover, Factor, Node, Tree};
pub use validate::validate;
