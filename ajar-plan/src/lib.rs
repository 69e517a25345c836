//! Plans aggregate-join queries over generalized hypertree decompositions.

mod error;
mod fraction;
mod query;
mod tree;

pub use error::Error;
pub use fraction::Fraction;
pub use query::{Attribute, Edge, MAX_ATTRIBUTES, MAX_BAG, MAX_EDGES, Operator, Query};
pub use tree::{Cover, Factor, Node, Tree};

/// Two steps that an ordering swaps although they do not commute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The attribute that is outside in the query.
    pub outer: Attribute,
    /// The attribute that the other ordering moves outside it.
    pub inner: Attribute,
    /// Attributes from `outer` to `inner`. Empty if nothing links them, which takes a `Product`.
    pub path: Vec<Attribute>,
    /// `edges[i]` holds `path[i]` and `path[i + 1]`.
    pub edges: Vec<usize>,
    /// An instance on which the orderings differ, if the naturals have one for these operators.
    pub counterexample: Option<Counterexample>,
}

/// An instance on which two orderings differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// For each edge, at most two rows: a 0 or 1 for each of its attributes, and an annotation.
    pub rows: Vec<Vec<(Vec<u8>, u64)>>,
    /// The answer in the query's ordering, with every output 0. `None` if there is no row.
    pub expected: Option<u64>,
    /// The answer in the other ordering.
    pub found: Option<u64>,
}

/// What [`plan`] searches for.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The most trees to return.
    pub candidates: usize,
    /// The aggregated attributes, outermost first, in the ordering that trees must follow.
    pub order: Option<Vec<Attribute>>,
    /// An attribute that must be at the top of its component.
    pub root: Option<Attribute>,
    /// The steps after which the search approximates.
    pub budget: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            candidates: 1,
            order: None,
            root: None,
            budget: 1 << 24,
        }
    }
}

/// The result of planning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    /// At least one tree, best first.
    pub trees: Vec<Tree>,
    /// The fractional hypertree width of the first tree.
    pub width: Fraction,
    /// Whether no valid tree is narrower.
    pub optimal: bool,
    /// No valid tree is narrower than this.
    pub lower_bound: Fraction,
}

/// PREC.
#[derive(Clone, Debug)]
pub struct Precedence;

impl Precedence {
    /// Whether `outer` is outside `inner` in every equivalent ordering.
    pub fn precedes(&self, _outer: Attribute, _inner: Attribute) -> bool {
        unimplemented!()
    }

    /// All such pairs, ascending.
    pub fn pairs(&self) -> Vec<(Attribute, Attribute)> {
        unimplemented!()
    }
}

/// Finds valid trees of least width.
pub fn plan(_query: &Query, _settings: &Settings) -> Result<Plan, Error> {
    unimplemented!()
}

/// The least fractional edge cover of `bag`.
pub fn cover(_query: &Query, _bag: &[Attribute]) -> Option<Cover> {
    unimplemented!()
}

/// Computes PREC.
pub fn precedence(_query: &Query) -> Precedence {
    unimplemented!()
}

/// Tests whether `beta` is equivalent to the query's ordering.
pub fn check_order(_query: &Query, _beta: &[Attribute]) -> Result<(), Conflict> {
    unimplemented!()
}

/// Tests whether `tree` computes `query`.
pub fn validate(_query: &Query, _tree: &Tree) -> Result<(), Error> {
    unimplemented!()
}
