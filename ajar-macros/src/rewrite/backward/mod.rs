//! Rule **backward**: all marginals and derivatives of a total, from one more pass over its tree.
//!
//! Law: a total is linear in each message and each atom `f`. So it is `Σ f × outside(f)` over the
//! keys of `f`, where `outside(f)` is the rest of the query, aggregated onto those keys. That is the
//! total's derivative by `f`. And `f × outside(f)` is the query with the keys of `f` left out of the
//! ordering, which gives the marginal of each of them. If a message `m` is a product of `f` and
//! others, then `outside(f) = Σ outside(m) × others`, so nothing is divided.
//!
//! Example: on a chain, the messages and their outsides are the forward-backward algorithm.
//!
//! Conditions: the query has no outputs, and all its steps have one operator.

mod bundle;
mod downward;
#[cfg(test)]
mod tests;
mod upward;

use crate::algebra::{Contraction, Factor, Graph, Kind, Messages, NodeId, Source, Work};
use crate::check::Query;
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Operator};

/// Without a hint, an attribute is taken to have this many values.
const UNHINTED_VALUES: f64 = 1000.0;

/// A graph with several results. Its nodes are all contractions, and no node reads a result.
pub struct BackwardPass {
    pub graph: Graph,
    /// The messages of the tree that the cut keeps, in its order. The first is the total.
    pub messages: Vec<NodeId>,
    /// By attribute, if they are wanted.
    pub marginals: Vec<NodeId>,
    /// Each wanted item, with the total's derivative by it. Its columns are the item's attributes.
    pub derivatives: Vec<(usize, NodeId)>,
}

/// Which messages of the tree become nodes.
#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// All, as tables compute them anyway.
    EachAttribute,
    /// Not those of several columns that have all attributes of their parent's bag. Loops never
    /// store such a message, and join the bag again sooner than they would write and sort it.
    WholeBags,
}

/// A node on the way up, in the query's own numbers of attributes.
struct Product {
    /// How its one reader sees it.
    message: Factor,
    aggregated: Vec<Attribute>,
    factors: Vec<Factor>,
    /// Factors from elsewhere that only keep it within the plan's width.
    guards: Vec<Factor>,
}

struct Writer<'a> {
    tree: &'a Messages<'a>,
    query: &'a Query,
    /// For each attribute, its node of the tree. Outer attributes have lower numbers.
    homes: Vec<usize>,
    graph: Graph,
    /// Those that lead to something wanted, each after those that it reads.
    products: Vec<Product>,
}

pub fn backward(tree: &Messages<'_>, query: &Query, cut: Cut) -> BackwardPass {
    let mut homes = vec![0; tree.hypergraph.attribute_count];
    for (id, node) in tree.tree.nodes.iter().enumerate() {
        node.attribute.iter().for_each(|&attribute| homes[attribute] = id);
    }
    let mut writer = Writer { tree, query, homes, graph: Graph::default(), products: Vec::new() };
    let messages = writer.send_up(cut);
    let (marginals, derivatives) = writer.send_down();
    BackwardPass { graph: writer.graph, messages, marginals, derivatives }
}

/// The factor without its annotations. Only atoms have any that can be left out.
fn as_filter(factor: &Factor) -> Factor {
    let mut filter = factor.clone();
    if let Kind::Atom(atom) = &mut filter.kind {
        atom.only_filters = true;
    }
    filter
}

fn reading(node: NodeId, key: Vec<Attribute>) -> Factor {
    Factor::reading(Source::Node(node), key)
}

impl Writer<'_> {
    /// The distinct attributes of `factors`, outermost first.
    fn attributes<'f>(&self, factors: impl IntoIterator<Item = &'f Factor>) -> Vec<Attribute> {
        let mut all: Vec<_> = factors.into_iter().flat_map(|it| &it.attributes).copied().collect();
        all.arrange_by_key(|&attribute| self.homes[attribute]);
        all.dedup();
        all
    }

    /// The expected number of keys over distinct `attributes`.
    fn size(&self, attributes: &[Attribute]) -> f64 {
        let values = attributes.iter().map(|&attribute| self.tree.hypergraph.values[attribute]);
        values.map(|values| values.map_or(UNHINTED_VALUES, |values| values as f64)).product()
    }

    /// A node that joins `factors` and aggregates all their attributes but those of `key`.
    fn contract(&mut self, factors: &[Factor], key: &[Attribute]) -> NodeId {
        let operator = self.tree.contraction.ordering.first().map_or(Operator::Sum, |step| step.1);
        self.contract_by(operator, factors, key)
    }

    fn contract_by(&mut self, operator: Operator, factors: &[Factor], key: &[Attribute]) -> NodeId {
        let aggregated = self.attributes(factors).into_iter().filter(|at| !key.contains(at));
        let ordering: Vec<_> = aggregated.map(|attribute| (attribute, operator)).collect();
        let columns = Some(key).filter(|key| !key.is_empty());
        let mut part = Contraction::renumbered(factors, &ordering, columns);
        part.follows_messages = true;
        // Each of its readers would otherwise have to sort it.
        part.outermost = key.first().filter(|_| key.len() > 1).map(|&first| part.attribute(first));
        self.graph.push(Work::Contract(part.within(self.tree.contraction)), false)
    }

    /// A filter by the keys that an atom has over the attributes of `bag`.
    fn guard(&mut self, atom: &Factor, bag: &[Attribute]) -> Factor {
        if atom.attributes.iter().all(|attribute| bag.contains(attribute)) {
            return as_filter(atom);
        }
        let mut shared = self.attributes([atom]);
        shared.retain(|attribute| bag.contains(attribute));
        let keys = self.contract_by(Operator::Exists, &[as_filter(atom)], &shared);
        as_filter(&reading(keys, shared))
    }

    /// Whether the pass has to find the factor's outside.
    fn is_wanted(&self, factor: &Factor) -> bool {
        match factor.node() {
            Some(node) => self.products.binary_search_by_key(&Some(node), Product::node).is_ok(),
            None => factor.item().is_some_and(|item| self.query.is_differentiated(item)),
        }
    }
}

impl Product {
    fn node(&self) -> Option<NodeId> {
        self.message.node()
    }
}
