//! Where complete levels let vector loops take over: sums of scaled rows, dot products, and
//! products of matrices.

use super::{Kernel, Site};
use crate::loops::{Loop, Operand, Role, Sink};

/// A term with more rows than this would not fit the registers.
const MOST_ROWS: usize = 3;

impl Site<'_> {
    /// Whether the operand is the last level of a trie that no loop changes.
    fn can_be_complete(self, operand: &Operand) -> bool {
        let (program, factor) = (self.program, operand.factor);
        program.is_last_level(operand)
            && program.has_all_levels(factor)
            && program.factors[factor].powers.is_empty()
            && program.message(factor).is_none_or(|stage| program.stages[stage].is_routine())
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
        self.fit_registers(&rows).then_some(Kernel::AddRows { rows })
    }

    fn fit_registers(self, rows: &[Operand]) -> bool {
        let multiplied = rows.iter().filter(|row| self.program.factors[row.factor].multiplied);
        (1..=MOST_ROWS).contains(&multiplied.count())
    }

    /// The last loop over a key, where each turn writes one total of a product of rows.
    pub(super) fn dot_rows(self) -> Option<Kernel> {
        let (program, stage) = (self.program, self.stage());
        let (total, writes) = match (stage.role, &self.body().hosted[..]) {
            (Role::Aggregate(..), []) => (self.id, self.depth + 2 == stage.stack.len()),
            (Role::Result | Role::Keep(_), &[inner]) => {
                let message =
                    stage.factors.iter().find(|&&it| program.message(it) == Some(inner))?;
                let is_total = program.stages[inner].sink == Sink::Scalar
                    && program.stages[inner].ready.is_empty()
                    && program.factors[*message].counts_once();
                (inner, is_total && self.depth + 1 == stage.stack.len())
            }
            _ => return None,
        };
        let inner = Self { id: total, depth: self.depth + 1, ..self };
        (stage.sink == Sink::Stream && writes && inner.has_total()).then_some(())?;
        let Loop { operands: rows, hosted, ready, .. } = inner.body();
        let applies = hosted.is_empty()
            && ready.len() == rows.len()
            && rows.iter().all(|row| self.can_be_complete(row))
            && self.fit_registers(rows)
            && self.fold_each().is_none();
        applies.then(|| Kernel::DotRows { total, rows: rows.clone() })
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
