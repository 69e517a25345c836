//! The loops over the outputs: Yannakakis' algorithm, as one nest without dead ends.
//!
//! The first outputs form one bag and are joined directly. Each other output's bag is computed
//! before, with all aggregation below it finished and reduced by the bags below it. Its trie then
//! takes part in the outer loops, so any assignment that gets past the first bag reaches the result.

use super::ir::{Role, Sink, StageId};
use super::stages::{Lowering, Nest};
use crate::sorting::Arrange;
use ajar_plan::Attribute;

const RESULT: StageId = 0;

/// A trie whose first levels are the reduced bag of an output.
#[derive(Clone, Copy)]
enum Summary {
    Atom(usize),
    Message(StageId),
}

impl Lowering<'_> {
    pub fn result(&mut self) {
        let (order, joined) = self.output_order();
        let stack: Vec<_> =
            order.iter().filter_map(|&node| self.messages.tree.nodes[node].attribute).collect();
        let sink = match (self.crediting, &self.messages.contraction.columns) {
            (Some(operator), _) => Sink::Credit(operator),
            (None, Some(_)) => Sink::Stream,
            (None, None) => Sink::Scalar,
        };
        self.push_stage(0, Role::Result, None, Nest { key: stack.clone(), stack, depth: 0, sink });
        self.program.listed_outputs =
            order[joined..].iter().map(|&node| self.in_result_order(node)).collect();
        let first_bag = &order[..joined];
        if let Some(cover) =
            ajar_plan::cover(self.messages.hypergraph, &self.program.stages[RESULT].stack[..joined])
        {
            self.program.stages[RESULT].cover = cover;
        }
        for &node in [0].iter().chain(first_bag) {
            self.add_factors(RESULT, node);
            for child in
                self.output_children(node).into_iter().filter(|child| !first_bag.contains(child))
            {
                self.summarize(child);
            }
        }
    }

    fn output_children(&self, node: usize) -> Vec<usize> {
        let children = self.messages.tree.nodes[node].children.iter().map(|child| child.index);
        children.filter(|&child| self.messages.operator(child).is_none()).collect()
    }

    /// The output nodes, as near to the order of the result's columns as the tree allows, and how
    /// many of them form the first bag.
    fn output_order(&self) -> (Vec<usize>, usize) {
        let (messages, nodes) = (self.messages, &self.messages.tree.nodes);
        let columns = messages.contraction.columns.as_deref().unwrap_or_default();
        let (mut order, mut stack, mut joined) = (Vec::new(), Vec::<Attribute>::new(), 0);
        let mut open = self.output_children(0);
        while !open.is_empty() {
            open.arrange_by_key(|&node| {
                columns.iter().position(|&column| Some(column) == nodes[node].attribute)
            });
            let fits = |&node: &usize| {
                let closes_cycle = || {
                    let bag: Vec<_> = stack.iter().copied().chain(nodes[node].attribute).collect();
                    ajar_plan::cover(messages.hypergraph, &bag)
                        .is_some_and(|cover| cover.width <= messages.tree.width())
                };
                nodes[node].key.len() == stack.len()
                    || (nodes[node].key.len() > 1 && closes_cycle())
            };
            let fitting = if joined == order.len() { open.iter().position(fits) } else { None };
            joined += usize::from(fitting.is_some());
            let node = open.remove(fitting.unwrap_or(0));
            order.push(node);
            stack.extend(nodes[node].attribute);
            open.extend(self.output_children(node));
        }
        (order, joined)
    }

    /// Makes the subtree of an output a factor, or several, of the result.
    fn summarize(&mut self, node: usize) -> Summary {
        let below: Vec<_> =
            self.output_children(node).into_iter().map(|child| self.summarize(child)).collect();
        self.sole_factor(node, &below).unwrap_or_else(|| self.keep(node, &below))
    }

    /// A bag that is the projection of one trie needs no copy.
    fn sole_factor(&mut self, node: usize, below: &[Summary]) -> Option<Summary> {
        let messages = self.messages;
        let ajar_plan::Node { edges, children, .. } = &messages.tree.nodes[node];
        match (&edges[..], &children[..], below) {
            ([], [_], [only]) => Some(*only),
            ([], [child], []) if !self.messages.is_bare_domain(child.index) => {
                let message = self.aggregate(child.index, RESULT, false);
                self.add_message(RESULT, message, true, &child.powers);
                Some(Summary::Message(message))
            }
            ([edge], [], []) => {
                let factor = messages.factor(edge.index);
                // A repeated attribute is a filter, and could fail at the last level.
                (factor.positive().is_some()
                    && factor.attributes == messages.attributes(edge.index))
                .then(|| {
                    self.add_edge(RESULT, edge.index, true, &edge.powers);
                    Summary::Atom(edge.index)
                })
            }
            _ => None,
        }
    }

    /// An output's bag, as the result's loops bind it.
    fn in_result_order(&self, node: usize) -> Vec<Attribute> {
        let bag = self.messages.tree.nodes[node].bag();
        self.program.stages[RESULT].stack.iter().copied().filter(|at| bag.contains(at)).collect()
    }

    fn keep(&mut self, node: usize, below: &[Summary]) -> Summary {
        let key = self.in_result_order(node);
        let (&own, outer) = key.split_last().expect("an output is in its own bag");
        // The messages from below are sorted for the final nest, with this attribute last.
        let earliest = below.iter().filter_map(|summary| match summary {
            Summary::Message(stage) => {
                outer.iter().rposition(|at| self.program.stages[*stage].key.contains(at))
            }
            Summary::Atom(_) => None,
        });
        let position = self.own_position(node, outer, earliest.max().map_or(0, |last| last + 1));
        let sink = if position == outer.len() { Sink::Stream } else { Sink::Sort };
        let mut stack = outer.to_vec();
        stack.insert(position, own);
        let stage = self.push_stage(
            node,
            Role::Keep(own),
            Some(RESULT),
            Nest { stack, depth: 0, key, sink },
        );
        self.add_guards(stage);
        self.add_factors(stage, node);
        for summary in below {
            match *summary {
                Summary::Atom(edge) => self.add_edge(stage, edge, false, &[]),
                Summary::Message(message) => self.add_message(stage, message, false, &[]),
            }
        }
        self.add_message(RESULT, stage, true, &[]);
        Summary::Message(stage)
    }
}
