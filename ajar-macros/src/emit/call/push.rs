//! Emits the choice, for a matrix times a vector, between the routine's loops, which pull each key's
//! total, and a push from the vector's keys. Only the order of columns that is chosen gets built.

use super::{Caller, arranged, constants};
use crate::emit::names::{self, local};
use crate::emit::routine::Parameter;
use crate::loops::{FactorId, Program, Source, StageId};
use ajar_plan::Operator;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// Whether a factor's trie waits for that choice. Twins compare their tries before it.
pub(super) fn is_arranged_late(program: &Program, factor: FactorId) -> bool {
    program.push(program.factors[factor].stage).is_some_and(|(matrix, _)| matrix == factor)
        && program.stages.iter().all(|stage| stage.twin.is_none())
}

impl Caller<'_> {
    /// `pull` calls the routine. `has_part` says that `part` is bound.
    pub(super) fn push_or_pull(
        &self,
        program: &Program,
        id: StageId,
        (matrix, vector): (FactorId, FactorId),
        has_part: bool,
        pull: &TokenStream,
    ) -> TokenStream {
        let (runtime, stage, trie) = (self.runtime, &program.stages[id], arranged(matrix));
        let (Source::Atom { order, .. }, Some(atom)) =
            (&program.factors[matrix].source, program.stored(matrix))
        else {
            unreachable!("a matrix that is pushed is a stored relation")
        };
        let orders =
            if atom.symmetric { [[0, 1]; 2] } else { [[order[1], order[0]], [order[0], order[1]]] };
        let [for_push, for_pull] = orders.map(|order| self.trie(matrix, atom, &order, atom.select));
        let for_pull = is_arranged_late(program, matrix).then_some(for_pull);
        let [vector_trie, matrix_trie] =
            [vector, matrix].map(|it| self.argument(program, &Parameter::Trie(it), false));
        let values = |factor: FactorId, trie: &TokenStream| match program.factors[factor].multiplied
        {
            true => self.argument(program, &Parameter::Values(factor), false),
            false => quote!(#runtime::units(#trie)),
        };
        let (scales, cells) = (values(vector, &vector_trie), values(matrix, &matrix_trie));
        let (constants, row) = (constants(program, vector), local("vector"));
        let part = if has_part {
            local("part").into_token_stream()
        } else {
            quote!(#runtime::KeyRange::ALL)
        };
        // Dense rows are added as they are stored, unless several threads should share them.
        let if_complete =
            self.query.options.parallel.is_none() && (orders[0][0] == 0 || stage.keeps_witness());
        let input = atom.item().map(names::input);
        let own = names::attribute(program.contraction.names[stage.stack[1]]);
        let push = if stage.keeps_witness() { quote!(push_best_rows) } else { quote!(push_rows) };
        let operator = stage.operator().filter(|_| !stage.is_quantifier()).unwrap_or(Operator::Sum);
        let (operator, budget, rows) =
            (names::operator_marker(runtime, operator), local("budget"), local("rows"));
        quote! {
            let #row = #vector_trie.below(&[#(#constants),*]);
            if #runtime::should_push(&#input, #row, #own.extent(), &#part, #if_complete) {
                #for_push
                #runtime::#push(#operator, #budget, (#trie.trie(), #cells), (#row, #scales), #rows)
            } else {
                #for_pull
                #pull
            }
        }
    }
}
