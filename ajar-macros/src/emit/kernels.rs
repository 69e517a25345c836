//! Puts faster forms in front of a general loop, where its shape has one.
//!
//! Whether a relation is annotated is a matter of types, which a macro cannot see. So each form is
//! guarded by a constant, and the compiler keeps the one that applies.

use super::routine::Routine;
use crate::lower::{Access, FactorId, Member, Role, Sink, Source, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl Routine<'_> {
    /// `general`, or a kernel that gives the total of an innermost loop at once. `clipped` says that
    /// `driver` is less than its whole row.
    pub fn with_kernels(
        &mut self,
        id: StageId,
        depth: usize,
        clipped: bool,
        general: TokenStream,
    ) -> TokenStream {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let body = stage.loop_at(depth);
        let is_member =
            |factor: &FactorId| body.members.iter().any(|member| member.factor == *factor);
        let is_plain = |factor: &FactorId| match program.factors[*factor].source {
            Source::Bounds(_) => true,
            _ => is_member(factor) && program.factors[*factor].powers.is_empty(),
        };
        let applies = self.tuned
            && self.has_total_at(id, depth)
            && body.hosted.is_empty()
            && body.ready.iter().all(is_plain)
            && stage
                .factors
                .iter()
                .all(|factor| is_member(factor) || !program.factors[*factor].multiplied)
            && body.members.iter().all(|member| {
                member.level + 1 == program.factors[member.factor].levels.len()
                    && !program.is_cells(member.factor)
            });
        if !applies {
            return general;
        }
        let (total, kind) = (self.of_stage("total", id), self.total_type(id));
        let mut code = general;
        if let Some(fold) = self.fold(&body.members) {
            self.wants_cpu.push(quote!(K::VECTORIZES));
            code = quote!(if let Some(folded) = #fold { #total = folded; } else #code);
        }
        // An existential quantifier does better to stop at its first key than to count.
        if (!stage.is_quantifier() || body.members.len() == 1)
            && let Some(all_one) = self.all_one(stage.factors.iter().copied())
            && let Some(count) = self.count(id, &body.members, clipped)
        {
            if body.members.len() > 1 {
                self.wants_cpu.push(all_one.clone());
            }
            code = quote!(if #all_one { #total = #kind::ones(#count)?; } else { #code });
        }
        code
    }

    /// Whether the loop at `depth` is the stage's last, and adds into a `Total`.
    fn has_total_at(&self, id: StageId, depth: usize) -> bool {
        let stage = &self.program.stages[id];
        matches!((stage.role, stage.sink), (Role::Aggregate(..), Sink::Scalar | Sink::Stream))
            && depth + 1 == stage.stack.len()
            && !stage.is_product()
    }

    fn fold(&mut self, members: &[Member]) -> Option<TokenStream> {
        if !members.iter().all(|member| self.program.factors[member.factor].multiplied)
            || members.len() > 2
        {
            return None;
        }
        let values = self.values(members[0].factor).0;
        Some(match members.get(1) {
            None => quote!(fold_one(driver, #values)),
            Some(other) => {
                let (row, factors) = (self.row(other), self.values(other.factor).0);
                quote!(fold_two((driver, #values), (#row, #factors)))
            }
        })
    }

    fn count(&mut self, id: StageId, members: &[Member], clipped: bool) -> Option<TokenStream> {
        let accesses: Vec<_> = members[1..].iter().map(|member| member.access).collect();
        if accesses.is_empty() {
            return Some(quote!(driver.len() as u64));
        }
        if accesses != [Access::Gallop] && accesses.iter().any(|&access| access != Access::Marks) {
            return None;
        }
        let driver =
            if clipped { quote!(Members::plain(driver)) } else { self.members(id, &members[0]) };
        if accesses == [Access::Gallop] {
            let other = self.members(id, &members[1]);
            return Some(quote!(count_common(cpu, #driver, #other)));
        }
        let hoisted = members[1..].iter().map(|member| {
            let (hoisted, members) =
                (self.hoisted(member.factor, member.level), self.members(id, member));
            quote!((#hoisted.bitmap(), #members))
        });
        Some(quote!(count_marked(#driver, [#(#hoisted),*])?))
    }

    /// A member's row, with its bit blocks if it is the second level of a binary relation.
    fn members(&mut self, id: StageId, member: &Member) -> TokenStream {
        let (factor, row) = (&self.program.factors[member.factor], self.row(member));
        let parent = match &factor.source {
            Source::Atom { item, order, constants }
                if order.len() == 2 && member.level + constants == 1 =>
            {
                if *constants == 1 {
                    self.constant(*item, order[0])
                } else {
                    self.codes(id, &factor.levels[..1]).remove(0)
                }
            }
            _ => return quote!(Members::plain(#row)),
        };
        let (name, trie) = (self.of_factor("blocks", member.factor, 0), self.trie(member.factor));
        let wanted = self.counting(id);
        let blocks = self.set_up(
            name,
            |name| quote!(let #name = if #wanted { #trie.blocks() } else { BlockRows::NONE };),
        );
        quote!(Members::blocked(#row, #blocks, #parent))
    }

    /// Replaces a loop's last hosted stage and all that follows it, where less than the general way
    /// will do.
    pub fn shortcut(&mut self, id: StageId, depth: usize) -> Option<TokenStream> {
        let inner = *self.program.stages[id].loop_at(depth).hosted.last()?;
        let stage = &self.program.stages[id];
        let factor =
            *stage.factors.iter().find(|&&factor| self.program.message(factor) == Some(inner))?;
        if self.program.stages[inner].twin.is_some()
            || !self.program.factors[factor].powers.is_empty()
        {
            return None;
        }
        self.merge_totals(id, depth, inner, factor)
            .or_else(|| self.drain_cells(id, depth, inner, factor))
    }

    /// Where only `Set`s lie between two totals of one operator, the inner goes into the outer as it
    /// is, without a branch on whether it is empty.
    fn merge_totals(
        &mut self,
        id: StageId,
        depth: usize,
        inner: StageId,
        factor: FactorId,
    ) -> Option<TokenStream> {
        let (stage, child) = (&self.program.stages[id], &self.program.stages[inner]);
        if !self.has_total_at(id, depth)
            || child.sink != Sink::Scalar
            || child.operator() != stage.operator()
        {
            return None;
        }
        let all_one =
            self.all_one(stage.factors.iter().copied().filter(|&other| other != factor))?;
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

    /// Where an accumulator alone is the last level of the rows, it moves there in one piece.
    fn drain_cells(
        &mut self,
        id: StageId,
        depth: usize,
        inner: StageId,
        factor: FactorId,
    ) -> Option<TokenStream> {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let applies = stage.operator().is_none()
            && stage.sink == Sink::Stream
            && depth + 2 == stage.stack.len()
            && program.is_cells(factor)
            && stage
                .factors
                .iter()
                .all(|&other| program.factors[other].multiplied == (other == factor))
            && matches!(stage.loop_at(depth + 1), last if last.members.len() == 1 && last.ready == [factor] && last.hosted.is_empty());
        applies.then(|| {
            let (loops, prefix) = (
                self.stage(inner, &quote!(continue)),
                self.codes(id, &stage.stack[stage.depth..=depth]),
            );
            let (cells, rows, counting) =
                (self.accumulator(inner), self.rows(id), self.counting(inner));
            quote!(#loops #cells.drain(&[#(#prefix),*], #rows, #counting)?;)
        })
    }
}
