//! Emits the shortcuts for a scan of one table that needs no groups of its own. Each row is added
//! straight to its cell of `#[into]`, as in a histogram, or to the one total.

use super::scans::{all_tests, open_tables, position};
use super::{Emitter, place};
use crate::derive::{Node, Rows, Scan, Work, names};
use crate::emit::arrays;
use ajar_plan::Operator;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    fn lone_scan<'n>(&self, node: &'n Node) -> Option<&'n Scan> {
        let Work::Scan(scan) = &node.work else { return None };
        let is_serial = self.query.options.parallel.is_none();
        (is_serial && !node.is_set && scan.tables.len() == 1).then_some(scan)
    }

    /// A statement that ends the query if it has filled the place. `node` gives the query's result.
    pub(super) fn tally(&self, node: &Node) -> Option<TokenStream> {
        self.query.options.into.as_ref()?;
        let scan = self.lone_scan(node).filter(|scan| scan.operator == Operator::Sum)?;
        let (runtime, (openings, sizes), passes) =
            (names::runtime(), open_tables(scan), all_tests(scan));
        let only_counts = scan.weights.is_empty() && !scan.tables[0].is_annotated;
        let (position, columns, closures) =
            (position(0), node.columns.len(), self.grouping(node, scan, None).1);
        let (place, is_filled) = (arrays::place(), arrays::is_filled());
        Some(quote! {{
            #openings
            if let #runtime::Some(#position) = #runtime::arrays::tally::<#columns, _, _, _>(
                &mut *#place, (#(#sizes)*, #only_counts), #[inline(always)] |#position| #passes, #closures
            ) {
                #is_filled = true;
                return #runtime::Ok(#position);
            }
        }})
    }

    /// Statements that end in the query's `Result`, if `node` gives that and has no columns. A slice
    /// is left to the runtime's scan, which orders its tests by the data.
    pub(super) fn total(&self, node: &Node) -> Option<TokenStream> {
        let scan =
            self.lone_scan(node).filter(|it| !matches!(it.tables[0].rows, Rows::Slice(_)))?;
        let (helpers, (openings, sizes), passes) =
            (names::helpers(), open_tables(scan), all_tests(scan));
        let (position, (types, closures), place) =
            (position(0), self.grouping(node, scan, None), place(node));
        Some(quote! {
            #openings
            #helpers::total(#types, (#(#sizes)*, #place), #[inline(always)] |#position| #passes, #closures)
        })
    }
}
