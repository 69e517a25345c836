//! Where the kernels of sparse algebra apply: folds of rows, and sums of scaled rows.

use super::{Kernel, Site};
use crate::algebra::Select;
use crate::check::Comparator;
use crate::loops::{FactorId, Operand, Role, Sink};

impl Site<'_> {
    /// The total of one row, times any others.
    pub(super) fn fold(self) -> Option<Kernel> {
        (self.is_leaf_total(|_| false) && self.multiplies()).then_some(Kernel::Fold)
    }

    fn multiplies(self) -> bool {
        self.body().operands.iter().any(|it| self.program.factors[it.factor].multiplied)
    }

    /// The last loop of a result, where it multiplies leaf rows.
    pub(super) fn multiply(self) -> Option<Kernel> {
        (self.writes_leaves() && self.multiplies()).then_some(Kernel::Multiply)
    }

    /// The matrix and any vector, if this is the first loop of a routine whose loops only walk one
    /// relation, down to a last row that they aggregate.
    fn matrix_and_vector(self) -> Option<(FactorId, Option<FactorId>)> {
        let (program, stage) = (self.program, self.stage());
        let (last, outer) = stage.loops.split_last().filter(|_| self.depth == 0)?;
        let matrix = outer.first()?.operands[0].factor;
        let vector = stage.factors.iter().copied().find(|&factor| factor != matrix);
        let is_plain = |&factor: &FactorId| {
            let (own, levels) = (&program.factors[factor], program.factors[factor].levels.len());
            own.powers.is_empty()
                && program.has_all_levels(factor)
                && levels == if factor == matrix { stage.stack.len() } else { 1 }
        };
        let applies = matches!((stage.role, stage.sink), (Role::Aggregate(..), Sink::Stream))
            && !stage.is_product()
            && program.stored(matrix).is_some()
            && outer.iter().all(|body| body.operands.len() == 1 && body.hosted.is_empty())
            && last.hosted.is_empty()
            && stage.factors.len() <= 2
            && last.operands.len() == stage.factors.len()
            && stage.factors.iter().all(is_plain);
        applies.then_some((matrix, vector))
    }

    pub(super) fn fold_each(self) -> Option<Kernel> {
        self.matrix_and_vector().filter(|_| !self.stage().keeps_witness()).map(|_| Kernel::FoldEach)
    }

    /// The matrix must be a relation as it is stored, which keeps both orders of its columns.
    pub(super) fn push(self) -> Option<Kernel> {
        let (matrix, vector) = self.matrix_and_vector()?;
        let atom = self.program.stored(matrix)?;
        let applies = self.stage().stack.len() == 2
            && atom.constants.is_empty()
            && atom.select == Select::All
            && atom.item().is_some();
        applies.then_some(Kernel::Push { matrix, vector: vector? })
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

    /// Two totals over leaf rows of one relation below the same keys, with one comparison between them.
    pub(super) fn fold_pairs(self) -> Option<Kernel> {
        let (program, body) = (self.program, self.body());
        let (inner, _) = self.inner_total().filter(|_| !self.stage().is_quantifier())?;
        let ([first], [second]) = (&body.operands[..], &inner.body().operands[..]) else {
            return None;
        };
        let comparison = inner.stage().factors.iter().copied().find(|&it| it != second.factor)?;
        let origin = program.origin(comparison).filter(|it| it.comparator().is_some())?;
        let own = self.stage().stack[self.depth];
        let row = |operand: &Operand| {
            let factor = &program.factors[operand.factor];
            let is_leaf = program.is_last_level(operand) && factor.powers.is_empty();
            program
                .stored(operand.factor)
                .filter(|_| is_leaf)
                .map(|it| (it.rows(), &factor.levels[..operand.level]))
        };
        let applies = [self, inner].iter().all(|site| site.stage().factors.len() == 2)
            && inner.has_total()
            && inner.body().ready.len() == 2
            && body.ready.len() == 2
            && row(first).is_some()
            && row(first) == row(second)
            && origin.attributes.contains(&own)
            && program.contraction.compares_alike(origin);
        let comparator = origin.comparator()?;
        let comparator =
            if origin.attributes[0] == own { comparator } else { comparator.mirrored() };
        applies.then_some(Kernel::FoldPairs { inner: inner.id, comparator })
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
