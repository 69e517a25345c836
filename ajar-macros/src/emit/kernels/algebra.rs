//! Prints the kernels of sparse algebra: folds of rows, and sums of scaled rows.

use super::Call;
use crate::check::Comparator;
use crate::emit::routine::{Routine, code};
use crate::loops::{FactorId, Source, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl Routine<'_> {
    pub(super) fn fold(&mut self, id: StageId, depth: usize) -> Call {
        let operands = &self.program.stages[id].loop_at(depth).operands;
        let vectors: Vec<_> =
            operands[1..].iter().map(|other| self.of_factor("vector", other.factor, 0)).collect();
        let nested = vectors.iter().rfold(quote!(()), |rest, vector| quote!((#vector, #rest)));
        let (values, total) =
            (self.values_or_units(operands[0].factor), self.of_stage("total", id));
        (
            Some(quote!(walk.is_whole() && !driver.is_empty() #(&& #vectors.covers(driver))*)),
            quote!(#total = fold(driver, #values, #nested)?;),
        )
    }

    pub(super) fn multiply_rows(&mut self, id: StageId, depth: usize) -> Call {
        let operands = &self.program.stages[id].loop_at(depth).operands;
        let rows = Vec::from_iter(operands[1..].iter().map(|other| self.row(other)));
        let mut values = Vec::from_iter(operands.iter().map(|it| self.values_or_units(it.factor)));
        let own = values.remove(0);
        let (product, result, prefix) =
            (self.of_stage("product", id), self.rows(id), (0..depth).map(code));
        let call = quote! {
            match aligned_keys([driver, #(#rows),*]) {
                [] => false,
                keys => {
                    let cells = first_factor(#result, (&[#(#prefix),*], keys), &#product, (driver, #own))?;
                    #(multiply_cells(cells, keys, (#rows, #values))?;)*
                    true
                }
            }
        };
        (Some(quote!(walk.is_whole() && #call)), quote!())
    }

    pub(super) fn fold_each(&mut self, id: StageId) -> Call {
        let stage = &self.program.stages[id];
        let (matrix, last) =
            (stage.loops[0].operands[0].factor, stage.loop_at(stage.stack.len() - 1));
        let (operator, trie, values) =
            (self.operator_type(id), self.trie(matrix), self.values_or_units(matrix));
        let vector = match last.operands.iter().find(|operand| operand.factor != matrix) {
            None => quote!(None::<(Row<'_>, &[Unit])>),
            Some(vector) => {
                let (row, values) = (self.row(vector), self.values_or_units(vector.factor));
                quote!(Some((#row, #values)))
            }
        };
        let level = self.program.factors[matrix].constants();
        let matrix = quote!((#trie, #level, driver, #values));
        let call = quote!(fold_each(PhantomData::<#operator>, budget, #matrix, #vector, rows)?);
        (Some(quote!(walk.is_whole() && #call)), quote!())
    }

    pub(super) fn fold_all_but(&mut self, id: StageId, depth: usize) -> Call {
        let (program, body) = (self.program, self.program.stages[id].loop_at(depth));
        let tests =
            body.ready.iter().filter(|&&it| matches!(program.factors[it].source, Source::Test(_)));
        let left_out: Vec<_> =
            tests.map(|&test| self.range(id, test, program.stages[id].stack[depth])).collect();
        let (walked, vectors) = (&body.operands[0], &body.operands[1..]);
        let (row, values) = (self.row(walked), self.values_or_units(walked.factor));
        let mut term = quote!(let product = Product::<K>::ONE.times_row(#values, position)?;);
        for vector in vectors {
            let (row, values) = (self.row(vector), self.values_or_units(vector.factor));
            term.extend(quote! {
                let Some(position) = #row.find(key) else { return Ok(None) };
                let product = product.times_row(#values, position)?;
            });
        }
        let (name, operator) = (self.of_stage("folds", id), self.operator_type(id));
        let (folds, total) =
            (self.scratch(name, quote!(RangeFolds<K, #operator>)), self.of_stage("total", id));
        let fold = quote!(#total = #folds.total(#row, driver, [#(#left_out),*], |position, key| { #term Ok(Some(product.value())) })?;);
        let call = match self.all_one([walked.factor]).filter(|_| vectors.is_empty()) {
            None => fold,
            Some(is_set) => {
                let count =
                    self.total_of_ones(id, &quote!(count_all_but(driver, [#(#left_out),*])));
                quote!(if #is_set { #count } else { #fold })
            }
        };
        (Some(quote!(walk.is_whole() && #folds.suits(driver))), call)
    }

    pub(super) fn fold_pairs(
        &mut self,
        id: StageId,
        depth: usize,
        inner: StageId,
        comparator: Comparator,
    ) -> Call {
        let stages = &self.program.stages;
        let (first, second) =
            (&stages[id].loop_at(depth).operands[0], &stages[inner].loop_at(depth + 1).operands[0]);
        let [left, right] = [first, second].map(|operand| self.values_or_units(operand.factor));
        let (row, total) = (self.row(second), self.of_stage("total", id));
        let passes =
            [comparator.allows_less(), !comparator.is_strict(), comparator.allows_greater()];
        (
            Some(quote!(is_same_row(driver, #row))),
            quote!(#total = fold_pairs((driver, #left), (#row, #right), [#(#passes),*])?;),
        )
    }

    pub(super) fn scatter(&mut self, id: StageId, depth: usize) -> Call {
        let stage = &self.program.stages[id];
        let (walked, added) =
            (&stage.loop_at(depth).operands[0], stage.loop_at(depth + 1).operands[0].factor);
        let (scales, values) = (self.values_or_units(walked.factor), self.values_or_units(added));
        let (index, trie, name) =
            (self.index(added), self.trie(added), self.of_factor("added", added, 0));
        let added =
            self.set_up(name, |name| quote!(let #name = (#index, #trie.leaf_extent(), #values);));
        if !stage.listed && stage.depth == depth && self.bounds(id, depth + 1).is_empty() {
            let name = self.of_stage("united", id);
            let united = self.set_up(name, |name| quote!(let #name = United::new(#trie);));
            let (name, cells) = (self.of_stage("union", id), self.accumulator(id));
            let (union, cpu) = (self.scratch(name, quote!(Union)), self.cpu());
            return (
                Some(quote!(walk.is_whole())),
                quote!(#cells.count_unlisted(#union.count(#cpu, driver.keys, &#united)?);),
            );
        }
        let (cells, level, bounds) =
            (self.accumulator(id), self.level(walked), self.bounds(id, depth + 1));
        let parents = quote!(run_on(#level, driver.keys), driver.len(), &#scales[driver.first..]);
        (
            Some(quote!(walk.is_whole())),
            quote!(scatter_rows(#parents, &#added, [#(#bounds),*], #cells)?;),
        )
    }

    /// A factor's annotations, or ones where it only filters.
    pub fn values_or_units(&mut self, factor: FactorId) -> TokenStream {
        if self.program.factors[factor].multiplied {
            return self.values(factor).0;
        }
        let trie = self.trie(factor);
        quote!(units(#trie))
    }
}
