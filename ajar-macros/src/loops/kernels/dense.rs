//! Where complete levels let vector loops take over: sums of scaled rows, and products of matrices.

use super::{Kernel, Site};
use crate::loops::{Operand, Sink};

/// A term with more rows than this would not fit the registers.
const MOST_ROWS: usize = 3;

impl Site<'_> {
    /// Whether the operand is the last level of a trie that no loop changes.
    fn can_be_complete(self, operand: &Operand) -> bool {
        let (program, factor) = (self.program, operand.factor);
        program.is_last_level(operand)
            && program.has_all_levels(factor)
            && program.factors[factor].powers.is_empty()
            && program.message(factor).is_none_or(|stage| program.stages[stage].depth == 0)
    }

    /// The rows of the last loop, if this is the stage's own loop and only that one lies inside it.
    /// Those of a hosted stage of the same form stand for its message, since products distribute.
    fn rows_inside(self) -> Option<Vec<Operand>> {
        let (program, stage) = (self.program, self.stage());
        (stage.own_depth() == Some(self.depth) && self.depth + 2 == stage.stack.len())
            .then_some(())?;
        let last = stage.loop_at(self.depth + 1);
        (last.hosted.is_empty() && last.ready.len() == last.operands.len()).then_some(())?;
        let (mut rows, others): (Vec<Operand>, Vec<Operand>) =
            last.operands.iter().partition(|operand| self.can_be_complete(operand));
        match (&others[..], &self.body().hosted[..]) {
            ([], []) => {}
            ([message], &[inner]) => {
                let child = &program.stages[inner];
                let distributes = program.message(message.factor) == Some(inner)
                    && program.factors[message.factor].counts_once()
                    && (child.sink, child.operator()) == (Sink::Cells, stage.operator());
                rows.extend(
                    Self { id: inner, depth: self.depth + 1, ..self }
                        .rows_inside()
                        .filter(|_| distributes)?,
                );
            }
            _ => return None,
        }
        Some(rows)
    }

    pub(super) fn add_rows(self) -> Option<Kernel> {
        let stage = self.stage();
        let adds = matches!(stage.sink, Sink::Accumulate | Sink::Cells) || stage.keeps_witness();
        let rows = self.rows_inside().filter(|_| adds)?;
        let multiplied = rows.iter().filter(|row| self.program.factors[row.factor].multiplied);
        (1..=MOST_ROWS).contains(&multiplied.count()).then_some(Kernel::AddRows { rows })
    }

    /// Three loops that read nothing but the last two levels of two tries.
    pub(super) fn matrix_product(self) -> Option<Kernel> {
        let (program, stage) = (self.program, self.stage());
        (stage.sink == Sink::Accumulate && self.depth + 3 == stage.stack.len()).then_some(())?;
        let inner = Self { depth: self.depth + 1, ..self };
        let ([parents], [right]) = (&self.body().operands[..], &inner.rows_inside()?[..]) else {
            return None;
        };
        let left = inner.body().operands.iter().find(|it| it.factor == parents.factor)?;
        let is_operand = |factor| [left.factor, right.factor].contains(&factor);
        let is_picked = |it: &Operand| {
            it.factor == right.factor && it.level + 1 == right.level && it.known_at <= self.depth
        };
        let applies = self.body().hosted.is_empty()
            && self.body().ready.is_empty()
            && inner.body().hosted.is_empty()
            && inner.body().ready == [left.factor]
            && inner.body().operands.len() == 2
            && inner.body().operands.iter().any(is_picked)
            && self.can_be_complete(left)
            && left.level == parents.level + 1
            && stage.factors.iter().all(|&it| is_operand(it) == program.factors[it].multiplied);
        applies.then_some(Kernel::MatrixProduct)
    }
}
