//! Turns the terms that `orient` gives into ranked nodes of the graph.

use super::orient::Oriented;
use super::pattern::{Attributes, Pattern, has_values, members, set_of};
use super::ratio::Ratio;
use super::rewriter::{GraphRelation, Rewriter, Scaled};
use super::select;
use crate::algebra::{Atom, Contraction, Credit, Factor, Kind, Source, Work};
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Operator};

/// Keys with no more attributes than this between them share a nest. More would list paths that
/// messages can count.
const SHARED_NEST: u32 = 3;

type Credits = [(Vec<Attribute>, Ratio)];

fn keyed(credits: &Credits) -> Attributes {
    credits.iter().fold(0, |all, (key, _)| all | set_of(key))
}

impl Rewriter<'_> {
    /// The nodes that add up to an oriented term.
    pub(super) fn ranked(&mut self, term: &Oriented, graph: &GraphRelation) -> Option<Vec<Scaled>> {
        let mut factors = Vec::new();
        for attribute in members(term.pattern.attributes()) {
            factors.extend(self.vector(&term.pattern, attribute, graph));
        }
        let is_link = |factor: &&Factor| factor.distinct_attributes().len() > 1;
        factors.extend(term.pattern.factors.iter().filter(is_link).cloned());
        let pattern = Pattern::new(factors, Vec::new(), term.pattern.counts)?;
        let linked = pattern.neighbours(|factor| graph.has_edge(factor));
        let fit_together = |credits: &Credits| {
            let keyed = keyed(credits) | set_of(term.outermost.as_slice());
            let is_one_bag = members(keyed).all(|it| (linked[it] | 1 << it) & keyed == keyed);
            is_one_bag || keyed.count_ones() <= SHARED_NEST
        };
        let mut nests: Vec<Vec<_>> = Vec::new();
        for credit in term.credits.iter().map(std::slice::from_ref) {
            match nests.iter_mut().find(|nest| fit_together(&[nest, credit].concat())) {
                Some(nest) => nest.extend_from_slice(credit),
                None => nests.push(credit.to_vec()),
            }
        }
        Some(nests.iter().map(|it| self.nest(&pattern, it, term.outermost, graph)).collect())
    }

    fn nest(
        &mut self,
        pattern: &Pattern,
        credits: &Credits,
        outermost: Option<Attribute>,
        graph: &GraphRelation,
    ) -> Scaled {
        let unit = Ratio::common_unit(credits.iter().map(|credit| credit.1));
        let keyed = keyed(credits);
        let outermost_key = outermost.filter(|_| keyed != 0);
        // Lesser keys go first, since their rows of greater keys are the short ones.
        let mut outputs = pattern.least_first(keyed | set_of(outermost_key.as_slice()));
        outputs.arrange_by_key(|&attribute| Some(attribute) != outermost);
        let mut contraction = self.contraction(&pattern.with_key(&outputs));
        contraction.outermost = outermost.map(|top| contraction.attribute(top));
        contraction.cycle =
            outermost.map_or(Vec::new(), |_| (0..contraction.names.len()).collect());
        let credit = |(key, times): &(Vec<Attribute>, Ratio)| Credit {
            key: key.iter().map(|&name| contraction.attribute(name)).collect(),
            side: graph.side(pattern, key[0]),
            times: self.multiplicity(*times / unit),
        };
        let credits = credits.iter().filter(|it| !it.0.is_empty()).map(credit).collect();
        let (ranking, operator) = (graph.ranking, self.scope.operator);
        let node = self.push(Work::Ranked { contraction, ranking, credits, operator });
        Scaled::whole(node, &self.graph) * unit
    }

    /// The product of the factors over `attribute` alone, as one atom with ranks for keys.
    fn vector(
        &mut self,
        pattern: &Pattern,
        attribute: Attribute,
        graph: &GraphRelation,
    ) -> Option<Factor> {
        let is_own = |factor: &Factor| factor.distinct_attributes() == [attribute];
        let own = pattern.changed(is_own, []).filter(|own| !own.factors.is_empty())?;
        let side = graph.side(pattern, attribute);
        let only_filters = !own.factors.iter().any(|factor| has_values(factor, own.counts));
        let (mut own, mut ordering) = (own.with_key(&[attribute]), Vec::new());
        if !own.factors.iter().any(|factor| factor.positive().is_some()) {
            // Filters and weights list no values, so the graph's own column has to.
            let other = members(pattern.attributes()).find(|&other| other != attribute)?;
            let ends = if side == 0 { [attribute, other] } else { [other, attribute] };
            own = own.with([graph.edge(ends[0], ends[1])])?;
            ordering.push((other, Operator::Exists));
        }
        let node = self.shared_vector(&own, side, |rewriter| {
            let factors = select::fuse(&own, graph);
            let contraction = Contraction::renumbered(&factors, &ordering, Some(&[attribute]));
            let vector = rewriter.push(Work::Contract(contraction));
            rewriter.push(Work::Renumber { vector, ranking: graph.ranking, side })
        });
        let atom = Atom { only_filters, ..Atom::of(Source::Node(node)) };
        Some(Factor { kind: Kind::Atom(atom), attributes: vec![attribute] })
    }
}
