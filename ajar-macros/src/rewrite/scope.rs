//! Finds the pattern in a query, and the facts under which rules may rename its attributes.

use super::factor_out::is_cyclic;
use super::pattern::{Pattern, UNCHANGED};
use super::rewriter::{GraphRelation, Rewriter};
use super::{Assumptions, Fact, MOST_ATTRIBUTES, Variant};
use crate::algebra::{Atom, Contraction, Factor, Kind, NodeId, Ranking, Source};
use crate::check::{Item, Query};
use ajar_plan::{Attribute, Operator};

/// Each contraction adds to the caller's build time. Past the first limit, a variant is for graphs
/// without self loops only. Past the second, there is none.
const MOST_CONTRACTIONS: [usize; 2] = [16, 48];

/// A query whose innermost steps have one operator. Its other attributes are the pattern's key.
pub struct Scope {
    pub operator: Operator,
    /// With one item standing for all that are the same but for their attributes.
    factors: Vec<Factor>,
    key: Vec<Attribute>,
    outer: Vec<(Attribute, Operator)>,
    columns: Option<Vec<Attribute>>,
    /// The relation of two columns that most atoms read.
    ranking: Option<Ranking>,
    /// The items that would have to be `Set`s for the query to count, unless it cannot.
    sets: Option<Vec<usize>>,
    facts: Vec<Fact>,
    /// Whether a variant may have nodes for self loops.
    allows_self_loops: bool,
}

/// For each attribute, the least that shares a column of a relation with it, directly or not, and
/// the least that does so or is compared with it.
fn classes(query: &Query, whole: &Contraction) -> [Vec<Attribute>; 2] {
    let mut same_type = query.same_types();
    let typed = same_type.clone();
    for factor in whole.factors.iter().filter(|factor| factor.comparator().is_some()) {
        crate::check::unite(&mut same_type, factor.attributes[0], factor.attributes[1]);
    }
    [typed, same_type]
}

impl Scope {
    /// `None` for a query that the rules leave alone.
    pub fn of(query: &Query, whole: &Contraction) -> Option<Self> {
        use Operator::{Custom, Max, Min, Product, Sum};
        let &(_, operator) = whole.ordering.last()?;
        let computes_with_two = |it: &Factor| {
            matches!(it.kind, Kind::Filter(_) | Kind::Weight(_)) && it.attributes.len() > 1
        };
        // Such an expression might run on assignments that the query's comparisons kept from it.
        let suits = whole.names.len() <= MOST_ATTRIBUTES
            && query.options.order.is_none()
            && matches!(operator, Sum | Max | Min | Custom(_))
            && whole.ordering.iter().all(|step| step.1 != Product)
            && !whole.factors.iter().any(computes_with_two);
        suits.then_some(())?;
        let mut outer = whole.ordering.clone();
        while outer.pop_if(|step| step.1 == operator).is_some() {}
        let is_key =
            |at: &Attribute| whole.operator(*at).is_none() || outer.iter().any(|it| it.0 == *at);
        let key = match outer.is_empty() {
            true => whole.columns.clone().unwrap_or_default(),
            false => UNCHANGED[..whole.names.len()].iter().copied().filter(is_key).collect(),
        };
        let [typed, classes] = classes(query, whole);
        let standing = standing_items(query, &classes);
        let factors: Vec<_> = whole.factors.iter().map(|it| stood_for(it, &standing)).collect();
        let mut facts = vec![Fact::Large];
        let followers = (0..classes.len()).filter(|&at| classes[at] != at);
        facts.extend(followers.map(|at| match typed[at] == at {
            true => Fact::SameCodes([classes[at], at], false),
            false => Fact::SameCodes([typed[at], at], true),
        }));
        let relations =
            (0..standing.len()).filter(|&item| matches!(query.items[item], Item::Atom(_)));
        let firsts: Vec<_> = relations.filter(|&item| standing[item] == item).collect();
        let alike = |&first: &usize| {
            (0..standing.len()).filter(|&it| standing[it] == first).collect::<Vec<_>>()
        };
        facts.extend(firsts.iter().map(alike).filter(|items| items.len() > 1).map(Fact::SameRows));
        if key.is_empty() {
            facts.insert(0, Fact::SumReadsAll);
        }
        let is_positive = |&item: &usize| {
            factors.iter().any(|it| it.positive().and_then(Atom::item) == Some(item))
        };
        let sets = firsts.iter().copied().filter(is_positive).collect();
        let counts =
            operator == Sum && !factors.iter().any(|it| matches!(it.kind, Kind::Weight(_)));
        Some(Self {
            operator,
            ranking: ranking(&factors, &classes),
            factors,
            key,
            outer,
            columns: whole.columns.clone(),
            sets: counts.then_some(sets),
            facts,
            allows_self_loops: true,
        })
    }

    /// Its variants are then only for graphs without self loops.
    #[cfg(feature = "cluster")]
    pub fn without_self_loops(self) -> Self {
        Self { allows_self_loops: false, ..self }
    }

    /// Its variants then only unorder, subtract and share.
    #[cfg(feature = "cluster")]
    pub fn without_ranks(self) -> Self {
        Self { ranking: None, ..self }
    }

    /// The pattern, with the atoms of its graph marked as symmetric if that is assumed.
    pub(super) fn pattern(&self, assumptions: Assumptions) -> Option<Pattern> {
        let mut factors = self.factors.clone();
        for factor in &mut factors {
            if let Kind::Atom(atom) = &mut factor.kind {
                atom.symmetric =
                    assumptions.symmetric && atom.item() == self.ranking.map(|it| it.item);
            }
        }
        Pattern::new(factors, self.key.clone(), assumptions.counts)
    }

    /// The query as the rules rewrite it under `assumptions`, if they apply.
    pub fn variant(&self, assumptions: Assumptions) -> Option<Variant> {
        let one_sided = self.ranking.filter(|ranking| !ranking.two_sided).map(|it| it.item);
        let mut facts = self.facts.clone();
        if assumptions.counts {
            facts.insert(0, Fact::Sets(self.sets.clone()?, true));
        }
        if assumptions.symmetric {
            facts.push(Fact::Symmetric(one_sided?));
        }
        let pattern = self.pattern(assumptions)?;
        let is_test =
            |it: &Factor| it.comparator().is_some() || it.atom().is_some_and(|it| it.negated);
        (is_cyclic(&pattern) || pattern.factors.iter().any(is_test)).then_some(())?;
        let attempt = |is_loopless: bool, most_contractions: usize| {
            let relation = self.ranking.and_then(|ranking| {
                let own = |factor: &&Factor| factor.item() == Some(ranking.item);
                let atom =
                    Atom { negated: false, ..pattern.factors.iter().find(own)?.atom()?.clone() };
                Some(GraphRelation { atom, ranking, is_loopless })
            });
            Rewriter::run(self, pattern.clone(), relation.as_ref(), most_contractions)
        };
        let [few, many] = MOST_CONTRACTIONS;
        let (graph, rules) = match one_sided {
            None => attempt(false, many)?,
            Some(item) => {
                self.allows_self_loops.then(|| attempt(false, few)).flatten().or_else(|| {
                    facts.push(Fact::NoSelfLoops(item));
                    attempt(true, many)
                })?
            }
        };
        let looped = one_sided.filter(|_| graph.needing_loops().contains(&true));
        Some(Variant { facts, rules, graph, looped })
    }

    /// The items that are all `Set`s where the query only counts.
    pub fn sets(&self) -> Option<&[usize]> {
        self.sets.as_deref()
    }

    /// What is left to aggregate once `inner` holds the pattern's result.
    pub(super) fn outer_steps(&self, inner: NodeId) -> Option<Contraction> {
        let factors = [Factor::reading(Source::Node(inner), self.key.clone())];
        (!self.outer.is_empty())
            .then(|| Contraction::renumbered(&factors, &self.outer, self.columns.as_deref()))
    }
}

/// For each item, the first that is the same but for `!` and the names of its attributes.
fn standing_items(query: &Query, classes: &[Attribute]) -> Vec<usize> {
    let describe = |item: &Item| {
        let of_attributes = match item {
            Item::Filter(_) | Item::Weight(_) => {
                item.attributes().iter().map(|&at| classes[at]).collect()
            }
            _ => Vec::from_iter(item.absent_attribute().map(|(at, _)| classes[at])),
        };
        Some((item.shape()?, of_attributes))
    };
    let shapes: Vec<_> = query.items.iter().map(describe).collect();
    let first =
        |own: usize| shapes.iter().position(|shape| shape.is_some() && *shape == shapes[own]);
    (0..shapes.len()).map(|item| first(item).unwrap_or(item)).collect()
}

fn stood_for(factor: &Factor, standing: &[usize]) -> Factor {
    let mut factor = factor.clone();
    match &mut factor.kind {
        Kind::Atom(Atom { source: Source::Relation { item, .. }, .. })
        | Kind::Filter(item)
        | Kind::Weight(item) => *item = standing[*item],
        Kind::Compare(_, item) => *item = None,
        Kind::Atom(_) => {}
    }
    factor
}

fn ranking(factors: &[Factor], classes: &[Attribute]) -> Option<Ranking> {
    let is_edge =
        |it: &&Factor| it.positive().is_some() && it.terms().len() == 2 && it.attributes.len() == 2;
    let edges = || factors.iter().filter(is_edge);
    let uses = |edge: &&Factor| edges().filter(|other| other.item() == edge.item()).count();
    let edge = edges().rev().max_by_key(uses)?;
    let two_sided = classes[edge.attributes[0]] != classes[edge.attributes[1]];
    Some(Ranking { item: edge.item()?, two_sided })
}
