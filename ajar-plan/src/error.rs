//! Why a query has no plan.

use std::fmt;

use crate::{Attribute, Conflict, MAX_ATTRIBUTES, MAX_BAG, MAX_EDGES};

/// Why a query has no plan, or a tree is not one of its plans.
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The query has this many attributes, more than [`MAX_ATTRIBUTES`].
    TooManyAttributes(usize),
    /// The query has this many edges, more than [`MAX_EDGES`].
    TooManyEdges(usize),
    /// The best tree found has a bag of these attributes, more than [`MAX_BAG`].
    BagTooLarge(Vec<Attribute>),
    /// No covering edge holds this attribute.
    Uncovered(Attribute),
    /// The query or the settings break the rule that the text states.
    Malformed(String),
    /// The ordering in the settings is not equivalent to the query's.
    Order(Box<Conflict>),
    /// No valid tree has this attribute at the top of its component.
    Root(Attribute),
    /// A tree breaks the rule that the text states.
    InvalidTree(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooManyAttributes(count) => {
                write!(f, "the query has {count} attributes; the limit is {MAX_ATTRIBUTES}")
            }
            Self::TooManyEdges(count) => {
                write!(f, "the query has {count} items; the limit is {MAX_EDGES}")
            }
            Self::BagTooLarge(bag) => write!(
                f,
                "the best plan found has a bag of {} attributes; the limit is {MAX_BAG}",
                bag.len()
            ),
            Self::Uncovered(attribute) => {
                write!(f, "attribute {attribute} is in no positive atom and has no domain")
            }
            Self::Malformed(rule) => f.write_str(rule),
            Self::Order(conflict) => write!(
                f,
                "the order is not equivalent to the query's: attribute {} must stay outside attribute {}",
                conflict.outer, conflict.inner
            ),
            Self::Root(attribute) => {
                write!(f, "no valid tree has attribute {attribute} at the top of its component")
            }
            Self::InvalidTree(rule) => write!(f, "invalid tree: {rule}"),
        }
    }
}

impl std::error::Error for Error {}
