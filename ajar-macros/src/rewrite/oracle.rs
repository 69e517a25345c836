//! A brute-force evaluator of counting patterns and graphs, against which each rule's law is tested.

use super::pattern::{Pattern, members};
use super::ratio::Ratio;
use super::terms::Terms;
use super::{Assumptions, Scope, Variant};
use crate::algebra::{Contraction, Factor, Graph, Kind, Node, Select, Source, Work};
use crate::check::Comparator;
use crate::testing::checked;
use ajar_plan::Operator;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

const KEYS: usize = 5;

/// Rows with their counts, none of them zero.
type Counts = BTreeMap<Vec<usize>, i64>;

fn scope(text: &str) -> Scope {
    let query = checked(text);
    Scope::of(&query, &Contraction::of(&query)).unwrap()
}

pub fn pattern(text: &str, symmetric: bool) -> Pattern {
    scope(text).pattern(Assumptions { counts: true, symmetric }).unwrap()
}

pub fn rewritten(text: &str, symmetric: bool) -> Variant {
    scope(text).variant(Assumptions { counts: true, symmetric }).expect(text)
}

/// Random relations with two thirds of all rows. Keys are their own ranks, and 0 and 1 are heavy.
#[derive(Clone, Copy)]
pub struct Instance {
    seed: u64,
    symmetric: bool,
}

impl Instance {
    fn has(self, relation: usize, mut row: Vec<usize>) -> bool {
        if self.symmetric {
            row.sort_unstable();
        }
        // Some variants are for graphs without self loops.
        let is_loop = matches!(row[..], [from, to] if from == to);
        let mut hasher = DefaultHasher::new();
        (self.seed, relation, row).hash(&mut hasher);
        !hasher.finish().is_multiple_of(3) && (self.has_loops() || !is_loop)
    }

    fn has_loops(self) -> bool {
        self.seed > 1
    }

    /// `ranks` are what comparisons see of the `keys`.
    fn value(self, factor: &Factor, keys: &[usize], ranks: &[usize], nodes: &[Counts]) -> i64 {
        let mut row: Vec<_> = factor.attributes.iter().map(|&at| keys[at]).collect();
        let holds = |comparator| {
            let order = ranks[factor.attributes[0]].cmp(&ranks[factor.attributes[1]]);
            match comparator {
                Comparator::Less => order.is_lt(),
                Comparator::LessOrEqual => order.is_le(),
                Comparator::Equal => order.is_eq(),
                Comparator::NotEqual => order.is_ne(),
                Comparator::GreaterOrEqual => order.is_ge(),
                Comparator::Greater => order.is_gt(),
            }
        };
        let atom = match &factor.kind {
            Kind::Atom(atom) => atom,
            Kind::Compare(comparator, _) => return holds(*comparator).into(),
            other => unreachable!("{other:?} needs the caller's code"),
        };
        let is_selected = match atom.select {
            Select::All => true,
            Select::Unequal => holds(Comparator::NotEqual),
            Select::Less => holds(Comparator::Less),
            Select::Greater => holds(Comparator::Greater),
            Select::Equal => {
                row.push(row[0]);
                true
            }
        };
        match atom.source {
            Source::Relation { name, .. } => {
                (is_selected && self.has(name, row) != atom.negated).into()
            }
            Source::Node(node) if atom.only_filters => nodes[node].contains_key(&row).into(),
            Source::Node(node) => nodes[node].get(&row).copied().unwrap_or(0),
            Source::DegreeClass { part, place } => {
                (place > part || (place == part) == (row[0] < 2)).into()
            }
            Source::Domain(_) => unreachable!("a domain needs the caller's code"),
        }
    }

    /// With `sides`, each attribute's keys have ranks that no key of the other side has.
    pub fn contract(self, join: &Contraction, sides: Option<&[usize]>, nodes: &[Counts]) -> Counts {
        let (count, mut found) = (join.names.len() as u32, BTreeMap::new());
        for number in 0..KEYS.pow(count) {
            let keys: Vec<_> = (0..count).map(|place| number / KEYS.pow(place) % KEYS).collect();
            let rank = |at: usize| 2 * keys[at] + sides.map_or(0, |sides| sides[at]);
            let ranks: Vec<_> = (0..keys.len()).map(rank).collect();
            let mut values = join.factors.iter().map(|it| self.value(it, &keys, &ranks, nodes));
            let product = values.try_fold(1, |all, value| (value != 0).then_some(all * value));
            let row = join.columns.iter().flatten().map(|&column| keys[column]).collect();
            add(&mut found, row, product.unwrap_or(0));
        }
        if join.ordering.iter().any(|step| step.1 == Operator::Exists) {
            found.values_mut().for_each(|count| *count = 1);
        }
        found
    }

    pub fn node(self, node: &Node, nodes: &[Counts]) -> Counts {
        let mut found = Counts::new();
        match &node.work {
            Work::Contract(contraction) => return self.contract(contraction, None, nodes),
            Work::Renumber { vector, .. } => return nodes[*vector].clone(),
            Work::Ranked { contraction, ranking, credits, .. } => {
                let is_first = |at| {
                    contraction
                        .factors
                        .iter()
                        .any(|it| it.item() == Some(ranking.item) && it.attributes[0] == at)
                };
                let sides: Vec<_> =
                    (0..contraction.names.len()).map(|at| usize::from(is_first(at))).collect();
                let rows = self.contract(contraction, ranking.two_sided.then_some(&sides), nodes);
                let Some(columns) = &contraction.columns else { return rows };
                for ((row, count), credit) in
                    rows.iter().flat_map(|it| credits.iter().map(move |credit| (it, credit)))
                {
                    let key = credit
                        .key
                        .iter()
                        .map(|at| row[columns.iter().position(|it| it == at).unwrap()]);
                    add(&mut found, key.clone().collect(), count * credit.times);
                    if self.symmetric && credit.key.len() == 2 {
                        add(&mut found, key.rev().collect(), count * credit.times);
                    }
                }
            }
            Work::Add(sum) => {
                for term in &sum.terms {
                    for (row, count) in &nodes[term.node] {
                        add(
                            &mut found,
                            term.columns.iter().map(|&it| row[it]).collect(),
                            count * term.coefficient,
                        );
                    }
                }
                assert!(found.values().all(|count| count % sum.divisor == 0));
                found.values_mut().for_each(|count| *count /= sum.divisor);
            }
        }
        found
    }

    fn pattern(self, pattern: &Pattern) -> Counts {
        let all = Vec::from_iter(members(pattern.attributes()).map(|it| (it, Operator::Sum)));
        self.contract(
            &Contraction::renumbered(&pattern.factors, &all, Some(&pattern.key)),
            None,
            &[],
        )
    }
}

fn add(counts: &mut Counts, row: Vec<usize>, count: i64) {
    let total = counts.remove(&row).unwrap_or(0) + count;
    counts.extend((total != 0).then_some((row, total)));
}

pub fn instances(symmetric: bool) -> impl Iterator<Item = Instance> {
    (0..5).map(move |seed| Instance { seed, symmetric })
}

#[track_caller]
pub fn assert_same_sum(pattern: &Pattern, terms: &Terms, symmetric: bool) {
    let unit = Ratio::new(1, Ratio::common_unit(terms.iter().map(|term| term.1)).denominator);
    for instance in instances(symmetric) {
        let mut difference = Counts::new();
        for (term, times) in terms.iter().chain([(pattern, Ratio::whole(-1))]) {
            for (row, count) in instance.pattern(term) {
                add(&mut difference, row, count * (times / unit).numerator);
            }
        }
        assert_eq!(difference, Counts::new(), "{pattern:?}");
    }
}

#[track_caller]
pub fn assert_same_graph(text: &str, graph: &Graph, symmetric: bool) {
    let (whole, mut answered) = (Contraction::of(&checked(text)), false);
    let is_loop = |factor: &Factor| factor.atom().is_some_and(|atom| atom.select == Select::Equal);
    let contractions = || graph.nodes.iter().filter_map(Node::contraction);
    let may_assume_no_loops =
        contractions().count() > 5 && !contractions().any(|it| it.factors.iter().any(is_loop));
    for instance in instances(symmetric).filter(|it| !(may_assume_no_loops && it.has_loops())) {
        let mut nodes = Vec::new();
        for (node, needs_loops) in graph.nodes.iter().zip(graph.needing_loops()) {
            nodes.push(match needs_loops && !instance.has_loops() {
                true => node.stand_in.map_or(Counts::new(), |other| Counts::clone(&nodes[other])),
                false => instance.node(node, &nodes),
            });
        }
        let expected = instance.contract(&whole, None, &[]);
        answered |= !expected.is_empty();
        assert_eq!(nodes.pop(), Some(expected), "{text}");
    }
    assert!(answered, "no instance has a match of {text}");
}
