//! Where innermost loops over `Set`s have a relation of two columns between each two attributes.

use super::{Kernel, Site};
use crate::algebra::Select;
use crate::loops::{FactorId, Operand};

/// The runtime's kernel takes no more. In a larger clique it takes the innermost.
const MOST_ATTRIBUTES: usize = 8;

impl Site<'_> {
    pub(super) fn cliques(self) -> Option<Kernel> {
        let program = self.program;
        let (mut chain, mut messages) = (vec![self], Vec::new());
        while let Some((inner, message)) = chain[chain.len() - 1].inner_total() {
            chain.push(inner);
            messages.push(message);
        }
        let (last, outer) =
            chain.split_last().filter(|_| (3..=MOST_ATTRIBUTES).contains(&chain.len()))?;
        let is_fixed = |it: &Operand| {
            it.known_at <= self.depth && program.is_last_level(it) && !program.is_cells(it.factor)
        };
        let (mut rows, mut links) = (Vec::new(), Vec::new());
        for (place, site) in chain.iter().enumerate() {
            let (fixed, linked): (Vec<Operand>, Vec<Operand>) =
                site.body().operands.iter().partition(|operand| is_fixed(operand));
            let link_from = |earlier: &Site<'_>| {
                let starts = |end: &&Operand| {
                    earlier.body().operands.iter().any(|it| it.factor == end.factor)
                };
                linked
                    .iter()
                    .filter(|end| program.is_binary(end))
                    .find(starts)
                    .map(|end| end.factor)
            };
            links.extend(chain[..place].iter().map(link_from).collect::<Option<Vec<_>>>()?);
            (linked.len() == chain.len() - 1).then_some(())?;
            rows.push(fixed);
        }
        let is_joined = |site: &Site<'_>, factor: &FactorId| {
            messages.contains(factor) || site.body().operands.iter().any(|it| it.factor == *factor)
        };
        // The first loop's bounds are applied before the kernel.
        let only_joins = |site: &Site<'_>| {
            site.body()
                .ready
                .iter()
                .all(|it| is_joined(site, it) || (site.id == self.id && self.is_bound(*it)))
        };
        // Three loops without outer rows are a triangle, which has no neighbourhood to renumber.
        let is_local = |rows: &Vec<Operand>| rows.iter().any(|row| row.known_at > 0);
        let applies = last.is_leaf_total(|_| false)
            && !self.stage().is_quantifier()
            && !program.is_cells(self.body().operands[0].factor)
            && outer.iter().all(|site| site.body().hosted.len() == 1)
            && chain[1..].iter().all(|site| site.stage().ready.is_empty())
            && chain.iter().all(only_joins)
            && (chain.len() > 3 || rows.iter().all(is_local));
        let factors = chain.iter().flat_map(|site| &site.stage().factors).copied();
        let sets =
            self.program.possible_sets(factors.filter(|factor| !messages.contains(factor)))?;
        applies.then_some(Kernel::Cliques { sets, rows, links })
    }

    /// The outermost loop of a ranked node that is one clique in ascending order, if each of its
    /// nodes, or each of its edges, is credited once.
    pub(super) fn credit_cliques(self) -> Option<Kernel> {
        let (program, size) = (self.program, self.stage().stack.len());
        let edges = size * (size - 1) / 2;
        let is_edge = |factor: FactorId| {
            program.stored(factor).is_some_and(|it| {
                it.symmetric && matches!(it.select, Select::Less | Select::Greater)
            })
        };
        let wanted = if program.credits.first()?.1.is_some() { edges } else { size };
        let applies = (self.id, self.depth) == (0, 0)
            && size > 2
            && program.stages.len() == 1
            && program.factors.len() == edges
            && (0..edges).all(is_edge)
            && program.contraction.is_complete_graph()
            && program.credits.len() == wanted
            && program.credits.iter().all(|(credit, _)| credit.times == 1);
        Some(Kernel::CreditCliques {
            sets: self.program.possible_sets(0..edges).filter(|_| applies)?,
        })
    }
}
