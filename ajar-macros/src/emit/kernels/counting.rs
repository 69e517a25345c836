//! The kernels for innermost loops over `Set`s, which only count.

use super::Kernel;
use crate::emit::routine::Routine;
use crate::lower::{Access, FactorId, Member, Source, StageId};
use quote::quote;

impl Routine<'_> {
    /// An innermost loop over `Set`s only counts.
    pub(super) fn count(&mut self, id: StageId, depth: usize, clipped: bool) -> Kernel {
        let stage = &self.program.stages[id];
        let (driver, others) = stage.loop_at(depth).members.split_first()?;
        // An existential quantifier does better to stop at its first key.
        if !self.is_plain_total(id, depth) || (stage.is_quantifier() && !others.is_empty()) {
            return None;
        }
        let all_one = self.all_one(stage.factors.iter().copied())?;
        let count = if others.is_empty() {
            quote!(driver.len() as u64)
        } else {
            let against = self.against(id, others);
            let fresh = matches!(others, [Member { access: Access::Gallop, .. }]);
            (fresh || against.is_some()).then_some(())?;
            let (cpu, driver) = (self.cpu(), self.driver(id, driver, clipped));
            against
                .map(|against| quote!(count_marked(#cpu, &[0], &Counted::One(#driver), #against)?))
                .unwrap_or_else(|| {
                    let other = self.members(id, &others[0]);
                    quote!(count_common(#cpu, #driver, #other))
                })
        };
        let (total, kind) = (self.of_stage("total", id), self.total_type(id));
        Some((all_one, quote!(#total = #kind::ones(#count)?;)))
    }

    /// The two innermost loops over `Set`s, where the outer only chooses the row that the inner counts.
    pub(super) fn count_below(&mut self, id: StageId, depth: usize, clipped: bool) -> Kernel {
        let (program, body) = (self.program, self.program.stages[id].loop_at(depth));
        let (inner, message) = self.inner_total(id, depth).filter(|_| body.hosted.len() == 1)?;
        let last = program.stages[inner].loop_at(depth + 1);
        let (counted, hoisted) = last.members.split_first()?;
        let (chosen, filters): (Vec<Member>, Vec<Member>) =
            body.members[1..].iter().partition(|member| member.factor == counted.factor);
        let only_joins =
            |&factor: &FactorId| !matches!(program.factors[factor].source, Source::Test(_));
        let applies = self.is_plain_total(inner, depth + 1)
            && !program.stages[id].is_quantifier()
            && program.stages[inner].ready.is_empty()
            && last
                .ready
                .iter()
                .all(|&factor| !matches!(program.factors[factor].source, Source::Bounds(_)))
            && body.ready.iter().all(only_joins)
            && self.is_binary(counted)
            && matches!(chosen[..], [Member { access: Access::Index, .. }])
            && program.is_last_level(&body.members[0])
            && filters.len() <= 1
            && filters
                .iter()
                .all(|member| member.access == Access::Marks && program.is_last_level(member));
        if !applies {
            return None;
        }
        let factors = program.stages[id].factors.iter().chain(&program.stages[inner].factors);
        let all_one = self.all_one(factors.copied().filter(|&factor| factor != message))?;
        let (against, cpu) = (self.against(inner, hoisted)?, self.cpu());
        let (name, whole) =
            (self.of_factor("counted", counted.factor, 0), self.trie(counted.factor));
        let trie = self.set_up(name, |name| quote!(let #name = Counted::below(#whole, #all_one);));
        let parents = filters.first().map_or(quote!(driver.keys), |filter| {
            let (hoisted, row) =
                (self.hoisted(filter.factor, filter.level), self.members(id, filter));
            let driver = self.driver(id, &body.members[0], clipped);
            quote!(#hoisted.filter(#cpu, #row, #driver)?)
        });
        let (total, kind) = (self.of_stage("total", id), self.total_type(id));
        let source = self.relation(&body.members[0]);
        let count = match hoisted {
            [only] if filters.is_empty() && source.is_some() && source == self.relation(only) => {
                let name = self.of_factor("mirrored", counted.factor, 0);
                let mirrored = self.set_up(
                    name,
                    |name| quote!(let #name = if #all_one { Mirrored::new(#whole) } else { None };),
                );
                quote!(count_mirrored(#cpu, parents, &#trie, &#mirrored, #against))
            }
            _ => quote!(count_marked(#cpu, parents, &#trie, #against)),
        };
        let call = quote! {
            let parents = #parents;
            if !parents.is_empty() {
                #total = #kind::ones(#count?)?;
            }
        };
        Some((quote!(#all_one && walk.is_whole()), call))
    }
}
