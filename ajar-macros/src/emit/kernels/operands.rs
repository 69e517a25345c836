//! Rows in the forms that the counting kernels take.

use crate::emit::routine::Routine;
use crate::lower::{Access, FactorId, Member, Source, StageId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// The counting kernels take no more hoisted rows.
const MOST_HOISTED: usize = 3;

impl Routine<'_> {
    /// `members` as the hoisted rows of a counting kernel, if they are that.
    pub(super) fn against(&mut self, id: StageId, members: &[Member]) -> Option<TokenStream> {
        let fit = (1..=MOST_HOISTED).contains(&members.len())
            && members.iter().all(|member| member.access == Access::Marks);
        fit.then(|| {
            let rows = members.iter().map(|member| {
                let (hoisted, members) =
                    (self.hoisted(member.factor, member.level), self.members(id, member));
                quote!((&mut *#hoisted, #members))
            });
            quote!([#(#rows),*])
        })
    }

    /// A member's row, with its bit blocks if it is the second level of a binary relation.
    pub(super) fn members(&mut self, id: StageId, member: &Member) -> TokenStream {
        let (factor, row) = (&self.program.factors[member.factor], self.row(member));
        let parent = match &factor.source {
            Source::Atom { item, order, constants: 1 } if order.len() == 2 => {
                self.constant(*item, order[0])
            }
            _ if self.is_binary(member) => self.codes(id, &factor.levels[..1]).remove(0),
            _ => return self.without_blocks(member, &row),
        };
        let (level, blocks) = (self.level(member), self.blocks(id, member.factor));
        quote!(Operand::new(#row, #level, #blocks, #parent))
    }

    /// The blocks of a whole row are of no use to a part of it.
    pub(super) fn driver(&mut self, id: StageId, member: &Member, clipped: bool) -> TokenStream {
        if clipped {
            self.without_blocks(member, &quote::format_ident!("driver"))
        } else {
            self.members(id, member)
        }
    }

    fn without_blocks(&mut self, member: &Member, row: &Ident) -> TokenStream {
        let level = self.level(member);
        quote!(Operand::new(#row, #level, BlockRows::none(), 0))
    }

    /// All the keys of a member's level.
    pub(super) fn level(&mut self, member: &Member) -> TokenStream {
        let (trie, level) = (
            self.trie(member.factor),
            member.level + self.program.factors[member.factor].constants(),
        );
        if self.fused_message(member.factor).is_some() {
            return quote!(#trie.keys(#level));
        }
        let name = self.of_factor("keys", member.factor, member.level);
        self.set_up(name, |name| quote!(let #name = #trie.keys(#level);)).into_token_stream()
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
