//! Emits the call that takes excerpts of edited relations, so that a query need not merge them.

use super::atoms::{column, columns, is_negated};
use super::{Binder, function_at};
use crate::check::Item;
use crate::emit::names::{self, local};
use ajar_plan::Operator;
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
    /// The columns are opened once more inside the branch, since they are in edit codes there.
    pub(super) fn take_excerpts(&mut self, atoms: &[(usize, &Item)]) {
        let (runtime, before) = (self.runtime, std::mem::take(&mut self.statements));
        atoms.iter().for_each(|&(index, item)| self.open(index, item, Some("unmerged")));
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
            let (name, negated) = (held(index), is_negated(item));
            readings.push(quote!(#runtime::Reading(&#name, &[#(#selectors),*], #negated)));
        }
        let opening = std::mem::replace(&mut self.statements, before);
        self.seen.fill(false);
        let edited = atoms.iter().map(|&(index, item)| {
            let (is_edited, name) = (function_at("is_edited", item.span()), held(index));
            quote!(#is_edited(&#name))
        });
        let has = |wanted: fn(Operator) -> bool| {
            self.query.ordering.iter().any(|step| wanted(step.operator))
        };
        let compares = has(|op| {
            matches!(op, Operator::Max | Operator::Min | Operator::ArgMax | Operator::ArgMin)
        });
        let sums = has(|op| op == Operator::Sum);
        let semiring = local("semiring");
        self.statements.extend(quote! {
            if #(#edited)||* {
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
