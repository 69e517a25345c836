//! Lists the best trees of a small query.
//!
//! A subtree is a connected set of attributes with a choice of top among those of its outermost
//! block. One pass ranks the choices of each set by their best completions. A tree is then a
//! list of ranks, all 0 for the best, and the next best trees differ from one already listed in
//! one rank. Products are left out: they join nothing, and the blocks fix their place.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

use crate::characteristic::Blocks;
use crate::measure::Gauge;
use crate::set::Set;
use crate::shape::Shape;
use crate::{Attribute, Fraction, MAX_BAG, Operator, Tree};

/// A query with more attributes than this, products aside, has too many subtrees to list.
const SMALL: usize = 10;
/// The trees listed have at most about this many factors and powers between them.
const MOST_PARTS: usize = 1 << 16;
/// Costs are at most 1. As integers, their sums tie whatever order they are added in.
const COST_SCALE: f64 = (1u128 << 120) as f64;

fn joining_attributes(shape: &Shape) -> Set {
    shape.select(|operator| !operator.is_some_and(Operator::is_product))
}

pub(crate) fn is_small(shape: &Shape) -> bool {
    joining_attributes(shape).len() <= SMALL
}

/// How many trees like `sample` to list, if `wanted` are asked for.
pub(crate) fn affordable(sample: &Tree, wanted: usize) -> usize {
    let factors = sample.nodes.iter().flat_map(|node| node.edges.iter().chain(&node.children));
    let parts: usize = factors.map(|factor| 1 + factor.powers.len()).sum();
    wanted.min(MOST_PARTS / parts.max(1)).max(1)
}

/// Up to `count` trees with no bag measuring more than `ceiling`, best first, each as an order
/// with parents before children.
pub(crate) fn best_orders(
    shape: &Shape,
    blocks: &Blocks,
    gauge: &mut Gauge,
    ceiling: Fraction,
    count: usize,
) -> Vec<Vec<Attribute>> {
    let attributes = joining_attributes(shape);
    let size = attributes.len();
    let mut space = Space { shape, blocks, ceiling, subtrees: Vec::new(), known: HashMap::new() };
    let Some(roots) = space.split(attributes, gauge) else { return Vec::new() };
    let trees = Trees { subtrees: space.subtrees, roots, size };

    let overall = trees.best(None, count);
    let mut chosen = BTreeSet::new();
    if overall.len() == count {
        // The list is cut off, so half of it is kept for the best trees under each top.
        let tops: Vec<_> = (trees.roots.iter().enumerate())
            .flat_map(|(at, &root)| {
                (0..trees.subtrees[root].choices.len()).map(move |rank| (at, rank))
            })
            .collect();
        let quota = (count / 2 / tops.len().max(1)).max(1);
        let mut reserved: Vec<_> = tops
            .iter()
            .flat_map(|&top| trees.best(Some(top), quota).into_iter().enumerate())
            .collect();
        reserved.sort();
        fill(&mut chosen, overall.iter().min().cloned(), count);
        fill(&mut chosen, reserved.into_iter().map(|(_, tree)| tree), count);
    }
    fill(&mut chosen, overall, count);
    chosen.into_iter().map(|(_, order)| order).collect()
}

fn fill(chosen: &mut BTreeSet<Listed>, trees: impl IntoIterator<Item = Listed>, count: usize) {
    for tree in trees {
        if chosen.len() < count {
            chosen.insert(tree);
        }
    }
}

/// Less is better, field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    cost: u128,
    depth: usize,
    /// Pairs of outputs with the greater above the less.
    inversions: usize,
    /// The sum of all nodes' depths.
    nesting: usize,
}

impl Score {
    fn add(&mut self, part: Self, depth_above: usize) {
        self.cost += part.cost;
        self.depth = self.depth.max(depth_above + part.depth);
        self.inversions += part.inversions;
        self.nesting += part.nesting;
    }
}

type Listed = (Score, Vec<Attribute>);

struct Subtree {
    key_size: usize,
    /// Best first.
    choices: Vec<Choice>,
}

struct Choice {
    top: Attribute,
    children: Vec<usize>,
    /// Of the top node alone.
    own: Score,
    /// With the best choices below it.
    best: Score,
}

struct Space<'a> {
    shape: &'a Shape<'a>,
    blocks: &'a Blocks,
    ceiling: Fraction,
    subtrees: Vec<Subtree>,
    known: HashMap<Set, usize>,
}

impl Space<'_> {
    /// The subtrees of the components of `attributes`, if each has a choice.
    fn split(&mut self, attributes: Set, gauge: &mut Gauge) -> Option<Vec<usize>> {
        let mut parts = Vec::new();
        for component in self.shape.graph.components(attributes) {
            let part = self.known.get(&component).copied().unwrap_or_else(|| {
                let subtree = self.explore(&component, gauge);
                self.subtrees.push(subtree);
                self.known.insert(component, self.subtrees.len() - 1);
                self.subtrees.len() - 1
            });
            self.subtrees[part].choices.first()?;
            parts.push(part);
        }
        Some(parts)
    }

    fn explore(&mut self, component: &Set, gauge: &mut Gauge) -> Subtree {
        let levels = &self.blocks.levels;
        let level = component.iter().map(|attribute| levels[attribute]).min().unwrap_or(0);
        // Products of inner blocks are gone by the time that this block is aggregated.
        let boundary = self.shape.graph.boundary(component);
        let key: Vec<_> = boundary.iter().filter(|&outer| levels[outer] <= level).collect();
        let mut choices = Vec::new();
        let tops = component.iter().filter(|&top| levels[top] == level && key.len() < MAX_BAG);
        for (lesser_tops, top) in tops.enumerate() {
            let mut bag = key.clone();
            bag.insert(key.partition_point(|&outer| outer < top), top);
            let measure = gauge.measure(&bag);
            if measure > self.ceiling {
                continue;
            }
            let mut rest = component.clone();
            rest.remove(top);
            let Some(children) = self.split(rest, gauge) else { continue };
            let mut own = Score { cost: 0, depth: 1, inversions: 0, nesting: component.len() };
            if gauge.is_hinted() || children.iter().all(|&c| self.subtrees[c].key_size < bag.len())
            {
                own.cost = (gauge.cost(measure, bag.len(), self.ceiling) * COST_SCALE) as u128;
            }
            if self.shape.operators[top].is_none() {
                own.inversions = lesser_tops;
            }
            let mut best = own;
            for &child in &children {
                best.add(self.subtrees[child].choices[0].best, 1);
            }
            choices.push(Choice { top, children, own, best });
        }
        choices.sort_by_key(|choice| choice.best);
        Subtree { key_size: key.len(), choices }
    }
}

struct Trees {
    subtrees: Vec<Subtree>,
    roots: Vec<usize>,
    size: usize,
}

impl Trees {
    /// The best `count` trees. `fixed` gives the position of a root and the rank that it keeps.
    fn best(&self, fixed: Option<(usize, usize)>, count: usize) -> Vec<Listed> {
        let mut ranks = vec![0; self.size];
        if let Some((at, rank)) = fixed {
            ranks[at] = rank;
        }
        let mut queue = BinaryHeap::new();
        queue.extend(self.tree(&ranks).map(|tree| Reverse((tree, ranks, 0))));
        let mut trees = Vec::new();
        while let Some(Reverse((tree, ranks, last_raised))) = queue.pop() {
            trees.push(tree);
            if trees.len() == count {
                break;
            }
            // Ranks are raised from left to right, so each list is reached once.
            for at in (last_raised..self.size).filter(|&at| fixed.is_none_or(|root| root.0 != at)) {
                let mut next = ranks.clone();
                next[at] += 1;
                queue.extend(self.tree(&next).map(|tree| Reverse((tree, next, at))));
            }
        }
        trees
    }

    /// The tree that makes the choices of these `ranks`, breadth first.
    fn tree(&self, ranks: &[usize]) -> Option<Listed> {
        let mut pending = Vec::with_capacity(self.size);
        pending.extend(self.roots.iter().map(|&root| (root, 0)));
        let (mut score, mut order) = (Score::default(), Vec::with_capacity(self.size));
        for (at, &rank) in ranks.iter().enumerate() {
            let (subtree, depth) = pending[at];
            let choice = self.subtrees[subtree].choices.get(rank)?;
            score.add(choice.own, depth);
            order.push(choice.top);
            for &child in &choice.children {
                pending.push((child, depth + 1));
            }
        }
        Some((score, order))
    }
}
