//! A graph of messages. Each node's result is a relation, which any later node may read.

use super::{Atom, Contraction, Factor, Select, Source};
use ajar_plan::{Attribute, Operator};

pub type NodeId = usize;

/// Each node comes after those that it reads, and the last gives the query's result.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub work: Work,
    /// Whether its annotations are exact counts, and not values of the query's semiring.
    pub counts: bool,
    /// An earlier node that has the same result if the graph has no self loops.
    pub stand_in: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub enum Work {
    Contract(Contraction),
    /// A contraction whose keys are numbered by degree. Its result has ordinary codes again: each of
    /// its rows is added, with `operator`, to the cells that `credits` name. So one nest of loops
    /// has several roots. Without credits it is a total.
    Ranked {
        contraction: Contraction,
        ranking: Ranking,
        credits: Vec<Credit>,
        operator: Operator,
    },
    /// A vector with its keys numbered by degree, for a ranked node to read.
    Renumber {
        vector: NodeId,
        ranking: Ranking,
        side: Side,
    },
    Add(Sum),
}

/// A numbering, by degree, of the keys of an item's relation, which has two columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ranking {
    pub item: usize,
    /// Whether the columns hold different things, as in a bipartite graph. Equal keys of the two
    /// then get different ranks.
    pub two_sided: bool,
}

/// The column of a ranked relation whose keys an attribute takes.
pub type Side = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Credit {
    /// One attribute, or the two of an atom of the ranked relation. If that relation is symmetric,
    /// the atom's row is credited in both directions.
    pub key: Vec<Attribute>,
    pub side: Side,
    /// How many times each value is added.
    pub times: i64,
}

/// `(c₁·m₁ + c₂·m₂ + …) / divisor`. Only counts have negative coefficients or a divisor.
#[derive(Clone, Debug)]
pub struct Sum {
    pub terms: Vec<Term>,
    pub operator: Operator,
    pub divisor: i64,
    pub arity: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub node: NodeId,
    pub coefficient: i64,
    /// For each column of the sum, the node's column. A column that is left out is aggregated.
    pub columns: Vec<usize>,
}

/// Given what each of a series of steps reads, leaves with each step what no later one reads.
pub fn last_reads(mut reads: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let mut read_later = std::collections::BTreeSet::new();
    reads.iter_mut().rev().for_each(|own| own.retain(|&input| read_later.insert(input)));
    reads
}

impl Node {
    pub fn contraction(&self) -> Option<&Contraction> {
        match &self.work {
            Work::Contract(contraction) | Work::Ranked { contraction, .. } => Some(contraction),
            Work::Renumber { .. } | Work::Add(_) => None,
        }
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        match &self.work {
            Work::Contract(join) | Work::Ranked { contraction: join, .. } => {
                join.inputs().collect()
            }
            Work::Renumber { vector, .. } => vec![*vector],
            Work::Add(sum) => sum.terms.iter().map(|term| term.node).collect(),
        }
    }

    /// The number of columns of its result.
    pub fn arity(&self) -> usize {
        match &self.work {
            Work::Contract(contraction) => contraction.columns.as_ref().map_or(0, Vec::len),
            Work::Ranked { credits, .. } => credits.first().map_or(0, |credit| credit.key.len()),
            Work::Renumber { .. } => 1,
            Work::Add(sum) => sum.arity,
        }
    }
}

impl Graph {
    pub fn push(&mut self, work: Work, counts: bool) -> NodeId {
        self.nodes.push(Node { work, counts, stand_in: None });
        self.nodes.len() - 1
    }

    /// For each node, whether its result is empty unless some relation has self loops.
    pub fn empty_without_loops(&self) -> Vec<bool> {
        let mut is_empty: Vec<bool> = Vec::new();
        for node in &self.nodes {
            let lacks_rows = |atom: &Atom| match atom.source {
                Source::Node(input) => is_empty[input],
                _ => atom.select == Select::Equal,
            };
            is_empty.push(match node.contraction() {
                Some(join) => join.factors.iter().filter_map(Factor::positive).any(lacks_rows),
                None => node.inputs().iter().all(|&input| is_empty[input]),
            });
        }
        is_empty
    }

    /// For each node, whether it is computed only if there are self loops. Without any, it is empty,
    /// has a stand-in, or is not read.
    pub fn needing_loops(&self) -> Vec<bool> {
        let (is_empty, mut is_read) = (self.empty_without_loops(), vec![false; self.nodes.len()]);
        let mut needs_loops = vec![true; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let is_result = id + 1 == self.nodes.len();
            match node.stand_in.filter(|_| !is_result) {
                Some(other) => is_read[other] |= is_read[id],
                None if is_result || (is_read[id] && !is_empty[id]) => {
                    needs_loops[id] = false;
                    node.inputs().into_iter().for_each(|input| is_read[input] = true);
                }
                None => {}
            }
        }
        needs_loops
    }
}
