//! Where an intersection of `Set`s is only counted or listed.

use super::{Kernel, Site};
use crate::loops::{Access, FactorId, Operand, Role, Sink, Source};

impl Site<'_> {
    pub(super) fn count(self) -> Option<Kernel> {
        if let [only] = &self.body().operands[..]
            && self.program.is_cells(only.factor)
        {
            // The keys that an accumulator holds, if their values are not read.
            let only_keys = self.stage().factors == [only.factor]
                && !self.program.factors[only.factor].multiplied;
            let applies = only_keys && self.has_total() && self.body().hosted.is_empty();
            return applies.then_some(Kernel::CountCells);
        }
        // An existential quantifier does better to stop at its first key.
        let stops = self.stage().is_quantifier() && self.body().operands.len() > 1;
        let applies = self.is_leaf_total(|_| false) && !stops;
        Some(Kernel::Count {
            sets: self
                .program
                .possible_sets(self.stage().factors.iter().copied())
                .filter(|_| applies)?,
        })
    }

    /// Whether this is the last loop of a result, and only intersects leaf rows.
    pub(super) fn writes_leaves(self) -> bool {
        let (program, stage, body) = (self.program, self.stage(), self.body());
        let is_operand = |factor: FactorId| {
            body.operands.iter().any(|it| it.factor == factor)
                && program.factors[factor].powers.is_empty()
        };
        matches!((stage.role, stage.sink), (Role::Result | Role::Keep(_), Sink::Stream))
            && self.depth + 1 == stage.stack.len()
            && body.hosted.is_empty()
            && body.ready.iter().all(|&factor| is_operand(factor) || self.is_bound(factor))
            && body
                .operands
                .iter()
                .all(|it| program.is_last_level(it) && !program.is_cells(it.factor))
    }

    pub(super) fn list(self) -> Option<Kernel> {
        let sets = self.program.possible_sets(self.body().operands.iter().map(|it| it.factor))?;
        (self.writes_leaves() && self.depth > 0).then_some(Kernel::List { sets })
    }

    /// Two loops, of which the outer only picks the row that the inner counts against any fixed rows.
    pub(super) fn count_each(self) -> Option<Kernel> {
        let (program, body) = (self.program, self.body());
        let (inner, message) = self.inner_total().filter(|_| body.hosted.len() == 1)?;
        let (counted, fixed) = inner.body().operands.split_first()?;
        let (picked, filters): (Vec<Operand>, Vec<Operand>) =
            body.operands[1..].iter().partition(|operand| operand.factor == counted.factor);
        let is_test =
            |&factor: &FactorId| matches!(program.factors[factor].source, Source::Test(_));
        let mut bounds = inner.body().ready.iter().filter(|&&factor| self.is_bound(factor));
        // Several fixed rows, or bounds, are intersected anew for each run of the outer loop. That
        // is only within the bag's bound if one of those rows is new too.
        let is_cheap = (fixed.len() <= 1 && bounds.clone().count() == 0)
            || fixed.first().is_some_and(|newest| newest.known_at == self.depth);
        let is_leaf =
            |operand: &Operand| program.is_last_level(operand) && !program.is_cells(operand.factor);
        let applies = inner.is_leaf_total(|_| false)
            && !self.stage().is_quantifier()
            && inner.stage().ready.is_empty()
            && !body.ready.iter().any(is_test)
            && program.is_binary(counted)
            && matches!(picked[..], [Operand { access: Access::Index, .. }])
            && is_leaf(&body.operands[0])
            && filters.iter().all(is_leaf)
            && is_cheap
            && fixed.iter().all(|operand| operand.known_at <= self.depth)
            && bounds.all(|&bound| !inner.mentions(bound, self.depth));
        let factors = self.stage().factors.iter().chain(&inner.stage().factors).copied();
        let sets = self
            .program
            .possible_sets(factors.filter(|&factor| factor != message))
            .filter(|_| applies)?;
        Some(Kernel::CountEach { sets, inner: inner.id, filters })
    }
}
