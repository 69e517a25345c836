//! Finds the conditions, such as `Y >= X - 2`, that limit a loop to a range of keys.
//!
//! The condition itself stays, so a limit changes nothing but speed. A side that is no attribute,
//! such as `Row.time`, gets an attribute of its own for the loop to run over.

use super::equalities::identity;
use super::formula::{Formula, Function, Reading, Side, Test};
use super::lowering::{Lowering, TableId};
use super::names;
use crate::check::conditions::is_simple;
use crate::check::{Comparator, Computed, Item, bare};
use ajar_plan::Attribute;
use quote::quote;

type Identity = (String, Vec<Attribute>);

/// What one filter says about one expression.
struct Candidate {
    test: usize,
    /// Where the filter first has the expression.
    target: Side,
    identity: Identity,
    /// Each side that it is compared with, and the parts that guard that side.
    limits: Vec<(Comparator, Side, Vec<usize>)>,
    /// The attributes of those sides and guards.
    others: Vec<Attribute>,
}

impl Lowering<'_> {
    /// `groups` are the tables that share a scan, in which no loop runs.
    pub fn limit_loops(&mut self, groups: &[Vec<TableId>]) {
        let candidates: Vec<_> =
            (0..self.tests.len()).flat_map(|test| self.candidates_of(test)).collect();
        // An expression that is limited from both sides leaves the fewest keys.
        let ends = |own: &Candidate| -> usize {
            let alike = candidates.iter().filter(|other| other.identity == own.identity);
            alike
                .flat_map(|it| &it.limits)
                .map(|it| 1 + usize::from(it.0 == Comparator::Equal))
                .sum()
        };
        let mut added: Vec<(&Identity, Attribute)> = Vec::new();
        for rivals in candidates.chunk_by(|left, right| left.test == right.test) {
            let is_worthwhile = |it: &&Candidate| {
                self.bare_target(it).is_some() || ends(it) > 1 && self.is_distant(it, groups)
            };
            let rank = |it: &&Candidate| (ends(it), self.bare_target(it).is_some());
            let Some(best) = rivals.iter().filter(is_worthwhile).max_by_key(rank) else { continue };
            let limits = best.limits.iter().map(|limit| self.limit(limit)).collect();
            if let Some(target) = self.bare_target(best) {
                self.tests[best.test].limits = Some((target, limits));
                continue;
            }
            let known = added.iter().find(|known| *known.0 == best.identity).map(|known| known.1);
            let target = known.unwrap_or_else(|| self.attribute_for(best.target));
            added.push((&best.identity, target));
            let (attributes, text) = (
                [&best.others[..], &[target]].concat(),
                self.tests[best.test].formula.text.clone(),
            );
            let formula = Formula { attributes, code: quote!(), text };
            self.tests.push(Test { limits: Some((target, limits)), ..Test::new(formula) });
        }
    }

    fn candidates_of(&self, test: usize) -> Vec<Candidate> {
        let filter =
            self.tests[test].edge.and_then(|item| Some((item, self.query.items.get(item)?)));
        let Some((item, Item::Filter(filter))) = filter else { return Vec::new() };
        let (parts, mut found) = (self.query.parts(filter), Vec::<Candidate>::new());
        for (part, side) in (0..parts.len()).flat_map(|part| [(part, 0), (part, 1)]) {
            let candidate = self.candidate(test, Side { item, part, side }, &parts);
            found.extend(
                candidate.filter(|new| found.iter().all(|old| old.identity != new.identity)),
            );
        }
        found
    }

    fn candidate(&self, test: usize, target: Side, parts: &[Computed]) -> Option<Candidate> {
        let expression = &self.query.sides(&parts[target.part])?.1[target.side];
        let identity = identity(expression).filter(|identity| !identity.1.is_empty())?;
        let is_apart =
            |other: &Computed| other.mentioned().iter().all(|at| !identity.1.contains(at));
        // The expression is computed for all rows, so it may have only guards that a scan applies.
        let is_applied = |guard: &Computed| {
            is_simple(&guard.expression)
                && guard.mentioned().iter().all(|at| identity.1.contains(at))
        };
        (is_simple(&expression.expression) || parts[..target.part].iter().all(is_applied))
            .then_some(())?;
        let (mut limits, mut guards, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (part, written) in parts.iter().enumerate() {
            let limit = self.query.sides(written).and_then(|(comparator, sides)| {
                let own =
                    sides.iter().position(|it| self::identity(it).as_ref() == Some(&identity))?;
                let (comparator, other) =
                    ([comparator, comparator.mirrored()][own], &sides[1 - own]);
                (comparator != Comparator::NotEqual && is_apart(other))
                    .then_some((comparator, 1 - own))
            });
            match limit {
                Some((comparator, side)) => {
                    limits.push((comparator, Side { part, side, ..target }, guards.clone()));
                }
                None if is_apart(written) => guards.push(part),
                None => break,
            }
        }
        let last = limits.last()?.1.part;
        for attribute in parts[..=last].iter().flat_map(Computed::mentioned) {
            if !identity.1.contains(&attribute) && !others.contains(&attribute) {
                others.push(attribute);
            }
        }
        (!others.is_empty()).then_some(Candidate { test, target, identity, limits, others })
    }

    /// The attribute, if the expression is one and stands for its key.
    fn bare_target(&self, candidate: &Candidate) -> Option<Attribute> {
        let expression = &candidate.target.comparison(self.query).1[candidate.target.side];
        let [attribute] = candidate.identity.1[..] else { return None };
        let is_key = expression.names.is_empty() && self.query.rows_of(attribute).is_none();
        (is_key && bare(&expression.expression).is_some()).then_some(attribute)
    }

    /// Whether one table determines the expression, and only loops bring it to its limits.
    fn is_distant(&self, candidate: &Candidate, groups: &[Vec<TableId>]) -> bool {
        let Some(host) = self.host(&candidate.identity.1) else { return false };
        let linked = self.linked_by_atoms();
        let is_near = |other: TableId| {
            linked[other] == linked[host]
                || groups.iter().any(|group| group.contains(&host) && group.contains(&other))
        };
        !candidate.others.iter().any(|&other| self.host(&[other]).is_some_and(is_near))
    }

    fn attribute_for(&mut self, side: Side) -> Attribute {
        let (ordinal, runtime) =
            (self.call(Function::Side(side, Reading::Ordinal)), names::runtime());
        let attribute = self.determined_attribute("Place", &[&ordinal.attributes]);
        self.define(attribute, ordinal.map(|ordinal| quote!(#runtime::Some(#ordinal))));
        attribute
    }

    fn limit(&mut self, limit: &(Comparator, Side, Vec<usize>)) -> (Comparator, Formula) {
        let (&(comparator, side, ref guards), runtime) = (limit, names::runtime());
        let mut value = self.call(Function::Side(side, Reading::Ordinal));
        value = value.map(|ordinal| quote!(#runtime::Some(#ordinal)));
        for &part in guards.iter().rev() {
            let Formula { attributes, code, .. } =
                self.call(Function::Condition { item: side.item, part });
            value = value.map(|value| quote!(if #code { #value } else { #runtime::None }));
            let new =
                Vec::from_iter(attributes.into_iter().filter(|at| !value.attributes.contains(at)));
            value.attributes.extend(new);
        }
        (comparator, value)
    }
}
