//! Emits the shortcut for a scan of one slice or range whose groups are the cells of `#[into]`, as in
//! a histogram. Each row is added straight to its cell.

use super::Emitter;
use super::scans::{all_tests, position};
use crate::derive::{Node, Rows, Table, Work, names};
use crate::emit::arrays;
use ajar_plan::Operator;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    /// A statement that ends the query if it has filled the place. `node` gives the query's result.
    pub(super) fn tally(&self, node: &Node) -> Option<TokenStream> {
        let (Work::Scan(scan), options) = (&node.work, &self.query.options) else { return None };
        let (runtime, helpers) = (names::runtime(), names::helpers());
        let suits = options.into.is_some() && options.parallel.is_none() && !node.is_set;
        let (rows, given) = match scan.tables[..] {
            _ if !suits || scan.operator != Operator::Sum => return None,
            [Table { rows: ref rows @ (Rows::Slice(form) | Rows::Range(form)), .. }] => {
                (rows, names::given(form))
            }
            _ => return None,
        };
        let count = match rows {
            Rows::Slice(_) => quote!(#given.len()),
            _ => quote!(#helpers::Iterator::size_hint(&#given).0),
        };
        let only_counts = scan.weights.is_empty() && !scan.tables[0].is_annotated;
        let passes = all_tests(scan);
        let (position, columns, closures) =
            (position(0), node.columns.len(), self.grouping(node, scan, None).1);
        let (place, is_filled) = (arrays::place(), arrays::is_filled());
        Some(quote! {
            if let #runtime::Some(#position) = #runtime::arrays::tally::<#columns, _, _, _>(
                &mut *#place, (#count, #only_counts), #[inline(always)] |#position| #passes, #closures
            ) {
                #is_filled = true;
                return #runtime::Ok(#position);
            }
        })
    }
}
