//! Prints the intersection of any number of rows, listed or counted.

use super::Call;
use crate::emit::routine::{Routine, code};
use crate::loops::{Operand, StageId};
use proc_macro2::TokenStream;
use quote::quote;

impl Routine<'_> {
    /// Those of `keys` that all `others` have too.
    fn listed(&mut self, id: StageId, keys: TokenStream, others: &[Operand]) -> TokenStream {
        others.iter().fold(keys, |keys, other| {
            let (cpu, hoisted, row) =
                (self.cpu(), self.hoisted(other.factor, other.level), self.operand(id, other));
            quote!(#hoisted.list(#cpu, #row, #keys)?)
        })
    }

    pub(super) fn list(&mut self, id: StageId, depth: usize, clipped: bool) -> Call {
        let operands = &self.program.stages[id].loop_at(depth).operands;
        let driver = self.driver(id, &operands[0], clipped);
        let (keys, rows, product) =
            (self.listed(id, driver, &operands[1..]), self.rows(id), self.of_stage("product", id));
        let prefix = (0..depth).map(code);
        (None, quote!(#rows.push_all(&[#(#prefix),*], #keys.keys(), &#product)?;))
    }

    pub(super) fn count(&mut self, id: StageId, depth: usize, clipped: bool) -> Call {
        let operands = &self.program.stages[id].loop_at(depth).operands;
        let count = match &operands[1..] {
            [] => quote!(driver.len() as u64),
            [others @ .., last] => {
                let driver = self.driver(id, &operands[0], clipped);
                let (keys, cpu, row) =
                    (self.listed(id, driver, others), self.cpu(), self.operand(id, last));
                if last.known_at == depth {
                    quote!(count_common(#cpu, #keys, #row))
                } else {
                    let hoisted = self.hoisted(last.factor, last.level);
                    quote!(#hoisted.count(#cpu, #row, &[0], &Counted::One(#keys))?)
                }
            }
        };
        (None, self.total_of_ones(id, &count))
    }

    pub(super) fn count_each(
        &mut self,
        id: StageId,
        depth: usize,
        clipped: bool,
        inner: StageId,
        filters: &[Operand],
    ) -> Call {
        let program = self.program;
        let driver = self.driver(id, &program.stages[id].loop_at(depth).operands[0], clipped);
        let parents = if filters.is_empty() {
            quote!(driver.keys)
        } else {
            let listed = self.listed(id, driver, filters);
            quote!(#listed.keys())
        };
        let operands = &program.stages[inner].loop_at(depth + 1).operands;
        let [counted, newest, older @ ..] = &operands[..] else {
            let index = self.index(operands[0].factor);
            let total = self.total_of_ones(id, &quote!(#index.count_below(#parents)));
            return (Some(quote!(walk.is_whole())), total);
        };
        let (name, trie, sets) = (
            self.of_factor("counted", counted.factor, 0),
            self.trie(counted.factor),
            self.counting(inner),
        );
        let counted = self.set_up(name, |name| quote!(let #name = Counted::below(#trie, #sets);));
        let (bounds, cpu) = (self.bounds(inner, depth + 1), self.cpu());
        let count = if older.is_empty() && bounds.is_empty() {
            let (hoisted, row) =
                (self.hoisted(newest.factor, newest.level), self.operand(inner, newest));
            quote!(#hoisted.count(#cpu, #row, parents, &#counted)?)
        } else {
            let row = self.row(newest);
            let keys = match bounds.is_empty() {
                true => self.operand(inner, newest),
                false => self.without_blocks(newest, &quote!(#row #(.within(#bounds))*)),
            };
            let (common, name) = (self.listed(inner, keys, older), self.of_stage("common", inner));
            let hoisted = self.scratch(name, quote!(Hoisted));
            quote!({ #hoisted.reset(); #hoisted.count(#cpu, #common, parents, &#counted)? })
        };
        let total = self.total_of_ones(id, &count);
        (
            Some(quote!(walk.is_whole())),
            quote!(let parents = #parents; if !parents.is_empty() { #total }),
        )
    }
}
