//! Where the kernels of sparse algebra apply: folds of rows, and sums of scaled rows.

use super::{Kernel, Site};
use crate::check::Comparator;
use crate::loops::{FactorId, Sink};

impl Site<'_> {
    /// Whether the loop is the total of one row, or of the product of two.
    fn folds(self) -> bool {
        let operands = &self.body().operands;
        self.is_leaf_total(|_| false)
            && operands.len() <= 2
            && operands.iter().all(|operand| self.program.factors[operand.factor].multiplied)
    }

    pub(super) fn fold(self) -> Option<Kernel> {
        self.folds().then_some(Kernel::Fold)
    }

    /// Both loops of a routine that folds each row of one binary relation.
    pub(super) fn fold_each(self) -> Option<Kernel> {
        let stage = self.stage();
        let [outer, inner] = &stage.loops[..] else { return None };
        let ([parents], [walked, ..]) = (&outer.operands[..], &inner.operands[..]) else {
            return None;
        };
        let applies = self.depth == 0
            && Site { depth: 1, ..self }.folds()
            && outer.hosted.is_empty()
            && outer.ready.is_empty()
            && stage.ready.is_empty()
            && inner.ready.len() == inner.operands.len()
            && parents.factor == walked.factor
            && self.program.is_binary(walked);
        applies.then_some(Kernel::FoldEach)
    }

    /// The total of a row that outer loops reach many times, each time with other keys left out or
    /// other bounds. Any further rows are vectors that no loop changes.
    pub(super) fn fold_all_but(self) -> Option<Kernel> {
        let (program, body) = (self.program, self.body());
        let (walked, vectors) = body.operands.split_first()?;
        let leaves_out = |factor: FactorId| {
            program.origin(factor).is_some_and(|origin| {
                origin.comparator() == Some(Comparator::NotEqual)
                    && program.contraction.compares_alike(origin)
            })
        };
        let levels = &program.factors[walked.factor].levels;
        let is_cut = body.ready.iter().any(|&factor| self.is_bound(factor) || leaves_out(factor));
        let applies = self.is_leaf_total(leaves_out)
            && is_cut
            && !self.stage().is_quantifier()
            && levels.len() <= self.depth
            && program.message(walked.factor).is_none_or(|it| program.stages[it].depth == 0)
            && vectors.iter().all(|vector| vector.known_at == 0);
        applies.then_some(Kernel::FoldAllBut)
    }

    /// Both loops of an accumulation in which one row picks and scales the rows of a binary relation.
    pub(super) fn scatter(self) -> Option<Kernel> {
        let (program, stage) = (self.program, self.stage());
        let [.., outer, inner] = &stage.loops[..] else { return None };
        let ([walked, picked], [added]) = (&outer.operands[..], &inner.operands[..]) else {
            return None;
        };
        let is_plain = |&factor: &FactorId| {
            let is_row = [walked.factor, added.factor].contains(&factor);
            (is_row && program.factors[factor].powers.is_empty()) || self.is_bound(factor)
        };
        let applies = self.depth + 2 == stage.stack.len()
            && matches!(stage.sink, Sink::Accumulate | Sink::Cells)
            && stage.factors.iter().all(is_plain)
            && outer.ready.contains(&walked.factor)
            && inner.ready.iter().all(|&it| it == added.factor || !self.mentions(it, self.depth))
            && program.next_level(walked) == walked.level + 1
            && !program.is_cells(walked.factor)
            && picked.factor == added.factor
            && program.is_binary(added);
        applies.then_some(Kernel::Scatter)
    }
}
