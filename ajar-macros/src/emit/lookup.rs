//! Emits the lookup of a loop's key in one row, and the step down to the row below it.

use super::routine::{Routine, code};
use crate::algebra;
use crate::loops::{Access, FactorId, Loop, Operand, Role, Source, StageId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Routine<'_> {
    /// Finds the loop's key in `operand`, or skips the key, and names the row below it.
    pub fn look_up(&mut self, id: StageId, depth: usize, operand: &Operand) -> TokenStream {
        let (program, factor, x) = (self.program, operand.factor, code(depth));
        if let Some(cells) = self.cells(operand) {
            let looked_up = program.message(factor).filter(|_| operand.access != Access::Walk);
            let counting = looked_up.map(|stage| self.counting(stage)).into_iter();
            return quote!(#(if !#cells.contains(#x, #counting) { continue })*);
        }
        let (position, next) = (self.of_factor("position", factor, 0), program.next_level(operand));
        let (row, probe) = (self.row(operand), self.of_factor("probe", factor, operand.level));
        let levels = program.factors[factor].levels.len();
        let mut below =
            (operand.level + 1 < levels).then(|| self.descent(factor, operand.level, &position));
        let found = match operand.access {
            Access::Index if below.is_some() => {
                let index = self.index(factor);
                below = Some(quote!(#index.child(#x)));
                None
            }
            Access::Index => {
                let index = self.index(factor);
                Some(quote!(#index.find(#x)))
            }
            Access::Marks if self.sieve(id, depth).is_some_and(|sieve| sieve.factor == factor) => {
                let unused = self.position_is_unused(operand);
                Some(quote!((if #unused { Some(0) } else { #probe.find(#x) })))
            }
            Access::Marks => Some(quote!(#probe.find(#x))),
            Access::Gallop => Some(quote!(#probe.advance(#x))),
            Access::Merge => Some(quote!(Some(#probe))),
            Access::Search => Some(quote!(#row.find(#x))),
            Access::Same => {
                let walked = program.stages[id].loop_at(depth).operands[0].factor;
                let walked = self.of_factor("position", walked, 0);
                Some(quote!(Some(#walked)))
            }
            Access::Walk | Access::Cell => None,
        };
        let mut code =
            found.map_or(quote!(), |found| quote!(let Some(#position) = #found else { continue };));
        for level in operand.level + 1..next {
            code.extend(quote!(let Some(#position) = #below.find(#x) else { continue };));
            below = (level + 1 < levels).then(|| self.descent(factor, level, &position));
        }
        if let Some(below) = below {
            let row = self.of_factor("row", factor, next);
            code.extend(quote!(let #row = #below;));
            let implied = program.stages[id].loop_at(depth).operands.iter().any(|other| {
                self.have_same_keys(operand, other) && self.is_walked_at_once(id, depth, other)
            });
            if operand.access == Access::Index && !implied {
                code.extend(quote!(if #row.is_empty() { continue }));
            }
            code.extend(self.row_changed(factor, next));
        }
        code
    }

    /// A constant that is true if all that matters of `operand` is whether it has a key.
    fn position_is_unused(&mut self, operand: &Operand) -> TokenStream {
        let is_last = self.program.is_last_level(operand);
        let is_credited =
            self.program.credits.iter().any(|credit| credit.1 == Some(operand.factor));
        self.all_one([operand.factor]).filter(|_| is_last && !is_credited).unwrap_or(quote!(false))
    }

    /// Whether a row drives all that remains of this turn. An empty one then needs no test, which
    /// the processor would often mispredict.
    fn is_walked_at_once(&self, id: StageId, depth: usize, above: &Operand) -> bool {
        let stage = &self.program.stages[id];
        let Loop { hosted, ready, .. } = stage.loop_at(depth);
        hosted.len() + usize::from(depth + 1 < stage.stack.len()) == 1
            && (stage.role != Role::Result || hosted.len() == 1)
            && !ready.iter().any(|&factor| self.program.factors[factor].is_computed())
            && self
                .program
                .reader(above.factor, self.program.next_level(above))
                .is_some_and(|(_, at, operand)| at == depth + 1 && operand.access == Access::Walk)
    }

    /// Whether two operands are the same first column of one relation.
    fn have_same_keys(&self, left: &Operand, right: &Operand) -> bool {
        let column = |operand: &Operand| match &self.program.factors[operand.factor].source {
            Source::Atom { order, constants: 0, .. } if operand.level == 0 => {
                self.relation(operand).zip(order.first())
            }
            _ => None,
        };
        column(left).is_some() && column(left) == column(right)
    }

    /// Equal for operands that are rows of one relation.
    pub fn relation(&self, operand: &Operand) -> Option<(algebra::Source, algebra::Select)> {
        self.program.stored(operand.factor).map(algebra::Atom::rows)
    }

    pub fn index(&mut self, factor: FactorId) -> Ident {
        let (name, trie) = (self.of_factor("index", factor, 0), self.trie(factor));
        self.set_up(name, |name| quote!(let #name = #trie.index();))
    }

    /// The row below `position` of `level`.
    fn descent(&mut self, factor: FactorId, level: usize, position: &Ident) -> TokenStream {
        let trie = self.trie(factor);
        let level = level + self.program.factors[factor].constants();
        if self.fused_message(factor).is_some() {
            return quote!(#trie.descent(#level).child(#position));
        }
        let name = self.of_factor("descent", factor, level);
        let descent = self.set_up(name, |name| quote!(let #name = #trie.descent(#level);));
        quote!(#descent.child(#position))
    }
}
