//! Applies the rules in order, and collects their results as a graph.

use super::pattern::{Attributes, Pattern, members, set_of};
use super::ratio::Ratio;
use super::share::Shared;
use super::terms::Terms;
use super::{Rule, Scope, factor_out, orient, select, self_loops, subtract, unorder};
use crate::algebra::{
    Atom, Contraction, Factor, Graph, Kind, NodeId, Ranking, Side, Source, Sum, Term, Work,
    without_repeats,
};
use ajar_plan::{Attribute, Operator};
use std::collections::BTreeSet;
use std::ops::Mul;

/// The relation of two columns that a pattern reads most often. Symmetry and ranks are about it.
pub struct GraphRelation {
    pub atom: Atom,
    pub ranking: Ranking,
    /// Whether it is assumed to have no self loops.
    pub is_loopless: bool,
}

impl GraphRelation {
    pub fn is_symmetric(&self) -> bool {
        self.atom.symmetric
    }

    pub fn edge(&self, from: Attribute, to: Attribute) -> Factor {
        let swapped = self.is_symmetric() && to < from;
        let attributes = if swapped { vec![to, from] } else { vec![from, to] };
        Factor { kind: Kind::Atom(self.atom.clone()), attributes }
    }

    /// Whether `factor` is one of its atoms, with or without `!`.
    pub fn is_read_by(&self, factor: &Factor) -> bool {
        factor.atom().is_some_and(|atom| atom.source == self.atom.source)
    }

    pub fn has_edge(&self, factor: &Factor) -> bool {
        self.is_read_by(factor) && factor.positive().is_some()
    }

    /// Whether `factor` is one of its atoms, and equal keys in it would be one node.
    pub fn may_loop(&self, factor: &Factor) -> bool {
        self.has_edge(factor) && !self.ranking.two_sided
    }

    /// A column in which `attribute` stands.
    pub fn side(&self, pattern: &Pattern, attribute: Attribute) -> Side {
        let is_first = |it: &Factor| self.has_edge(it) && it.attributes[0] == attribute;
        Side::from(!(self.is_symmetric() || pattern.factors.iter().any(is_first)))
    }

    /// Whether `attributes` can have one rank.
    pub fn are_on_one_side(&self, pattern: &Pattern, attributes: Attributes) -> bool {
        let first = self.side(pattern, attributes.trailing_zeros() as usize);
        !self.ranking.two_sided || members(attributes).all(|it| self.side(pattern, it) == first)
    }

    /// Adds what is assumed of its atoms to a pattern.
    pub fn settle(&self, pattern: Pattern) -> Option<Pattern> {
        if self.is_loopless { self.assume_no_loops(&pattern) } else { Some(pattern) }
    }

    fn assume_no_loops(&self, pattern: &Pattern) -> Option<Pattern> {
        let is_loop = |it: &Factor| self.has_edge(it) && it.attributes[0] == it.attributes[1];
        self_loops::without_loops(pattern, &|factor| self.has_edge(factor))
            .filter(|_| !pattern.factors.iter().any(is_loop))
    }
}

/// A multiple of a node's result.
#[derive(Clone)]
pub struct Scaled {
    pub node: NodeId,
    pub times: Ratio,
    /// For each column that is wanted, the node's column.
    pub columns: Vec<usize>,
}

impl Scaled {
    pub fn whole(node: NodeId, graph: &Graph) -> Self {
        Self { node, times: Ratio::ONE, columns: (0..graph.nodes[node].arity()).collect() }
    }
}

impl Mul<Ratio> for Scaled {
    type Output = Self;

    fn mul(self, times: Ratio) -> Self {
        Self { times: self.times * times, ..self }
    }
}

pub struct Rewriter<'a> {
    pub scope: &'a Scope,
    relation: Option<&'a GraphRelation>,
    counts: bool,
    pub graph: Graph,
    pub rules: BTreeSet<Rule>,
    pub shared: Shared,
    /// It gives up once the graph has more contractions than this.
    most_contractions: usize,
}

impl<'a> Rewriter<'a> {
    /// The graph of `pattern`, and the rules that made it. `None` if they do not apply.
    pub fn run(
        scope: &'a Scope,
        pattern: Pattern,
        relation: Option<&'a GraphRelation>,
        most_contractions: usize,
    ) -> Option<(Graph, BTreeSet<Rule>)> {
        let (counts, (graph, rules, shared)) = (pattern.counts, Default::default());
        let mut rewriter =
            Self { scope, relation, counts, graph, rules, shared, most_contractions };
        let settle = |it: Pattern| relation.map_or(Some(it.clone()), |graph| graph.settle(it));
        let mut terms = Terms::default();
        if unorder::unorder(settle(pattern), Ratio::ONE, &mut terms)? {
            rewriter.rules.insert(Rule::Unorder);
        }
        if counts && terms.iter().any(|(term, _)| subtract::applies(term)) {
            rewriter.rules.insert(Rule::Subtract);
            terms = subtract::subtract(&terms, &settle)?;
        }
        let parts = rewriter.nodes(&terms)?;
        rewriter.finish(parts)?;
        let pays = [Rule::Unorder, Rule::Subtract, Rule::Orient]
            .iter()
            .any(|it| rewriter.rules.contains(it));
        pays.then_some((rewriter.graph, rewriter.rules))
    }

    pub(super) fn push(&mut self, work: Work) -> NodeId {
        self.graph.push(work, self.counts)
    }

    fn nodes(&mut self, terms: &Terms) -> Option<Vec<Scaled>> {
        let node = |(pattern, times): (&Pattern, Ratio)| {
            let key = without_repeats(&pattern.key);
            let column = |attribute| key.iter().position(|column| column == attribute);
            let columns = pattern.key.iter().filter_map(column).collect();
            Some(Scaled { columns, ..self.node(&pattern.with_key(&key))? * times })
        };
        terms.iter().map(node).collect()
    }

    /// The result of a pattern whose key repeats no attribute, with its columns in that order.
    pub(super) fn node(&mut self, pattern: &Pattern) -> Option<Scaled> {
        let contractions = self.graph.nodes.iter().filter(|node| node.contraction().is_some());
        (contractions.count() < self.most_contractions).then_some(())?;
        self.shared(pattern, |rewriter| {
            let Some(graph) = rewriter.relation else { return Some(rewriter.plain(pattern)) };
            let (rest, times) = rewriter.factor_out(pattern.clone(), graph)?;
            Some(rewriter.whole(&rest, graph)? * times)
        })
    }

    /// The result of a pattern from which no more can be factored out.
    fn whole(&mut self, pattern: &Pattern, graph: &GraphRelation) -> Option<Scaled> {
        let may_loop = |factor: &Factor| graph.may_loop(factor);
        let loopless = self_loops::without_loops(pattern, &may_loop)?;
        let method =
            factor_out::is_one_piece(&loopless, graph).then(|| orient::method(&loopless, graph));
        let Some(method) = method.flatten() else { return Some(self.plain(pattern)) };
        let parts = if loopless == *pattern {
            self.rules.insert(Rule::Orient);
            let terms = orient::orient(pattern, method, graph)?;
            let nodes = terms.iter().map(|term| self.ranked(term, graph));
            nodes.collect::<Option<Vec<_>>>()?.concat()
        } else {
            self.rules.insert(Rule::SelfLoops);
            self.nodes(&self_loops::split(pattern, &may_loop)?)?
        };
        let unit = Ratio::common_unit(parts.iter().map(|part| part.times));
        let node = match &parts[..] {
            [only] => only.node,
            _ => self.add(self.sum(&parts, unit, 1)),
        };
        Some(Scaled::whole(node, &self.graph) * unit)
    }

    /// What the pattern is if its graph has no self loops. `None` if it reads them, or has no graph.
    pub(super) fn without_loops(&self, pattern: &Pattern) -> Option<Pattern> {
        self.relation.filter(|graph| !graph.ranking.two_sided)?.assume_no_loops(pattern)
    }

    pub(super) fn plain(&mut self, pattern: &Pattern) -> Scaled {
        let node = match (&pattern.factors[..], pattern.factors[0].positive().map(|it| it.source)) {
            ([only], Some(Source::Node(node))) if only.attributes == pattern.key => node,
            _ => self.push(Work::Contract(self.contraction(pattern))),
        };
        Scaled::whole(node, &self.graph)
    }

    pub(super) fn contraction(&self, pattern: &Pattern) -> Contraction {
        let inner = pattern.least_first(pattern.attributes() & !set_of(&pattern.key));
        let ordering: Vec<_> = inner.into_iter().map(|it| (it, self.scope.operator)).collect();
        let factors = self.relation.map_or(pattern.factors.clone(), |it| select::fuse(pattern, it));
        let columns = Some(&pattern.key[..]).filter(|key| !key.is_empty());
        Contraction::renumbered(&factors, &ordering, columns)
    }

    /// How many copies of a value to combine, given a whole number of them.
    pub(super) fn multiplicity(&self, copies: Ratio) -> i64 {
        if self.ignores_repeats() { 1 } else { copies.numerator }
    }

    fn ignores_repeats(&self) -> bool {
        matches!(self.scope.operator, Operator::Max | Operator::Min)
    }

    /// The node of a sum. If all terms but one are for self loops, that one can stand in for it.
    fn add(&mut self, sum: Sum) -> NodeId {
        let is_empty = self.graph.empty_without_loops();
        let usual: Vec<_> = sum.terms.iter().filter(|term| !is_empty[term.node]).collect();
        // A join's loops may give its columns in any order.
        let is_in_order = |node: NodeId| !matches!(self.graph.nodes[node].work, Work::Contract(_));
        let stand_in = match usual[..] {
            [only]
                if is_in_order(only.node)
                    && only.coefficient == 1
                    && only.columns.iter().copied().eq(0..sum.arity) =>
            {
                Some(only.node)
            }
            _ => None,
        };
        let node = self.push(Work::Add(sum));
        self.graph.nodes[node].stand_in = stand_in;
        node
    }

    /// The sum of `parts`, in multiples of `unit`.
    fn sum(&self, parts: &[Scaled], unit: Ratio, divisor: i64) -> Sum {
        let term = |part: &Scaled| Term {
            node: part.node,
            coefficient: self.multiplicity(part.times / unit),
            columns: part.columns.clone(),
        };
        let (terms, arity) = (parts.iter().map(term).collect(), parts[0].columns.len());
        Sum { terms, operator: self.scope.operator, divisor, arity }
    }

    /// Adds the nodes that give the query's result, in its own semiring.
    fn finish(&mut self, parts: Vec<Scaled>) -> Option<()> {
        let [first, rest @ ..] = &parts[..] else { return None };
        let divisor = Ratio::common_unit(parts.iter().map(|part| part.times)).denominator;
        if divisor > 1 && !self.counts && !self.ignores_repeats() {
            return None;
        }
        let sum = self.sum(&parts, Ratio::new(1, divisor), if self.counts { divisor } else { 1 });
        let is_result = rest.is_empty()
            && !self.counts
            && first.node + 1 == self.graph.nodes.len()
            && sum.terms[0].coefficient == 1
            && self.graph.nodes[first.node].arity() == sum.arity;
        let inner = if is_result { first.node } else { self.graph.push(Work::Add(sum), false) };
        if let Some(outer) = self.scope.outer_steps(inner) {
            self.graph.push(Work::Contract(outer), false);
        }
        Some(())
    }
}
