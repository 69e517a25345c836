//! A contraction cut along one of the planner's trees: a message for each attribute.
//!
//! A node's message is the product of its factors and of its children's messages, aggregated over
//! the node's attribute. This is where all back ends start.

use super::{Contraction, Factor, Source};
use ajar_plan::{Attribute, Operator, Tree};
use std::ops::Range;

pub struct Messages<'a> {
    pub contraction: &'a Contraction,
    pub hypergraph: &'a ajar_plan::Query,
    pub tree: &'a Tree,
    operators: Vec<Option<Operator>>,
    /// The covering edges that hold each attribute.
    holders: Vec<Vec<usize>>,
    /// Each node's subtree, as a range of preorder numbers.
    spans: Vec<Range<usize>>,
    /// The preorder number of each edge's node.
    homes: Vec<usize>,
}

impl<'a> Messages<'a> {
    pub fn new(
        contraction: &'a Contraction,
        hypergraph: &'a ajar_plan::Query,
        tree: &'a Tree,
    ) -> Self {
        let mut operators = vec![None; hypergraph.attribute_count];
        for &(attribute, operator) in &hypergraph.ordering {
            operators[attribute] = Some(operator);
        }
        let mut holders = vec![Vec::new(); hypergraph.attribute_count];
        for (index, edge) in hypergraph.edges.iter().enumerate().filter(|(_, edge)| edge.covers) {
            edge.attributes.iter().for_each(|&attribute| holders[attribute].push(index));
        }
        let mut sizes = vec![1; tree.nodes.len()];
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            sizes[index] += node.children.iter().map(|child| sizes[child.index]).sum::<usize>();
        }
        let mut spans = vec![0..sizes[0]; tree.nodes.len()];
        let mut homes = vec![0; hypergraph.edges.len()];
        for (index, node) in tree.nodes.iter().enumerate() {
            node.edges.iter().for_each(|edge| homes[edge.index] = spans[index].start);
            let mut next = spans[index].start + 1;
            for child in &node.children {
                spans[child.index] = next..next + sizes[child.index];
                next += sizes[child.index];
            }
        }
        Self { contraction, hypergraph, tree, operators, holders, spans, homes }
    }

    /// `None` for the root and for outputs.
    pub fn operator(&self, node: usize) -> Option<Operator> {
        self.operators[self.tree.nodes[node].attribute?]
    }

    pub fn is_product(&self, node: usize) -> bool {
        matches!(self.operator(node), Some(Operator::Product | Operator::Forall))
    }

    /// Whether `node` only multiplies over its own domain, which always gives one.
    pub fn is_bare_domain(&self, node: usize) -> bool {
        let ajar_plan::Node { attribute, edges, .. } = &self.tree.nodes[node];
        let domain = attribute.and_then(|attribute| self.domain(attribute));
        self.is_product(node) && edges.iter().any(|edge| Some(edge.index) == domain)
    }

    pub fn factor(&self, edge: usize) -> &'a Factor {
        &self.contraction.factors[edge]
    }

    pub fn attributes(&self, edge: usize) -> &'a [Attribute] {
        &self.hypergraph.edges[edge].attributes
    }

    pub fn holders(&self, attribute: Attribute) -> impl Iterator<Item = usize> {
        self.holders[attribute].iter().copied()
    }

    pub fn is_below(&self, edge: usize, node: usize) -> bool {
        self.spans[node].contains(&self.homes[edge])
    }

    /// Whether constants leave this atom a single row of keys.
    pub fn is_anchor(&self, edge: usize) -> bool {
        self.attributes(edge).len() == 1
            && self.factor(edge).positive().is_some_and(|atom| !atom.constants.is_empty())
    }

    pub fn has_anchor_below(&self, node: usize) -> bool {
        (0..self.homes.len()).any(|edge| self.is_below(edge, node) && self.is_anchor(edge))
    }

    /// Whether `node`'s message is the query's result.
    pub fn is_whole_query(&self, node: usize) -> bool {
        !matches!(self.operator(node), Some(Operator::Exists | Operator::Forall))
            && (0..self.homes.len()).all(|edge| self.is_below(edge, node))
    }

    /// The atom of two columns, if `node` multiplies one by vectors. Kernels do that for all rows
    /// faster than a loop for each. Filters and weights may apply to the vectors' attribute too.
    pub fn matrix_times_vectors(&self, node: usize) -> Option<usize> {
        let ajar_plan::Node { attribute, key, edges, children, .. } = &self.tree.nodes[node];
        let is_own = |attributes: &[Attribute]| attributes.iter().all(|&at| Some(at) == *attribute);
        let is_plain = |edge: usize| self.factor(edge).terms().len() == self.attributes(edge).len();
        let (vectors, others): (Vec<_>, Vec<_>) =
            edges.iter().partition(|edge| is_own(self.attributes(edge.index)));
        let [matrix] = others[..] else { return None };
        let atoms = || vectors.iter().filter(|edge| self.factor(edge.index).positive().is_some());
        let applies = key.len() == 1
            && !self.is_product(node)
            && self.factor(matrix.index).positive().is_some()
            && self.attributes(matrix.index).len() == 2
            && matrix.powers.is_empty()
            && atoms().chain([&matrix]).all(|edge| is_plain(edge.index))
            && children.iter().all(|child| is_own(&self.tree.nodes[child.index].key))
            && atoms().count() + children.len() > 0;
        applies.then_some(matrix.index)
    }

    /// Whether the loop over `node`'s attribute should run around that over `key`, and add into an
    /// array by `key`. A message from another node would otherwise have to be sorted or searched.
    pub fn follows_message(&self, node: usize, key: Attribute) -> bool {
        let Some(own) = self.tree.nodes[node].attribute else { return false };
        let leads = |factor: &Factor| {
            let columns = &factor.attributes[..];
            let place = columns.iter().take_while(|&&at| at != key).position(|&at| at == own);
            factor.node().is_some() && place.is_some_and(|place| place + 1 < columns.len())
        };
        self.contraction.follows_messages && self.contraction.factors.iter().any(leads)
    }

    pub fn domain(&self, attribute: Attribute) -> Option<usize> {
        let is_domain = |atom: &super::Atom| matches!(atom.source, Source::Domain(_));
        self.holders(attribute).find(|&edge| self.factor(edge).atom().is_some_and(is_domain))
    }

    /// Whether one of `edges` narrows `attribute` down once `bound` are known.
    pub fn links(
        &self,
        edges: impl Fn(usize) -> bool,
        attribute: Attribute,
        bound: &[Attribute],
    ) -> bool {
        self.holders(attribute).any(|edge| {
            edges(edge)
                && (self.is_anchor(edge)
                    || self.attributes(edge).iter().any(|at| bound.contains(at)))
        })
    }
}
