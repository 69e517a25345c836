//! Puts faster forms in front of a general loop, where its shape has one.
//!
//! Whether a relation is annotated is a matter of types, which a macro cannot see. So each form is
//! guarded by a constant, and the compiler keeps the one that applies.

mod algebra;
mod counting;
mod operands;
mod squares;
mod triangle;

use super::routine::Routine;
use crate::lower::{FactorId, Member, Role, Sink, Source, StageId};
use proc_macro2::TokenStream;
use quote::quote;

/// When a kernel applies, and its call.
type Kernel = Option<(TokenStream, TokenStream)>;

impl Routine<'_> {
    /// `general`, behind the kernels that can replace it. `clipped` says that `driver` is less than
    /// its whole row.
    pub fn with_kernels(
        &mut self,
        id: StageId,
        depth: usize,
        clipped: bool,
        general: TokenStream,
    ) -> TokenStream {
        let kernels = [
            self.count(id, depth, clipped),
            self.fold(id, depth),
            self.count_below(id, depth, clipped),
            self.count_triangle(id, depth, clipped),
            self.scatter(id, depth),
            self.all_rows(id, depth),
        ];
        let (conditions, calls): (Vec<_>, Vec<_>) = kernels.into_iter().flatten().unzip();
        quote!(#(if #conditions { #calls } else)* #general)
    }

    /// Whether the loop at `depth` is the stage's last, and adds into a `Total`.
    fn has_total_at(&self, id: StageId, depth: usize) -> bool {
        let stage = &self.program.stages[id];
        matches!((stage.role, stage.sink), (Role::Aggregate(..), Sink::Scalar | Sink::Stream))
            && depth + 1 == stage.stack.len()
            && !stage.is_product()
    }

    /// Whether that loop, besides, does nothing but intersect the last levels of its stage's factors.
    fn is_plain_total(&self, id: StageId, depth: usize) -> bool {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let body = stage.loop_at(depth);
        let is_member =
            |factor: &FactorId| body.members.iter().any(|member| member.factor == *factor);
        let is_plain = |factor: &FactorId| match program.factors[*factor].source {
            Source::Bounds(_) => true,
            _ => is_member(factor) && program.factors[*factor].powers.is_empty(),
        };
        self.tuned
            && self.has_total_at(id, depth)
            && body.hosted.is_empty()
            && body.ready.iter().all(is_plain)
            && stage
                .factors
                .iter()
                .all(|factor| is_member(factor) || !program.factors[*factor].multiplied)
            && (body.members.iter())
                .all(|member| program.is_last_level(member) && !program.is_cells(member.factor))
    }

    /// Whether `member` is the second level of a relation with two attributes and no more columns.
    fn is_binary(&self, member: &Member) -> bool {
        member.level == 1
            && matches!(&self.program.factors[member.factor].source, Source::Atom { order, constants: 0, .. } if order.len() == 2)
    }

    /// The stage that a total's loop hosts last, and its factor, if it is a total by the same operator.
    fn inner_total(&self, id: StageId, depth: usize) -> Option<(StageId, FactorId)> {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let inner = *stage.loop_at(depth).hosted.last()?;
        let factor =
            *stage.factors.iter().find(|&&factor| program.message(factor) == Some(inner))?;
        let child = &program.stages[inner];
        let fits = self.has_total_at(id, depth)
            && (child.sink, child.operator(), child.twin) == (Sink::Scalar, stage.operator(), None)
            && program.factors[factor].powers.is_empty();
        fits.then_some((inner, factor))
    }

    /// The last hosted stage and the rest of the loop's body. Where only `Set`s lie between two totals,
    /// the inner goes into the outer as it is, without a branch on whether it is empty.
    pub fn merged_totals(&mut self, id: StageId, depth: usize) -> Option<TokenStream> {
        let (inner, factor) = self.inner_total(id, depth)?;
        let all_one = self.all_one(
            self.program.stages[id].factors.iter().copied().filter(|&other| other != factor),
        )?;
        let loops = self.stage(inner, &quote!(continue));
        let (outer, total, message) = (
            self.of_stage("total", id),
            self.of_stage("total", inner),
            self.of_stage("message", inner),
        );
        let (leave, general) = (self.leave_if_settled(id), self.proceed(id, depth));
        Some(quote! {
            #loops
            if #all_one {
                #outer.merge(#total)?;
                #leave
            } else if let Some(#message) = #total.finish() {
                #general
            }
        })
    }
}
