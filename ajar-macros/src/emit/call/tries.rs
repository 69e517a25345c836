//! Gets the trie of each atom of a program, in the column order and with the rows that it reads.

use super::push::is_arranged_late;
use super::{Caller, arranged};
use crate::algebra::{self, Ranking, Select};
use crate::emit::names::{self, local};
use crate::loops::{FactorId, Program, Source};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeMap;

impl Caller<'_> {
    /// Statements that bind the `arranged` of each atom.
    pub(super) fn arrange(&self, program: &Program) -> TokenStream {
        let mut code = TokenStream::from_iter(self.ranking.map(|ranking| self.ranks(ranking)));
        let mut known = BTreeMap::new();
        for id in (0..program.factors.len()).filter(|&id| !is_arranged_late(program, id)) {
            let Some(origin) = program.origin(id) else { continue };
            let Some(atom) = origin.atom() else { continue };
            let order = match &program.factors[id].source {
                Source::Atom { order, .. } => order.clone(),
                _ => (0..origin.terms().len()).collect(),
            };
            let select = atom.select.as_read(&order);
            let order = match select {
                Select::Equal => vec![0, 1],
                _ if atom.symmetric => vec![0, 1],
                _ => order,
            };
            let (trie, first) =
                (arranged(id), *known.entry((atom.source, order.clone(), select)).or_insert(id));
            code.extend(match (first == id, arranged(first)) {
                (true, _) => self.trie(id, atom, &order, select),
                (false, first) => quote!(let #trie = &#first;),
            });
        }
        code
    }

    /// Statements that bind `ranks`, and `graph`, which they number.
    pub fn ranks(&self, Ranking { item, two_sided }: Ranking) -> TokenStream {
        let (input, graph, ranks) = (names::input(item), local("graph"), local("ranks"));
        quote!(let #graph = #input.arrange(&[0, 1]); let #ranks = #graph.trie().ranks(#two_sided);)
    }

    pub(super) fn trie(
        &self,
        id: FactorId,
        atom: &algebra::Atom,
        order: &[usize],
        select: Select,
    ) -> TokenStream {
        let (runtime, trie, budget) = (self.runtime, arranged(id), local("budget"));
        let spare = local(format_args!("spare{id}"));
        let input = match atom.source {
            algebra::Source::Relation { item, .. } | algebra::Source::Domain(item) => {
                let input = names::input(item);
                quote!(#input)
            }
            algebra::Source::DegreeClass { part, place } => {
                let degrees = local("degrees");
                quote!(#degrees.domain(#part, #place))
            }
            algebra::Source::Node(node) => {
                let levels: Vec<_> =
                    order.iter().map(|&column| self.levels[node][column]).collect();
                let node = names::node(node);
                return match levels.is_sorted() || atom.symmetric {
                    true => quote!(let #trie = &*#node;),
                    false => quote! {
                        let #spare = #runtime::locate(#runtime::reordered(#budget, &#node, &[#(#levels),*]), "a message")?;
                        let #trie = &*#spare;
                    },
                };
            }
        };
        let arrange = match self.query.options.parallel {
            Some(_) => quote!(arrange_in_parallel),
            None => quote!(arrange),
        };
        let columns = order.iter().map(|&column| column as u8);
        let whole = quote!(#input.#arrange(&[#(#columns),*]));
        let rows = names::select(runtime, select);
        let (base, view) = match self.ranking {
            Some(_) => {
                let (graph, ranks, is_transposed) = (local("graph"), local("ranks"), order[0] == 1);
                (quote!(&#graph), quote!(#ranks.view(#is_transposed, #rows)))
            }
            None if select == Select::All => return quote!(let #trie = #whole;),
            None => (whole, quote!(#spare.trie().view(#rows))),
        };
        let values = self.values(atom, &quote!(#spare));
        quote! {
            let #spare = #base;
            let #trie = #runtime::locate(#runtime::Viewed::new(#budget, #view, #values), "a selection of rows")?;
        }
    }

    /// The annotations of an atom's `holder`. Those of a stored relation are not read by counts.
    pub(super) fn values(&self, atom: &algebra::Atom, holder: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        match atom.is_stored() && (self.counts || atom.negated) {
            true => quote!(#runtime::units(#holder.trie())),
            false if self.classifies => {
                let annotation = local("annotation");
                quote!(&#runtime::classes(#annotation, #holder.values()))
            }
            false => quote!(#holder.values()),
        }
    }
}
