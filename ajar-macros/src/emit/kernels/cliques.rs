//! Prints the kernels for cliques.

use super::Call;
use crate::emit::routine::{Parameter, Routine};
use crate::loops::{FactorId, Kernel, Operand, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl Routine<'_> {
    pub(super) fn cliques(
        &mut self,
        id: StageId,
        rows: &[Vec<Operand>],
        links: &[FactorId],
    ) -> Call {
        let lists = rows.iter().enumerate().map(|(place, fixed)| {
            let own = (place == 0).then(|| quote!(driver.keys, walk.keys(),));
            let rows: Vec<_> = fixed.iter().map(|operand| self.row(operand)).collect();
            quote!(&[#own #(#rows.keys),*])
        });
        let lists: Vec<_> = lists.collect();
        let tries: Vec<_> = links.iter().map(|&link| self.trie(link)).collect();
        let (links, cliques) = (self.of_stage("links", id), self.of_stage("cliques", id));
        let links = self.set_up(
            links,
            |name| quote!(let #name = [#(#tries),*]; let #name = Links::new(&#name);),
        );
        let (cliques, cpu, kind) =
            (self.scratch(cliques, quote!(Cliques)), self.cpu(), self.total_type(id));
        let count =
            quote!(#cliques.count(#cpu, &[#(#lists),*], &#links, #kind::is_settled_by_one())?);
        (None, self.total_of_ones(id, &count))
    }

    /// A statement that returns from the routine, where a kernel can do all of its work.
    pub fn whole_routine(&mut self) -> Option<TokenStream> {
        let root = &self.program.stages[self.root];
        let Kernel::CreditCliques { sets } = root.loops.first()?.kernels.first()? else {
            return None;
        };
        let (sets, operator, size) =
            (self.are_sets(sets), self.operator_type(self.root), root.stack.len());
        let (ranks, arity) = (self.ranks(), self.program.credits[0].0.key.len());
        let threads = self.plain(Parameter::Threads, "threads", quote!(Threads));
        Some(
            quote!(if #sets && credit_cliques::<K, #operator>(budget, #threads, #ranks, #size, #arity, rows)? { return Ok(()); }),
        )
    }
}
