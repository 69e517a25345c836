//! The kernel for three innermost loops over `Set`s, with a binary relation between each two.

use super::Kernel;
use crate::emit::routine::Routine;
use crate::lower::{Access, FactorId, Member, Source, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl Routine<'_> {
    pub(super) fn count_triangle(&mut self, id: StageId, depth: usize, clipped: bool) -> Kernel {
        let program = self.program;
        let (middle, to_middle) = self.inner_total(id, depth)?;
        let (inner, to_inner) = self.inner_total(middle, depth + 1)?;
        let stages = [id, middle, inner];
        let loops = [0, 1, 2].map(|at| program.stages[stages[at]].loop_at(depth + at));
        // Each loop's links to the other two, and the rows that outer loops have fixed.
        let is_fixed = |member: &Member| member.known_at <= depth && program.is_last_level(member);
        let [first, second, third]: [(Vec<Member>, Vec<Member>); 3] =
            loops.map(|body| body.members.iter().partition(|member| !is_fixed(member)));
        let link = |from: &[Member], to: &[Member]| {
            let starts = |end: &&Member| {
                from.iter().any(|start| start.factor == end.factor && start.access == Access::Index)
            };
            to.iter().filter(|end| self.is_binary(end)).find(starts).map(|end| end.factor)
        };
        let links =
            [link(&first.0, &second.0)?, link(&first.0, &third.0)?, link(&second.0, &third.0)?];
        let is_atom =
            |factor: FactorId| matches!(program.factors[factor].source, Source::Atom { .. });
        let fits = |(linked, fixed): &(Vec<Member>, Vec<Member>)| {
            let is_walked = |member: &Member| member.access == Access::Walk;
            linked.len() == 2
                && fixed.iter().all(|member| is_atom(member.factor))
                && match &fixed[..] {
                    [only] => is_walked(only) || only.access == Access::Marks,
                    [_, older] => older.access == Access::Marks,
                    _ => false,
                }
        };
        let factors = stages.iter().flat_map(|&stage| &program.stages[stage].factors);
        let atoms = factors.copied().filter(|factor| ![to_middle, to_inner].contains(factor));
        let applies = self.is_plain_total(inner, depth + 2)
            && !program.stages[id].is_quantifier()
            && loops[..2].iter().all(|body| body.hosted.len() == 1)
            && stages[1..].iter().all(|&stage| program.stages[stage].ready.is_empty())
            && is_fixed(&loops[0].members[0])
            && [&first, &second, &third].into_iter().all(fits)
            && atoms.clone().all(is_atom);
        applies.then_some(())?;
        let (all_one, cpu) = (self.all_one(atoms)?, self.cpu());
        let rows = [first, second, third].map(|(_, fixed)| self.common(inner, &fixed, clipped));
        let (tries, name) = (links.map(|link| self.trie(link)), self.of_stage("links", id));
        let links = self.set_up(name, |name| quote!(let #name = Links::new([#(#tries),*]);));
        let name = self.of_stage("neighbourhood", id);
        let local = self.scratch(name, quote!(Neighbourhood));
        let (total, kind) = (self.of_stage("total", id), self.total_type(id));
        let count = quote!(#local.count(#cpu, [#(#rows),*], &#links)?);
        Some((
            quote!(let Some(count) = (if #all_one && walk.is_whole() { #count } else { None })),
            quote!(#total = #kind::ones(count)?;),
        ))
    }

    /// The keys that one or two fixed rows have in common.
    fn common(&mut self, counter: StageId, fixed: &[Member], clipped: bool) -> TokenStream {
        let newer = self.driver(counter, &fixed[0], clipped && fixed[0].access == Access::Walk);
        let Some(older) = fixed.get(1) else { return newer };
        let (hoisted, older) =
            (self.hoisted(older.factor, older.level), self.members(counter, older));
        let cpu = self.cpu();
        quote!(Operand::listed(#hoisted.filter(#cpu, #older, #newer)?))
    }
}
