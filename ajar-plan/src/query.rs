//! The planner's input: a hypergraph with an aggregation ordering.

/// An attribute, numbered from 0.
pub type Attribute = usize;

/// The most attributes that a query may have.
pub const MAX_ATTRIBUTES: usize = 1024;
/// The most edges that a query may have.
pub const MAX_EDGES: usize = 2048;
/// The most attributes that a bag may hold.
pub const MAX_BAG: usize = 32;

/// How an attribute is aggregated.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    /// The semiring's own addition.
    Sum,
    /// The greatest annotation.
    Max,
    /// The least annotation.
    Min,
    /// The semiring's multiplication over a whole domain. It need not be idempotent.
    Product,
    /// The existential quantifier. Quantifiers come last in an ordering.
    Exists,
    /// The universal quantifier.
    Forall,
    /// `Max` that also reports a best assignment. It comes first in an ordering.
    ArgMax,
    /// `Min` that also reports a best assignment. It comes first in an ordering.
    ArgMin,
    /// A further addition. Equal numbers are the same operator.
    Custom(usize),
}

impl Operator {
    /// Whether it multiplies. It is then taken inside each factor, and joins nothing.
    pub(crate) fn is_product(self) -> bool {
        matches!(self, Self::Product | Self::Forall)
    }

    pub(crate) fn is_quantifier(self) -> bool {
        matches!(self, Self::Exists | Self::Forall)
    }

    /// Whether it may change sides with a power, as `(max x)² = max x²` and `(Σ x)² ≠ Σ x²`.
    pub(crate) fn commutes_with_powers(self) -> bool {
        !matches!(self, Self::Sum | Self::Custom(_))
    }

    /// No ordering has a later stage outside an earlier one.
    pub(crate) fn stage(self) -> u8 {
        match self {
            Self::ArgMax | Self::ArgMin => 0,
            Self::Exists | Self::Forall => 2,
            _ => 1,
        }
    }

    /// Whether it stays outside `inner` even when no path links their attributes.
    pub(crate) fn always_precedes(self, inner: Self) -> bool {
        self.stage() < inner.stage()
            || (self == Self::Product && !inner.commutes_with_powers())
            || (inner == Self::Product && !self.commutes_with_powers())
    }
}

/// One item of a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Distinct attributes, perhaps none.
    pub attributes: Vec<Attribute>,
    /// True for a positive atom or a domain. A filter, weight or negated atom shapes the
    /// hypergraph and covers nothing.
    pub covers: bool,
    /// The expected number of rows.
    pub rows: Option<u64>,
}

/// An aggregate-join query.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Query {
    /// The attributes are `0..attribute_count`.
    pub attribute_count: usize,
    /// The items. They are a list: two edges over the same attributes stay two.
    pub edges: Vec<Edge>,
    /// The aggregations, outermost first. All other attributes are outputs.
    pub ordering: Vec<(Attribute, Operator)>,
    /// The expected number of values of each attribute. Missing entries count as `None`.
    pub values: Vec<Option<u64>>,
}
