//! Rewrites a query into graphs of messages that give the same answer with less work.
//!
//! Each rule has a file that states its law and its conditions. Some conditions are about the data,
//! which a macro cannot see. So the result is a list of [`Variant`]s, each with the [`Fact`]s that
//! the generated code checks before it runs that variant in place of the query as written.

mod backward;
mod degree_split;
mod factor_out;
mod isomorphism;
#[cfg(test)]
mod oracle;
mod orient;
mod partitions;
mod pattern;
mod ranked;
mod ratio;
mod rewriter;
mod scope;
mod select;
mod self_loops;
mod share;
mod store_products;
mod subtract;
mod terms;
mod twins;
mod unorder;

pub use backward::{BackwardPass, Cut, backward};
pub use degree_split::degree_split;
pub use scope::Scope;
pub use store_products::store_products;
pub use twins::worth_sharing;

use crate::algebra::Graph;
use ajar_plan::Attribute;
use std::collections::BTreeSet;

/// The most attributes of a query that is rewritten.
pub const MOST_ATTRIBUTES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Unorder,
    Subtract,
    FactorOut,
    SelfLoops,
    Orient,
    Share,
    DegreeSplit,
    StoreProducts,
    Twins,
}

impl Rule {
    /// What `explain!` and the manual call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unorder => "unorder",
            Self::Subtract => "subtract",
            Self::FactorOut => "factor out",
            Self::SelfLoops => "self loops",
            Self::Orient => "orient",
            Self::Share => "share",
            Self::DegreeSplit => "degree split",
            Self::StoreProducts => "store products",
            Self::Twins => "twins",
        }
    }
}

/// Something about the inputs that a variant relies on. Numbers are those of items.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    /// These relations are all `Set`s, or with `false` that they are not. Their types decide it.
    Sets(Vec<usize>, bool),
    /// A sum in the query's semiring does not end at its first row, as it does in `bool`.
    SumReadsAll,
    /// Some input is large, and none is so small that it selects only a few keys.
    Large,
    /// Two attributes have the same codes. They are known to have one type, or with `false` may not.
    SameCodes([Attribute; 2], bool),
    /// These atoms of one relation see the same rows of it.
    SameRows(Vec<usize>),
    /// The relation has each row's mirror image too, with the same annotation.
    Symmetric(usize),
    NoSelfLoops(usize),
    /// In each of these relations, every key of the last column goes with all keys of the others.
    Complete(Vec<usize>),
    /// The degrees along a cycle of these attributes are uneven enough for a degree split.
    Skewed(Vec<Attribute>),
}

/// What a pattern may be rewritten for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assumptions {
    /// All relations are `Set`s, so messages are exact counts, which can be subtracted and divided.
    pub counts: bool,
    /// The pattern's graph is symmetric.
    pub symmetric: bool,
}

pub struct Variant {
    pub facts: Vec<Fact>,
    pub rules: BTreeSet<Rule>,
    pub graph: Graph,
    /// The relation whose self loops some nodes read. Those nodes run only if it has any.
    pub looped: Option<usize>,
}
