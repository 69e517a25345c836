//! Emits a stage: its loops, and its sink around them.

use super::routine::{Parameter, Routine, code};
use crate::loops::{FactorId, Role, Sink, Source, StageId};
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Routine<'_> {
    pub fn body(&mut self) -> TokenStream {
        let (program, root) = (self.program, self.root);
        let scalar = program.stages[root].sink == Sink::Scalar;
        let skip = if scalar { quote!(return Ok(None)) } else { quote!(return Ok(())) };
        let mut code = TokenStream::new();
        for factor in
            program.fused(root).into_iter().flat_map(|stage| &program.stages[stage].factors)
        {
            if self.fused_message(*factor).is_none() {
                code.extend(self.open(*factor, &skip));
            }
        }
        let loops = self.stage(root, &skip);
        code.extend(if program.stages[root].credits() {
            self.around_credits(&loops)
        } else {
            loops
        });
        let value = match program.stages[root].role {
            _ if !scalar => quote!(()),
            Role::Result => {
                let product = self.of_stage("product", root);
                quote!(Some(#product.value()))
            }
            _ => self.finished_total(root),
        };
        quote!(#code Ok(#value))
    }

    /// Finds where a factor's rows start. `skip` leaves the enclosing loop's turn, or the function.
    fn open(&mut self, id: FactorId, skip: &TokenStream) -> TokenStream {
        let factor = &self.program.factors[id];
        let constants: Vec<_> = match &factor.source {
            Source::Atom { .. } => self.constants(id),
            Source::Message(stage) if self.program.stages[*stage].sink == Sink::Scalar => {
                let kind = self.value_type(*stage);
                let given = self.plain(Parameter::Scalar(*stage), "scalar", quote!(Option<#kind>));
                let message = self.of_stage("message", *stage);
                return quote!(let Some(#message) = #given else { #skip };);
            }
            Source::Message(_) => Vec::new(),
            _ => return quote!(),
        };
        let trie = self.trie(id);
        if factor.levels.is_empty() {
            let position = self.of_factor("position", id, 0);
            return quote!(let Some(#position) = #trie.position(&[#(#constants),*]) else { #skip };);
        }
        let row = self.of_factor("row", id, 0);
        let changed = self.row_changed(id, 0);
        quote! {
            let #row = #trie.below(&[#(#constants),*]);
            if #row.is_empty() { #skip }
            #changed
        }
    }

    pub fn constant(&mut self, item: usize, column: usize) -> Ident {
        self.plain(Parameter::Constant(item, column), "constant", quote!(u32))
    }

    /// The codes above a factor's first level.
    pub fn constants(&mut self, factor: FactorId) -> Vec<Ident> {
        self.program
            .constants(factor)
            .into_iter()
            .map(|(item, column)| self.constant(item, column))
            .collect()
    }

    pub fn codes(&self, stage: StageId, attributes: &[Attribute]) -> Vec<Ident> {
        let stack = &self.program.stages[stage].stack;
        attributes
            .iter()
            .filter_map(|at| stack.iter().position(|bound| bound == at))
            .map(code)
            .collect()
    }

    /// A fused stage in the body of its host. Afterwards its message is there and not empty.
    pub fn hosted(&mut self, id: StageId, skip: &TokenStream) -> TokenStream {
        let program = self.program;
        let (stage, message) = (&program.stages[id], self.of_stage("message", id));
        let loops = self.stage(id, skip);
        let mut value = match stage.sink {
            Sink::Scalar => {
                let total = self.finished_total(id);
                quote!({ #loops let Some(value) = #total else { #skip }; value })
            }
            Sink::Cells => {
                let (cells, counting) = (self.accumulator(id), self.counting(id));
                let sort = stage.sorted.then(|| quote!(#cells.sort();));
                quote!({ #cells.clear(#counting); #loops if #cells.is_empty() { #skip } #sort &*#cells })
            }
            _ => {
                let (rows, arity) = (self.rows(id), stage.key.len());
                quote!({ #rows.start(#arity); #loops #rows.seal()?; &*#rows })
            }
        };
        if let Some(twin) = stage.twin {
            let same = self.plain(Parameter::Same(id, twin), "same", quote!(bool));
            let original = self.of_stage("message", twin);
            value = quote!(if #same { Clone::clone(&#original) } else #value);
        }
        let factor = (0..program.factors.len()).find(|&factor| program.message(factor) == Some(id));
        let opened = factor.filter(|_| !matches!(stage.sink, Sink::Scalar | Sink::Cells));
        let opened = opened.map(|factor| self.open(factor, skip));
        quote!(let #message = #value; #opened)
    }

    /// Runs a stage's loops, leaving a total or filled buffers.
    pub fn stage(&mut self, id: StageId, skip: &TokenStream) -> TokenStream {
        let stage = &self.program.stages[id];
        let (product, kind) = (self.of_stage("product", id), self.value_type(id));
        let (tests, factors) =
            (self.tests(&stage.ready, &[], skip), self.multiply(id, &stage.ready));
        let first = self.program.hosted_first(id).into_iter();
        let first: TokenStream = first.map(|hosted| self.hosted(hosted, skip)).collect();
        let mut loops = self.descend(id, stage.depth);
        if stage.sink == Sink::Sort {
            let (aggregator, rows, arity) = (self.aggregator(id), self.rows(id), stage.key.len());
            let last = stage.own_depth() == Some(stage.stack.len() - 1);
            let drain = last.then(|| quote!(#aggregator.drain(#rows)?;));
            loops = quote!(#aggregator.start(#arity); #loops #drain);
        }
        quote!(#tests let #product = Product::<#kind>::ONE; #factors #first #loops)
    }

    /// Everything from the loop at `depth` inwards, with what its sink does before and after it.
    pub fn descend(&mut self, id: StageId, depth: usize) -> TokenStream {
        let stage = &self.program.stages[id];
        if depth == stage.stack.len() {
            return self.deposit(id);
        }
        let inner = self.nest(id, depth);
        if stage.own_depth() != Some(depth) {
            return inner;
        }
        let outer = self.codes(id, &stage.stack[stage.depth..depth]);
        match (stage.sink, stage.role) {
            (Sink::Scalar | Sink::Stream, Role::Aggregate(..)) => {
                let (total, kind) = (self.of_stage("total", id), self.total_type(id));
                let push = (stage.sink == Sink::Stream).then(|| {
                    let (rows, total) = (self.rows(id), self.finished_total(id));
                    match stage.keeps_witness() {
                        true => quote!(#rows.push_best(&[#(#outer),*], #total)?;),
                        false => quote!(if let Some(value) = #total { #rows.push(&[#(#outer),*], value)?; }),
                    }
                });
                quote!(let mut #total = #kind::empty(); #inner #push)
            }
            (Sink::Accumulate, _) => {
                let (cells, rows, counting) =
                    (self.accumulator(id), self.rows(id), self.counting(id));
                quote!(#inner #cells.drain(&[#(#outer),*], #rows, #counting)?;)
            }
            (Sink::Sort, _) if depth + 1 < stage.stack.len() => {
                let (aggregator, rows) = (self.aggregator(id), self.rows(id));
                quote!(#inner #aggregator.drain(#rows)?;)
            }
            _ => inner,
        }
    }

    /// Hands one assignment's product to the sink.
    fn deposit(&mut self, id: StageId) -> TokenStream {
        let stage = &self.program.stages[id];
        let (product, key) = (self.of_stage("product", id), self.codes(id, &stage.key));
        let value = quote!(#product.value());
        match (stage.sink, stage.role) {
            (Sink::Scalar, Role::Result) => quote!(),
            (Sink::Stream, Role::Result | Role::Keep(_)) => {
                let rows = self.rows(id);
                quote!(#rows.push(&[#(#key),*], #value)?;)
            }
            (Sink::Stream, _) if stage.keeps_witness() => {
                let (total, witness) = (self.of_stage("total", id), stage.own_depth().map(code));
                quote!(#total.offer(#witness, #value)?;)
            }
            (Sink::Scalar | Sink::Stream, _) => {
                let total = self.of_stage("total", id);
                let leave = self.leave_if_settled(id);
                quote!(#total.add(#value)?; #leave)
            }
            (Sink::Accumulate | Sink::Cells, _) => {
                let (open, counting, last) =
                    (self.of_stage("open", id), self.counting(id), key.last());
                quote!(#open.add(#last, #value, #counting)?;)
            }
            (Sink::Credit(_), _) => unreachable!("each turn of its loops credits"),
            (Sink::Sort, _) => {
                let (aggregator, witness) = (self.aggregator(id), stage.own_depth().map(code));
                quote!(#aggregator.add(&[#(#key),*], #witness, #value)?;)
            }
        }
    }

    pub fn leave_if_settled(&mut self, id: StageId) -> TokenStream {
        if self.program.stages[id].is_product() {
            return quote!();
        }
        let (total, label) = (self.of_stage("total", id), self.label(id));
        quote!(if #total.is_settled() { break #label })
    }

    /// The label of the loop over a stage's own attribute.
    pub fn label(&mut self, id: StageId) -> syn::Lifetime {
        let name = self.of_stage("aggregate", id);
        syn::Lifetime::new(&format!("'{name}"), name.span())
    }

    pub fn total_type(&mut self, id: StageId) -> TokenStream {
        let (value, operator) = (self.value_type(id), self.operator_type(id));
        if self.program.stages[id].is_product() {
            quote!(DomainProduct::<#value>)
        } else if self.program.stages[id].keeps_witness() {
            quote!(BestOf::<#value, #operator>)
        } else {
            quote!(Total::<#value, #operator>)
        }
    }

    fn finished_total(&mut self, id: StageId) -> TokenStream {
        let (stage, total) = (&self.program.stages[id], self.of_stage("total", id));
        match stage.attribute().filter(|_| stage.is_product()) {
            Some(attribute) => {
                let size = self.plain(Parameter::DomainSize(attribute), "size", quote!(usize));
                quote!(#total.finish(#size)?)
            }
            None => quote!(#total.finish()),
        }
    }

    pub fn rows(&mut self, id: StageId) -> Ident {
        if id == self.root {
            return quote::format_ident!("rows");
        }
        let (name, value) = (self.of_stage("rows", id), self.value_type(id));
        self.scratch(name, quote!(Builder<#value>))
    }

    pub fn accumulator(&mut self, id: StageId) -> Ident {
        let (name, value, operator) =
            (self.of_stage("cells", id), self.value_type(id), self.operator_type(id));
        self.scratch(name, quote!(Accumulator<#value, #operator>))
    }

    fn aggregator(&mut self, id: StageId) -> Ident {
        let (name, value, operator) =
            (self.of_stage("aggregator", id), self.value_type(id), self.operator_type(id));
        let merge =
            if self.program.stages[id].keeps_witness() { quote!(Best) } else { quote!(Add) };
        self.scratch(name, quote!(SortingAggregator<#value, #merge<#operator>>))
    }
}
