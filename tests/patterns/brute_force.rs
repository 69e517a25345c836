//! Evaluates a query by trying every assignment that its items allow, one attribute after another.
//!
//! It knows no symmetry and never subtracts. Unlike the evaluator of `tests/answers` it stores no
//! matches and keeps sets of nodes as bits, which lets it finish on inputs a hundred times larger.

use crate::annotation::Arithmetic;
use crate::nodes::{NODES, Nodes};
use crate::tables::{CONSTANTS, Row, Table, Weights, constant, is_even};
use crate::text::{Item, Query, Step};
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

pub type Tables = BTreeMap<&'static str, Arc<Table>>;

/// Each group's nodes and value, ascending.
pub type Groups = Vec<(Vec<usize>, f64)>;

/// What storing a group counts as, since comparing results takes time too.
const STEPS_FOR_A_GROUP: usize = 12;

/// For each node on the left of a condition, the nodes on its right that make it true.
fn partners(condition: fn(usize, usize) -> bool) -> Vec<Nodes> {
    (0..NODES).map(|left| Nodes::matching(|right| condition(left, right))).collect()
}

static LESS: LazyLock<Vec<Nodes>> = LazyLock::new(|| partners(|left, right| left < right));
static GREATER: LazyLock<Vec<Nodes>> = LazyLock::new(|| partners(|left, right| left > right));
static EQUAL: LazyLock<Vec<Nodes>> = LazyLock::new(|| partners(|left, right| left == right));
static EVEN: LazyLock<Vec<Nodes>> = LazyLock::new(|| partners(is_even));

/// Limits an attribute to `allowed[node]`, or to the other nodes, where `node` is in an earlier slot.
struct Limit<'a> {
    slot: usize,
    allowed: &'a [Nodes],
    negated: bool,
}

/// All that is decided when one attribute gets its node. Constants and attributes are in slots.
struct Level<'a> {
    candidates: Nodes,
    /// Limits by which any plan narrows its loop.
    links: Vec<Limit<'a>>,
    /// Limits that a plan may have to test on each node. Their cost is counted as if it did.
    filters: Vec<Limit<'a>>,
    /// Atoms of three columns, which limits on pairs of columns do not settle.
    lookups: Vec<(&'a Table, Vec<usize>)>,
    weights: Vec<(Weights, Vec<usize>)>,
}

/// The constants, then the attributes: next is always one with the most links to those before it.
fn slots<'a>(query: &Query<'a>) -> Vec<&'a str> {
    let mut open = query.outputs.clone();
    open.extend(query.steps.iter().map(|step| step.1));
    let mut slots = CONSTANTS.to_vec();
    while !open.is_empty() {
        let links = |name: &str| -> usize {
            let link = |item: &Item<'_>| match item {
                Item::Atom(relation, terms) if *relation != "distinct" && terms.contains(&name) => {
                    // Nearly every node has a given label.
                    let is_bound = |term: &&&str| slots.contains(term) && *relation != "label";
                    10 * terms.iter().filter(is_bound).count()
                }
                Item::Comparison(left, _, right) => usize::from(
                    *left == name && slots.contains(right)
                        || *right == name && slots.contains(left),
                ),
                _ => 0,
            };
            query.items.iter().map(link).sum()
        };
        let next = (0..open.len()).rev().max_by_key(|&at| links(open[at])).unwrap();
        slots.push(open.remove(next));
    }
    slots
}

fn levels<'a>(query: &Query<'_>, slots: &[&str], tables: &'a Tables) -> Vec<Level<'a>> {
    let new = |_| Level {
        candidates: Nodes::ALL,
        links: vec![],
        filters: vec![],
        lookups: vec![],
        weights: vec![],
    };
    let mut levels: Vec<Level<'a>> = slots.iter().map(new).collect();
    let slot = |term: &&str| slots.iter().position(|name| name == term).unwrap();
    let relate =
        |levels: &mut [Level<'a>], [left, right]: [usize; 2], forward, backward, negated| {
            assert_ne!(left, right, "a condition needs two terms");
            let allowed = if left < right { forward } else { backward };
            let (slot, level) = (left.min(right), &mut levels[left.max(right)]);
            let is_filter = negated || slot < CONSTANTS.len();
            let limits = if is_filter { &mut level.filters } else { &mut level.links };
            limits.push(Limit { slot, allowed, negated });
        };
    let pairs = |count| (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
    for item in &query.items {
        match item {
            Item::Atom("distinct", terms) => pairs(terms.len()).for_each(|(i, j)| {
                relate(&mut levels, [slot(&terms[i]), slot(&terms[j])], &EQUAL, &EQUAL, true);
            }),
            Item::Atom(name, terms) | Item::Negated(name, terms) => {
                let (table, negated) = (&*tables[*name], matches!(item, Item::Negated(..)));
                assert!(!negated || table.arity < 3, "cannot negate {name}");
                let terms: Vec<_> = terms.iter().map(slot).collect();
                for (i, j) in pairs(table.arity) {
                    let (forward, backward) = (&table.beside[i][j], &table.beside[j][i]);
                    relate(&mut levels, [terms[i], terms[j]], forward, backward, negated);
                }
                if !negated || table.arity == 1 {
                    for (&term, column) in terms.iter().zip(&table.columns) {
                        levels[term].candidates.restrict(column, negated);
                    }
                }
                let last = &mut levels[*terms.iter().max().unwrap()];
                last.lookups.extend((table.arity == 3).then(|| (table, terms.clone())));
                last.weights
                    .extend(table.weights.filter(|_| !negated).map(|weights| (weights, terms)));
            }
            Item::Comparison(left, sign, right) => {
                let (forward, backward) = match &sign[..] {
                    "<" | ">=" => (&LESS, &GREATER),
                    ">" | "<=" => (&GREATER, &LESS),
                    _ => (&EQUAL, &EQUAL),
                };
                let negated = matches!(&sign[..], ">=" | "<=" | "!=");
                relate(&mut levels, [slot(left), slot(right)], forward, backward, negated);
            }
            Item::Even(left, right) => {
                relate(&mut levels, [slot(left), slot(right)], &EVEN, &EVEN, false)
            }
            Item::Cost(left, right) => {
                let terms = vec![slot(left), slot(right)];
                levels[terms[0].max(terms[1])].weights.push((Weights::Asymmetric, terms));
            }
        }
    }
    levels
}

#[derive(Clone, Copy, PartialEq)]
enum Fold {
    Sum,
    Max,
    Min,
}

impl Fold {
    fn named(operator: &str, arithmetic: &Arithmetic) -> Self {
        match if operator == "sum" { arithmetic.sum } else { operator } {
            "sum" => Self::Sum,
            // All values under `exists` are equal.
            "max" | "exists" => Self::Max,
            "min" => Self::Min,
            other => panic!("no operator {other}"),
        }
    }

    fn apply(self, total: Option<f64>, value: f64) -> f64 {
        match (self, total) {
            (_, None) => value,
            (Self::Sum, Some(total)) => total + value,
            (Self::Max, Some(total)) => total.max(value),
            (Self::Min, Some(total)) => total.min(value),
        }
    }
}

/// Applies the innermost run of equal steps while it searches, and groups by all other attributes.
struct Search<'a> {
    levels: &'a [Level<'a>],
    arithmetic: &'a Arithmetic,
    fold: Fold,
    /// The slots to group by, and the first slot after all of them.
    grouped: &'a [usize],
    first_ungrouped: usize,
    nodes: Vec<usize>,
    /// Of the matches since a grouped attribute last changed.
    total: Option<f64>,
    groups: BTreeMap<Vec<usize>, f64>,
    steps_left: usize,
}

impl Search<'_> {
    fn row(&self, slots: &[usize]) -> Row {
        let node = |at: usize| if at < slots.len() { self.nodes[slots[at]] } else { 0 };
        [node(0), node(1), node(2)]
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    fn restrict(&self, candidates: &mut Nodes, limits: &[Limit<'_>]) {
        for limit in limits {
            candidates.restrict(&limit.allowed[self.nodes[limit.slot]], limit.negated);
        }
    }

    fn visit(&mut self, slot: usize, product: f64) -> Option<()> {
        self.spend(1)?;
        if slot == self.levels.len() {
            self.total = Some(self.fold.apply(self.total, product));
        } else {
            self.try_each_node(slot, product)?;
        }
        if slot == self.first_ungrouped
            && let Some(total) = self.total.take()
        {
            self.spend(STEPS_FOR_A_GROUP)?;
            let (group, fold) =
                (self.grouped.iter().map(|&at| self.nodes[at]).collect(), self.fold);
            self.groups
                .entry(group)
                .and_modify(|old| *old = fold.apply(Some(*old), total))
                .or_insert(total);
        }
        Some(())
    }

    fn try_each_node(&mut self, slot: usize, product: f64) -> Option<()> {
        let level = &self.levels[slot];
        let mut candidates = level.candidates;
        self.restrict(&mut candidates, &level.links);
        if !level.filters.is_empty() {
            self.spend(candidates.count() / 3)?;
            self.restrict(&mut candidates, &level.filters);
        }
        let is_last = slot + 1 == self.levels.len() && slot >= self.first_ungrouped;
        if is_last && level.weights.is_empty() && level.lookups.is_empty() {
            // Every candidate is a match with the same value.
            let count = candidates.count();
            if count > 0 {
                let value = if self.fold == Fold::Sum { product * count as f64 } else { product };
                self.total = Some(self.fold.apply(self.total, value));
            }
            return self.spend(count / 8);
        }
        while let Some(node) = candidates.pop_first() {
            self.nodes[slot] = node;
            if !level.lookups.is_empty() {
                self.spend(4)?;
                if !level.lookups.iter().all(|(table, slots)| table.contains(&self.row(slots))) {
                    continue;
                }
            }
            let mut product = product;
            for (weights, slots) in &level.weights {
                let weight = self.arithmetic.weight(weights.draw(&self.row(slots)));
                product =
                    if self.arithmetic.is_tropical { product + weight } else { product * weight };
            }
            self.visit(slot + 1, product)?;
        }
        Some(())
    }
}

/// The answer and the steps that it took, or `None` if it takes more than `most_steps`.
pub fn evaluate(
    query: &Query<'_>,
    tables: &Tables,
    arithmetic: &Arithmetic,
    most_steps: usize,
) -> Option<(Groups, usize)> {
    let slots = slots(query);
    let constants = CONSTANTS.len();
    let fold_of = |step: &Step<'_>| Fold::named(step.0, arithmetic);
    let fold = query.steps.last().map_or(Fold::Sum, fold_of);
    let outer = query.steps.iter().rposition(|step| fold_of(step) != fold).map_or(0, |at| at + 1);
    let outer_steps = &query.steps[..outer];
    let names = query.columns.iter().flatten().chain(outer_steps.iter().map(|step| &step.1));
    let grouped: Vec<_> =
        names.map(|name| slots.iter().position(|slot| slot == name).unwrap()).collect();
    let mut search = Search {
        levels: &levels(query, &slots, tables),
        arithmetic,
        fold,
        grouped: &grouped,
        first_ungrouped: grouped.iter().max().map_or(constants, |last| last + 1),
        nodes: slots
            .iter()
            .map(|name| if CONSTANTS.contains(name) { constant(name) } else { 0 })
            .collect(),
        total: None,
        groups: BTreeMap::new(),
        steps_left: most_steps,
    };
    // Loading the rows is part of what an input costs.
    search.spend(tables.values().map(|table| 3 * table.rows.len()).sum())?;
    search.visit(constants, if arithmetic.is_tropical { 0.0 } else { 1.0 })?;

    let mut groups = search.groups;
    for step in outer_steps.iter().rev() {
        for (mut group, value) in std::mem::take(&mut groups) {
            group.pop();
            let total = fold_of(step).apply(groups.get(&group).copied(), value);
            groups.insert(group, total);
        }
    }
    Some((groups.into_iter().collect(), most_steps - search.steps_left))
}
