//! Prints the kernels that the loop program has recorded, each in front of the general loop.
//!
//! A kernel for `Set`s is guarded by a constant, and the compiler keeps the branch that applies.

mod algebra;
mod cliques;
mod dense;
mod intersect;
mod operands;

use super::routine::Routine;
use crate::loops::{Kernel, Site, StageId};
use proc_macro2::TokenStream;
use quote::quote;

/// What the data must be like for a kernel, if anything, and its call.
type Call = (Option<TokenStream>, TokenStream);

impl Routine<'_> {
    /// The general loop, behind the kernels that can replace it. `clipped` says that `driver` is less
    /// than its whole row.
    pub fn with_kernels(&mut self, id: StageId, depth: usize, clipped: bool) -> TokenStream {
        let (mut code, general) = (TokenStream::new(), self.general_loop(id, depth));
        if self.noted_rows.is_some() {
            return general;
        }
        for kernel in &self.program.stages[id].loop_at(depth).kernels {
            let (suits, call) = match kernel {
                Kernel::Count { .. } => self.count(id, depth, clipped),
                Kernel::CountEach { inner, filters, .. } => {
                    self.count_each(id, depth, clipped, *inner, filters)
                }
                Kernel::Cliques { rows, links, .. } => self.cliques(id, rows, links),
                Kernel::List { .. } => self.list(id, depth, clipped),
                // These stand for a whole routine, or for a loop that has no general form.
                Kernel::CreditCliques { .. } | Kernel::Push { .. } | Kernel::CountCells => continue,
                Kernel::Fold => self.fold(id, depth),
                Kernel::FoldEach => self.fold_each(id),
                Kernel::FoldAllBut => self.fold_all_but(id, depth),
                Kernel::Multiply => self.multiply_rows(id, depth),
                Kernel::AddRows { rows } => self.add_rows(id, depth, rows),
                Kernel::DotRows { total, rows } => self.dot_rows(id, depth, *total, rows),
                Kernel::MatrixProduct => self.matrix_product(id, depth),
                Kernel::FoldPairs { inner, comparator } => {
                    self.fold_pairs(id, depth, *inner, *comparator)
                }
                Kernel::Scatter => self.scatter(id, depth),
            };
            let conditions = kernel.sets().map(|sets| self.are_sets(sets)).into_iter().chain(suits);
            code.extend(quote!(if #(#conditions)&&* { #call } else));
        }
        quote!(#code #general)
    }

    /// The last hosted stage and the rest of the loop's body. Where only `Set`s lie between two totals,
    /// the inner goes into the outer as it is, without a branch on whether it is empty.
    pub fn merged_totals(&mut self, id: StageId, depth: usize) -> Option<TokenStream> {
        let (Site { id: inner, .. }, factor) =
            Site { program: self.program, id, depth }.inner_total()?;
        let all_one = self.all_one(
            self.program.stages[id].factors.iter().copied().filter(|&other| other != factor),
        )?;
        let loops = self.stage(inner, &quote!(continue));
        let (outer, total, message) = (
            self.of_stage("total", id),
            self.of_stage("total", inner),
            self.of_stage("message", inner),
        );
        let (leave, general) = (self.leave_if_settled(id), self.proceed(id, depth));
        Some(quote! {
            #loops
            if #all_one {
                #outer.merge(#total)?;
                #leave
            } else if let Some(#message) = #total.finish() {
                #general
            }
        })
    }

    /// Sets a stage's total to that of `count` rows which are each one.
    pub fn total_of_ones(&mut self, id: StageId, count: &TokenStream) -> TokenStream {
        let (total, kind) = (self.of_stage("total", id), self.total_type(id));
        quote!(#total = #kind::ones(#count)?;)
    }
}
