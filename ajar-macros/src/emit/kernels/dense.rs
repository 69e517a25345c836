//! Prints the kernels for complete levels.

use super::Call;
use crate::emit::routine::{Routine, code};
use crate::loops::{FactorId, Operand, Sink, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl<'a> Routine<'a> {
    /// A constant that is true if none of `factors` is a `Set`, and their annotations.
    fn annotated(&mut self, factors: &[FactorId]) -> (TokenStream, Vec<TokenStream>) {
        let (values, units): (Vec<_>, Vec<_>) = factors.iter().map(|&it| self.values(it)).unzip();
        let slices = values.iter().map(|values| quote!(annotations::<K, _>(#values)));
        (quote!(const { !(#(#units)||*) }), slices.collect())
    }

    fn multiplied_rows(&self, rows: &'a [Operand]) -> Vec<&'a Operand> {
        rows.iter().filter(|row| self.program.factors[row.factor].multiplied).collect()
    }

    /// The loops once more, but for the last: each turn notes a term, and `finish` then takes them all.
    fn with_terms(
        &mut self,
        id: StageId,
        depth: usize,
        rows: &'a [Operand],
        finish: &TokenStream,
    ) -> Call {
        let multiplied: Vec<_> = self.multiplied_rows(rows).iter().map(|row| row.factor).collect();
        let (annotated, cells) = self.annotated(&multiplied);
        let tries: Vec<_> = rows.iter().map(|row| self.trie(row.factor)).collect();
        let name = self.of_stage("terms", id);
        let terms = self.set_up(name, |name| quote! {
            let mut #name = if #annotated { ScaledRows::new(budget, &[#(#tries),*], [#(#cells),*]) } else { None };
        });
        self.noted_rows = Some(rows);
        let loops = self.general_loop(id, depth);
        self.noted_rows = None;
        (
            Some(quote!(#annotated && #terms.is_some())),
            quote!(if let Some(terms) = &mut #terms { #loops terms.#finish?; }),
        )
    }

    /// The method call that writes terms into the stage's rows, with the operator of `total`.
    fn writing(
        &mut self,
        method: TokenStream,
        id: StageId,
        depth: usize,
        total: StageId,
    ) -> TokenStream {
        let prefix = (self.program.stages[id].depth..depth).map(code);
        let (operator, rows) = (self.operator_type(total), self.rows(id));
        quote!(#method::<#operator>(&[#(#prefix),*], #rows))
    }

    pub(super) fn add_rows(&mut self, id: StageId, depth: usize, rows: &'a [Operand]) -> Call {
        let stage = &self.program.stages[id];
        let finish = if stage.sink == Sink::Cells {
            let cells = self.accumulator(id);
            quote!(sum_into_cells(#cells))
        } else if stage.keeps_witness() {
            self.writing(quote!(best_into_rows), id, depth, id)
        } else {
            self.writing(quote!(sum_into_rows), id, depth, id)
        };
        self.with_terms(id, depth, rows, &finish)
    }

    pub(super) fn dot_rows(
        &mut self,
        id: StageId,
        depth: usize,
        total: StageId,
        rows: &'a [Operand],
    ) -> Call {
        let finish = self.writing(quote!(dots_into_rows), id, depth, total);
        self.with_terms(id, depth, rows, &finish)
    }

    /// The rest of a turn of those loops.
    pub fn note_term(&mut self, id: StageId, depth: usize, rows: &'a [Operand]) -> TokenStream {
        let (program, product) = (self.program, self.of_stage("product", id));
        let body = program.stages[id].loop_at(depth);
        let is_hosted =
            |&it: &FactorId| program.message(it).is_some_and(|it| body.hosted.contains(&it));
        let factors = self
            .multiply(id, &Vec::from_iter(body.ready.iter().copied().filter(|it| !is_hosted(it))));
        if let Some(&inner) = body.hosted.iter().find(|&&it| program.stages[it].sink == Sink::Cells)
        {
            let (ready, own) = (&program.stages[inner].ready, self.of_stage("product", inner));
            let (tests, more) =
                (self.tests(ready, &[], &quote!(continue)), self.multiply(inner, ready));
            let loops = self.nest(inner, depth + 1);
            return quote!(#tests #factors let #own = #product; #more #loops);
        }
        let all: Vec<_> = rows.iter().map(|row| self.row(row)).collect();
        let multiplied: Vec<_> =
            self.multiplied_rows(rows).into_iter().map(|row| self.row(row)).collect();
        let key = code(depth);
        quote!(if #(#all.is_empty())||* { continue } #factors terms.note(#key, #product, [#(#multiplied),*])?;)
    }

    pub(super) fn matrix_product(&mut self, id: StageId, depth: usize) -> Call {
        let stage = &self.program.stages[id];
        let left = stage.loop_at(depth).operands[0].factor;
        let right = stage.loop_at(depth + 1).operands.iter().find(|it| it.factor != left);
        let right = right.expect("a product has two matrices");
        let (annotated, cells) = self.annotated(&[left, right.factor]);
        let (tries, picked) =
            ([left, right.factor].map(|factor| self.trie(factor)), self.row(right));
        let operands = tries.iter().zip([quote!(driver), quote!(#picked)]).zip(&cells);
        let operands = operands.map(|((trie, row), cells)| quote!((#trie, #row, #cells)));
        let (operator, rows, prefix) =
            (self.operator_type(id), self.rows(id), (stage.depth..depth).map(code));
        let call = quote!(multiply_matrices::<K, #operator>(budget, #(#operands,)* &[#(#prefix),*], #rows)?);
        (Some(quote!(#annotated && walk.is_whole() && #call)), quote!())
    }
}
