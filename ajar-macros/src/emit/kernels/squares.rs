//! The kernel for a total over the product of two accumulators that turn out to be one, and count.

use super::Kernel;
use crate::emit::routine::{Parameter, Routine, code};
use crate::lower::{FactorId, Member, Sink, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl Routine<'_> {
    /// The accumulator whose square is all that `reader` adds up, and when that is so.
    fn squared_by(&mut self, reader: StageId) -> Option<(StageId, TokenStream)> {
        let (program, stage) = (self.program, &self.program.stages[reader]);
        let ([left, right], [body]) = (&stage.factors[..], &stage.loops[..]) else { return None };
        let (left, right) = (program.message(*left)?, program.message(*right)?);
        let (original, twin) =
            if program.stages[right].twin == Some(left) { (left, right) } else { (right, left) };
        let copies =
            (0..program.stages.len()).filter(|&id| program.stages[id].twin == Some(original));
        let cells = &program.stages[original];
        let applies = self.tuned
            && self.has_total_at(reader, stage.depth)
            && body.hosted.is_empty()
            && stage.factors.iter().all(|&factor| program.factors[factor].counts_once())
            && copies.eq([twin])
            && (cells.sink, cells.operator(), cells.loops.len())
                == (Sink::Cells, stage.operator(), 2);
        applies.then_some(())?;
        let counting = self.all_one(cells.factors.iter().copied())?;
        let same = self.plain(Parameter::Same(twin, original), "same", quote!(bool));
        Some((original, quote!(#counting && #same)))
    }

    /// When nothing but the sum of its squares is read of the accumulator `id`.
    pub(super) fn only_squared(&mut self, id: StageId) -> Option<TokenStream> {
        let (original, condition) = self.squared_by(self.program.stages[id].parent?)?;
        (original == id).then_some(condition)
    }

    /// The row's number, as an `Option`, in the product of `left` and `right` that the accumulator `id`
    /// holds a row of. It is there if the product is symmetric and the routine just adds up all rows.
    pub(super) fn diagonal(&mut self, id: StageId, left: &Member, right: FactorId) -> TokenStream {
        let root = &self.program.stages[self.root];
        let only_adds = (root.sink, root.factors.len()) == (Sink::Scalar, 1)
            && matches!(&root.loops[..], [only] if only.members.len() == 2)
            && self.program.stages[id].depth == 1
            && self.is_binary(left)
            && self.inner_total(self.root, 0).map(|(inner, _)| inner)
                == self.program.stages[id].parent;
        if !only_adds {
            return quote!(None);
        }
        let (name, left, right) =
            (self.of_stage("symmetric", id), self.trie(left.factor), self.trie(right));
        let counting = self.counting(id);
        let symmetric = self
            .set_up(name, |name| quote!(let #name = #counting && #left.is_transpose_of(#right);));
        let row = code(0);
        quote!(#symmetric.then_some(#row))
    }

    /// The one loop of `reader`.
    pub fn squares(&mut self, reader: StageId) -> Kernel {
        let (original, condition) = self.squared_by(reader)?;
        let (total, kind) = (self.of_stage("total", reader), self.total_type(reader));
        let cells = self.of_stage("message", original);
        Some((condition, quote!(#total = #kind::ones(#cells.sum_of_squares())?;)))
    }
}
