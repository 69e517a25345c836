//! What a general loop can do for many keys at once: skip them, merge them, or test their absence.

use super::Site;
use crate::loops::{Access, FactorId, Operand, Sink, Source};

impl Site<'_> {
    /// The place of the operand to be merged with the walk. A table of marks is quicker, if there is
    /// one, and a quantifier or product often stops at its first key.
    pub(super) fn merged(self) -> Option<usize> {
        let (stage, operands) = (self.stage(), &self.body().operands);
        let has_marks = operands.iter().any(|operand| operand.access == Access::Marks);
        let stops_early = stage.is_product() || stage.is_quantifier();
        let suits = !(has_marks || stops_early || self.program.is_cells(operands[0].factor));
        operands.iter().position(|operand: &Operand| suits && operand.access == Access::Gallop)
    }

    pub(super) fn absences(self) -> Vec<FactorId> {
        let own = Some(self.stage().stack[self.depth]);
        let has_fixed_row = |&factor: &FactorId| {
            let is_test = matches!(self.program.factors[factor].source, Source::Test(_));
            let atom = self.program.origin(factor).filter(|it| is_test && it.atom().is_some());
            atom.is_some_and(|atom| {
                matches!(&atom.terms()[..], [above @ .., last] if *last == own && !above.contains(&own))
            })
        };
        self.body().ready.iter().copied().filter(has_fixed_row).collect()
    }

    /// A weight is not computed ahead of the tests, since they may guard it.
    pub(super) fn skips_losers(self) -> bool {
        let (stage, body) = (self.stage(), self.body());
        let sources = || body.ready.iter().map(|&it| &self.program.factors[it].source);
        stage.keeps_witness()
            && stage.sink == Sink::Stream
            && stage.own_depth() == Some(self.depth)
            && self.depth + 1 == stage.stack.len()
            && body.hosted.is_empty()
            && sources().any(|source| matches!(source, Source::Test(_)))
            && !sources().any(|source| matches!(source, Source::Weight(_)))
    }

    /// A comparison that bounds the level below the walked row, by an attribute that is known here.
    /// With it, `Lo` of `interval(Lo, Hi), if Lo <= T && T < Hi` visits only intervals that hold `T`.
    pub(super) fn lookahead(self) -> Option<FactorId> {
        let (program, walked) = (self.program, self.body().operands[0]);
        let factor = &program.factors[walked.factor];
        let next = *factor
            .levels
            .get(walked.level + 1)
            .filter(|&&next| next != self.stage().stack[self.depth])?;
        let (reader, depth, _) = program.reader(walked.factor, walked.level + 1)?;
        let is_known = |at: &usize| *at == next || self.stage().stack[..self.depth].contains(at);
        let looks_ahead = |&bound: &FactorId| {
            program.origin(bound).is_some_and(|origin| {
                origin.bound_on(next).is_some_and(|it| it.allows_less() != it.allows_greater())
                    && origin.attributes.iter().all(is_known)
            })
        };
        // A row that is walked once, or that its parent key has narrowed, is not worth a tree.
        let is_repeated = walked.known_at < self.depth && !self.stage().is_product();
        let bound = program.stages[reader].loop_at(depth).ready.iter().copied().find(looks_ahead);
        bound.filter(|_| is_repeated && program.stored(walked.factor).is_some())
    }
}
