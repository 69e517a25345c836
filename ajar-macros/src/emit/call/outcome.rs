//! What the user gets back: the result, or the place of an error.

use super::{Caller, message};
use crate::check::Item;
use crate::emit::names;
use crate::errors::listed;
use crate::loops::{Program, Source, StageId};
use crate::sorting::Arrange;
use crate::syntax::tokens::name;
use ajar_plan::Attribute;
use proc_macro2::TokenStream;
use quote::quote;

/// The attributes of a result, from which it takes its key types.
pub fn head(columns: impl Iterator<Item = Attribute>) -> TokenStream {
    let attributes = columns.map(names::attribute);
    quote!((#(#attributes,)*))
}

impl Caller<'_> {
    /// How an error names a routine.
    pub(super) fn place(&self, program: &Program, id: StageId) -> String {
        let (mut attributes, mut relations) = (Vec::new(), Vec::new());
        for stage in program.fused(id).into_iter().map(|stage| &program.stages[stage]) {
            attributes.extend(stage.stack.iter().map(|&at| program.contraction.names[at]));
            for &factor in &stage.factors {
                let is_joined = matches!(
                    program.factors[factor].source,
                    Source::Atom { .. } | Source::Weight(_)
                );
                let Some(item) =
                    program.origin(factor).and_then(|it| it.item()).filter(|_| is_joined)
                else {
                    continue;
                };
                match &self.query.items[item] {
                    Item::Atom(atom) => relations.push(atom.name.clone()),
                    Item::Weight(_) => relations.push("weight".into()),
                    _ => {}
                }
            }
        }
        attributes.arrange();
        attributes.dedup();
        relations.arrange();
        relations.dedup();
        let attributes: Vec<_> =
            attributes.into_iter().map(|at: usize| name(&self.query.attributes[at])).collect();
        let over = if relations.is_empty() {
            String::new()
        } else {
            format!(" over {}", listed(relations))
        };
        format!("the bag {{{}}}{over}", attributes.join(", "))
    }

    pub(super) fn result(&self, program: &Program) -> TokenStream {
        let (runtime, rows) = (self.runtime, message(program.answer()));
        let Some(columns) = &program.contraction.columns else {
            return quote!(#runtime::or_zero(#rows));
        };
        let head = head(columns.iter().map(|&column| program.contraction.names[column]));
        let mut known = program.stages[0].key.clone();
        if known == *columns {
            return quote!(#runtime::finish(#head, #rows));
        }
        let places = |known: &[usize], wanted: &[usize]| -> Vec<_> {
            wanted
                .iter()
                .filter_map(|attribute| known.iter().position(|at| at == attribute))
                .collect()
        };
        let mut traces = Vec::new();
        for (id, stage) in
            program.stages.iter().enumerate().filter(|(_, stage)| stage.keeps_witness())
        {
            let (message, key) = (message(id), places(&known, &stage.key));
            traces.push(quote!(#runtime::Trace(#message, &[#(#key),*])));
            known.extend(stage.attribute());
        }
        let order = places(&known, columns);
        if self.query.options.backward.assignment.is_some() {
            return quote!(#runtime::assignment(#rows, &[#(#traces),*], [#(#order),*]));
        }
        quote!(#runtime::finish_reordered(#head, #rows, &[#(#traces),*], &[#(#order),*]))
    }
}
