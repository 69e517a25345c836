//! Emits what spares a query the merging of edits: the call that takes excerpts, and tests of absence.

use super::Binder;
use super::atoms::{column, columns, is_negated};
use crate::algebra::{Contraction, Demands};
use crate::check::Item;
use crate::emit::names::{self, local};
use proc_macro2::Ident;
use quote::quote;

/// With more atoms the call costs too much build time, and few such queries read little.
const MOST_ATOMS: usize = 24;

/// The runtime keeps a set of attributes in one word.
const MOST_ATTRIBUTES: usize = 64;

pub(super) fn held(item: usize) -> Ident {
    local(format_args!("held{item}"))
}

/// Whether a constant or another atom can limit what is read of a relation.
pub(super) fn can_read_little(atoms: &[(usize, &Item)], attributes: usize) -> bool {
    match atoms {
        [(_, only)] => columns(only).iter().any(Option::is_none),
        _ => (2..=MOST_ATOMS).contains(&atoms.len()) && attributes <= MOST_ATTRIBUTES,
    }
}

impl Binder<'_> {
    /// Declares the closure that the loops call for a negated atom of one attribute.
    pub(super) fn absence(&mut self, index: usize, item: &Item) {
        let Some((attribute, span)) = item.absent_attribute() else { return };
        let (runtime, name, own) = (self.runtime, held(index), column(index, 0));
        let (input, tested) = (names::input(index), local(format_args!("tested{index}")));
        let unmerged = self.unmerged(index);
        self.open(index, item, &unmerged);
        self.same_type(attribute, &own, span);
        let (absent, attribute) = (names::absence(index), names::attribute(attribute));
        self.statements.extend(quote! {
            let #tested = #runtime::tested(#name, &#input);
            let #absent = #runtime::absent(&#tested, #own, #attribute);
        });
    }

    /// Declares the source from which `open` gets an item's columns in edit codes.
    fn unmerged(&mut self, index: usize) -> Ident {
        let (runtime, name, unmerged) = (self.runtime, held(index), local("unmerged"));
        self.statements.extend(quote!(let #unmerged = #runtime::unmerged(#name);));
        unmerged
    }

    /// The columns are opened once more inside the branch, since they are in edit codes there.
    pub(super) fn take_excerpts(&mut self, atoms: &[(usize, &Item)]) {
        let (runtime, before) = (self.runtime, std::mem::take(&mut self.statements));
        for &(index, item) in atoms {
            let unmerged = self.unmerged(index);
            self.open(index, item, &unmerged);
        }
        let mut holders = vec![Vec::new(); self.query.attributes.len()];
        let mut readings = Vec::new();
        for &(index, item) in atoms {
            let mut selectors = Vec::new();
            for (place, slot) in columns(item).into_iter().enumerate() {
                let Some((attribute, span)) = slot else {
                    let code = names::constant(index, place);
                    selectors.push(quote!(#runtime::Selector::Constant(#code)));
                    continue;
                };
                let (own, rank) = (column(index, place), holders[attribute].len());
                if is_negated(item) {
                    self.same_type(attribute, &own, span);
                }
                holders[attribute].push(own);
                selectors.push(quote!(#runtime::Selector::Attribute(#attribute, #rank)));
            }
            let role = match (item.absent_attribute(), is_negated(item)) {
                (Some(_), _) => quote!(Tested),
                (None, true) => quote!(Negated),
                (None, false) => quote!(Joined),
            };
            let name = held(index);
            readings
                .push(quote!(#runtime::Reading(#name, &[#(#selectors),*], #runtime::Role::#role)));
        }
        let opening = std::mem::replace(&mut self.statements, before);
        self.seen.fill(false);
        let relations = atoms.iter().map(|&(index, _)| held(index));
        let Demands { compares, sums, .. } = Demands::of(&Contraction::of(self.query));
        let semiring = local("semiring");
        self.statements.extend(quote! {
            if #(#runtime::is_edited(#relations))||* {
                #opening
                #runtime::take_excerpts(
                    &[#(#readings),*],
                    &[#(&#runtime::Columns(&[#(#holders),*])),*],
                    #runtime::inspects(#semiring, #compares, #sums),
                );
            }
        });
    }
}
