//! Emits the sink of a ranked node, which adds each row to the cells of several keys.
//!
//! A key that is known in an outer loop is credited once for each turn of that loop, with the
//! subtotal of all rows inside.

use super::routine::{Parameter, Routine, code};
use crate::algebra::Credit;
use crate::loops::FactorId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn subtotal(depth: usize) -> Ident {
    format_ident!("subtotal{depth}")
}

impl Routine<'_> {
    pub fn ranks(&mut self) -> Ident {
        self.plain(Parameter::Ranks, "ranks", quote!(Ranks<'_>))
    }

    fn cells_to_credit(&mut self) -> Ident {
        let operator = self.operator_type(self.root);
        self.scratch(format_ident!("credits"), quote!(Credits<K, #operator>))
    }

    /// The routine's `loops`, between clearing the cells and moving them into its rows.
    pub fn around_credits(&mut self, loops: &TokenStream) -> TokenStream {
        let (cells, ranks) = (self.cells_to_credit(), self.ranks());
        let (Credit { key, side, .. }, row) = &self.program.credits[0];
        let drain = match row.and_then(|row| self.program.stored(row)) {
            None => quote!(#cells.drain_nodes(#ranks, #side, rows)),
            Some(atom) => {
                let both_ways = atom.symmetric;
                quote!(#cells.drain_edges(#ranks, #both_ways, rows))
            }
        };
        let arity = key.len();
        quote!(#cells.start(#ranks, #arity)?; #loops #drain?;)
    }

    /// The rest of a turn of the loop at `depth`, which has bound its key.
    pub fn credit_turn(&mut self, depth: usize) -> TokenStream {
        let (root, value) = (self.root, quote!(value));
        let outer = depth.checked_sub(1).map(subtotal).filter(|_| self.first_credited() < depth);
        let (credits, outer) =
            (self.credits_at(depth), outer.map(|outer| quote!(#outer.add(#value)?;)));
        if depth + 1 == self.program.stages[root].stack.len() {
            let product = self.of_stage("product", root);
            return quote!(let value = #product.value(); #credits #outer);
        }
        let inner = self.nest(root, depth + 1);
        if depth < self.first_credited() {
            return inner;
        }
        let (own, kind) = (subtotal(depth), self.total_type(root));
        quote! {
            let mut #own = #kind::empty();
            #inner
            if let Some(value) = #own.finish() { #credits #outer }
        }
    }

    /// The depth of the loop that completes a credit's key.
    fn completed_at(&self, credit: &Credit) -> usize {
        credit
            .key
            .iter()
            .filter_map(|&at| self.program.stages[self.root].depth_of(at))
            .max()
            .unwrap_or(0)
    }

    fn first_credited(&self) -> usize {
        self.program.credits.iter().map(|(credit, _)| self.completed_at(credit)).min().unwrap_or(0)
    }

    fn credits_at(&mut self, depth: usize) -> TokenStream {
        let (program, cells, mut statements) =
            (self.program, self.cells_to_credit(), TokenStream::new());
        for (credit, row) in &program.credits {
            if self.completed_at(credit) == depth {
                let (x, times) = (code(depth), credit.times.unsigned_abs());
                let cell = row.map_or(quote!(#x as usize), |row| self.stored_position(row));
                statements.extend(quote!(#cells.add(#cell, &value, #times)?;));
            }
        }
        statements
    }

    /// The position, in the relation as it is stored, of the row that `factor` has reached.
    fn stored_position(&mut self, factor: FactorId) -> TokenStream {
        let origins = self.plain(Parameter::Origins(factor), "origins", quote!(&[u32]));
        let position = self.of_factor("position", factor, 0);
        quote!(#origins[#position] as usize)
    }
}
