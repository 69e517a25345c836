//! A valid decomposition in elimination form, with one attribute to a node.

use crate::{Attribute, Fraction};

/// A fractional edge cover of a bag, for relations of equal size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cover {
    /// The sum of the weights.
    pub width: Fraction,
    /// The edges of non-zero weight, ascending.
    pub weights: Vec<(usize, Fraction)>,
}

impl Cover {
    pub(crate) fn by(edge: usize) -> Self {
        Self { width: Fraction::ONE, weights: vec![(edge, Fraction::ONE)] }
    }
}

/// An edge, or a child's message, as a node multiplies it in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    /// The edge's position in the query, or the child's in the tree.
    pub index: usize,
    /// The factor is first raised to the domain size of each of these `Product` attributes.
    pub powers: Vec<Attribute>,
}

/// One attribute's place in a [`Tree`].
///
/// For each value of its key, the node's message is the product of its factors, aggregated over
/// its attribute. An output attribute's node aggregates nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// `None` only for the root.
    pub attribute: Option<Attribute>,
    /// The other attributes of its edges and of its children's keys, ascending.
    pub key: Vec<Attribute>,
    /// The edges whose innermost attribute is this one.
    pub edges: Vec<Factor>,
    /// The nodes below this one.
    pub children: Vec<Factor>,
    /// The bag's least cover by all covering edges of the query. Where least covers of all bags
    /// would take several times the step budget, the rest get a greedy one.
    pub cover: Cover,
}

impl Node {
    /// The key and the attribute, ascending.
    #[must_use]
    pub fn bag(&self) -> Vec<Attribute> {
        let mut bag: Vec<_> = self.key.iter().copied().chain(self.attribute).collect();
        bag.sort_unstable();
        bag
    }
}

/// A valid decomposition in elimination form.
///
/// Outputs lie above all aggregated attributes. A `Product` or `Forall` attribute has a node for
/// each factor that mentions it, with that one factor; any other attribute has one node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// The root, whose bag is empty, and then parents before children.
    pub nodes: Vec<Node>,
}

impl Tree {
    /// The greatest width of a bag.
    #[must_use]
    pub fn width(&self) -> Fraction {
        self.nodes.iter().map(|node| node.cover.width).max().unwrap_or(Fraction::ZERO)
    }
}
