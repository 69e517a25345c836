//! Rows in the forms that the counting kernels take.

use crate::emit::routine::Routine;
use crate::loops::{FactorId, Operand, Source, StageId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

impl Routine<'_> {
    /// An operand's row, with its bit blocks if it is the second level of a binary relation.
    pub(super) fn operand(&mut self, id: StageId, operand: &Operand) -> TokenStream {
        let (factor, row) = (&self.program.factors[operand.factor], self.row(operand));
        let parent = match &factor.source {
            Source::Atom { order, constants: 1, .. } if order.len() == 2 => {
                self.constants(operand.factor).remove(0)
            }
            _ if self.program.is_binary(operand) => self.codes(id, &factor.levels[..1]).remove(0),
            _ => return self.without_blocks(operand, &quote!(#row)),
        };
        let (level, blocks) = (self.level(operand), self.blocks(id, operand.factor));
        quote!(Operand::new(#row, #level, #blocks, #parent))
    }

    /// The blocks of a whole row are of no use to a part of it.
    pub(super) fn driver(&mut self, id: StageId, operand: &Operand, clipped: bool) -> TokenStream {
        if clipped {
            self.without_blocks(operand, &quote!(driver))
        } else {
            self.operand(id, operand)
        }
    }

    pub(super) fn without_blocks(&mut self, operand: &Operand, row: &TokenStream) -> TokenStream {
        let level = self.level(operand);
        quote!(Operand::new(#row, #level, BlockRows::none(), 0))
    }

    /// The stored keys of an operand's level.
    pub fn level(&mut self, operand: &Operand) -> TokenStream {
        let (trie, level) = (
            self.trie(operand.factor),
            operand.level + self.program.factors[operand.factor].constants(),
        );
        if self.fused_message(operand.factor).is_some() {
            return quote!(#trie.stored_keys(#level));
        }
        let name = self.of_factor("keys", operand.factor, operand.level);
        self.set_up(name, |name| quote!(let #name = #trie.stored_keys(#level);)).into_token_stream()
    }

    /// Built only if `counter` does turn out to count.
    fn blocks(&mut self, counter: StageId, factor: FactorId) -> Ident {
        let (name, trie, wanted) =
            (self.of_factor("blocks", factor, 0), self.trie(factor), self.counting(counter));
        self.set_up(
            name,
            |name| quote!(let #name = if #wanted { #trie.blocks() } else { BlockRows::none() };),
        )
    }
}
