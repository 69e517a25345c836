//! Emits one loop: walk one row, look each key up in the others, and step down in every trie.

use super::routine::{Routine, code};
use crate::loops::{Access, FactorId, Kernel, Operand, Sink, Source, StageId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Routine<'_> {
    /// The loop at `depth` of a stage, with everything inside it.
    pub fn nest(&mut self, id: StageId, depth: usize) -> TokenStream {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let body = stage.loop_at(depth);
        let (driver, others) = (&body.operands[0], &body.operands[1..]);
        if let Some(cells) = self.cells(driver) {
            if matches!(body.kernels[..], [Kernel::CountCells]) {
                let count = self.total_of_ones(id, &quote!(#cells.count()));
                return quote!({ #count });
            }
            let code = self.with_kernels(id, depth, false);
            return quote!({ let walk = #cells.codes(); #code });
        }
        let (row, bounds) = (self.row(driver), self.bounds(id, depth));
        let partial = depth == 0 && self.partial;
        let clipped = if partial { quote!(part.clip(#row)) } else { quote!(#row) };
        // Each row of such a driver is walked once in all, so its own relation cannot be too short for it.
        let once =
            depth > 0 && program.factors[driver.factor].levels.starts_with(&stage.stack[..=depth]);
        let source = self.relation(driver);
        let guides: Vec<_> = (others.iter())
            .filter(|operand| {
                let is_own = once && source.is_some() && self.relation(operand) == source;
                !(is_own || matches!(operand.access, Access::Cell | Access::Same))
            })
            .collect();
        let rows = guides.into_iter().map(|operand| self.row(operand));
        let walk = match rows.map(|row| quote!(#row.keys)).reduce(|a, b| quote!(shorter(#a, #b))) {
            _ if stage.own_depth() == Some(depth) && stage.is_product() => {
                quote!(Keys::all(driver))
            }
            Some(shortest) if partial => quote!(part.walk(driver, #shortest)),
            Some(shortest) => quote!(Keys::least(driver, #shortest)),
            None if partial => quote!(part.walk(driver, driver.keys)),
            None => quote!(Keys::all(driver)),
        };
        let limits = self.limits(id, depth);
        let code =
            self.with_kernels(id, depth, partial || !bounds.is_empty() || !limits.is_empty());
        quote!({ let driver = #clipped #(.within(#bounds))* #limits; let walk = #walk; #code })
    }

    /// The loop itself, once `walk` has its keys.
    pub fn general_loop(&mut self, id: StageId, depth: usize) -> TokenStream {
        let (stage, x) = (&self.program.stages[id], code(depth));
        let body = stage.loop_at(depth);
        let (driver, others) = (&body.operands[0], &body.operands[1..]);
        let own = stage.own_depth() == Some(depth);
        let label = own.then(|| self.label(id)).map(|label| quote!(#label:));
        let (mut inside, mut before) = (self.inside(id, depth), TokenStream::new());
        if own && stage.is_product() {
            // The domain drives, so the first value without a row decides.
            let (total, tried) = (self.of_stage("total", id), self.of_stage("tried", id));
            before.extend(quote!(let mut #tried = 0;));
            let label = self.label(id);
            inside = quote!(if #total.seen() < #tried { break #label } #tried += 1; #inside);
        }
        let cells = self.cells(driver);
        if depth + 1 == stage.stack.len() && matches!(stage.sink, Sink::Accumulate | Sink::Cells) {
            let (accumulator, open) = (self.accumulator(id), self.of_stage("open", id));
            let (counting, walked) =
                (self.counting(id), cells.as_ref().map_or(quote!(driver), |cells| quote!(#cells)));
            before.extend(
                quote!(let mut #open = #accumulator.cells(#walked.extent(), 1, #counting)?;),
            );
        }
        let lookups = if cells.is_some() { quote!(walk.len()) } else { quote!(walk.most()) };
        before.extend(others.iter().map(|operand| self.prepare(operand, &lookups)));
        before.extend(body.absences.iter().map(|&atom| self.prepare_absence(atom, &lookups)));
        if cells.is_some() {
            let bounds = self.bounds(id, depth);
            return quote!({ #before #label for &#x in walk { #(if !(#bounds).contains(&#x) { continue })* #inside } });
        }
        if depth == 0 && stage.sink == Sink::Stream && stage.key.len() == 1 {
            before.extend(quote!(rows.expect(walk.most())?;));
        }
        let position = self.of_factor("position", driver.factor, 0);
        let (mut entry, mut walk) = (quote!((#position, #x)), quote!(walk));
        if let Some(operand) = self.sieve(id, depth) {
            let probe = self.of_factor("probe", operand.factor, operand.level);
            walk.extend(quote!(.sifted(#probe)));
        }
        if let Some(operand) = others.iter().find(|operand| operand.access == Access::Merge) {
            let (row, probe) =
                (self.row(operand), self.of_factor("probe", operand.factor, operand.level));
            let (cpu, levels) = (self.cpu(), [driver, operand].map(|it| self.level(it)));
            walk.extend(quote!(.merged(#cpu, #row, [#(#levels),*])));
            entry = quote!((#entry, #probe));
        }
        walk.extend(self.lookahead(id, depth));
        quote!({ #before #label for #entry in #walk { #inside } })
    }

    /// The hoisted operand, if any, against which the loop's keys are tested in bulk.
    pub fn sieve(&self, id: StageId, depth: usize) -> Option<Operand> {
        let (stage, operands) =
            (&self.program.stages[id], &self.program.stages[id].loop_at(depth).operands);
        // A quantifier or product often stops at its first key.
        let bulk = self.program.is_tuned
            && stage.loop_at(depth).lookahead.is_none()
            && !stage.is_product()
            && !stage.is_quantifier()
            && !self.program.is_cells(operands[0].factor);
        operands.iter().find(|operand| bulk && operand.access == Access::Marks).copied()
    }

    /// The body of the loop, from the point where the driver has given a key.
    fn inside(&mut self, id: StageId, depth: usize) -> TokenStream {
        let body = self.program.stages[id].loop_at(depth);
        let mut code = TokenStream::new();
        let (same, others): (Vec<_>, Vec<_>) =
            body.operands[1..].iter().partition(|it| it.access == Access::Same);
        for operand in others.into_iter().chain(&body.operands[..1]).chain(same) {
            code.extend(self.look_up(id, depth, operand));
        }
        if body.skips_losers {
            let (total, product) = (self.of_stage("total", id), self.of_stage("product", id));
            let (x, multiply) = (super::routine::code(depth), self.multiply(id, &body.ready));
            code.extend(quote! {
                if #total.beats(#x, || { #multiply Ok(#product.value()) }) { continue }
            });
        }
        code.extend(self.tests(&body.ready, &body.absences, &quote!(continue)));
        if let Some(rows) = self.noted_rows {
            code.extend(self.note_term(id, depth, rows));
            return code;
        }
        let merged = self.merged_totals(id, depth);
        for &hosted in &body.hosted[..body.hosted.len() - usize::from(merged.is_some())] {
            code.extend(self.hosted(hosted, &quote!(continue)));
        }
        code.extend(merged.unwrap_or_else(|| self.proceed(id, depth)));
        code
    }

    /// Multiplies what this loop completes, and goes on inwards.
    pub fn proceed(&mut self, id: StageId, depth: usize) -> TokenStream {
        let product = self.multiply(id, &self.program.stages[id].loop_at(depth).ready);
        let credits = self.program.stages[id].credits();
        let inner = if credits { self.credit_turn(depth) } else { self.descend(id, depth + 1) };
        quote!(#product #inner)
    }

    pub fn row(&mut self, operand: &Operand) -> Ident {
        self.of_factor("row", operand.factor, operand.level)
    }

    pub fn cells(&mut self, operand: &Operand) -> Option<Ident> {
        let stage = self
            .program
            .message(operand.factor)
            .filter(|_| self.program.is_cells(operand.factor))?;
        Some(self.of_stage("message", stage))
    }

    pub fn hoisted(&mut self, factor: FactorId, level: usize) -> Ident {
        let name = self.of_factor("hoisted", factor, level);
        self.scratch(name, quote!(Hoisted))
    }

    /// Does what the loop that reads a row needs done whenever that row changes.
    pub fn row_changed(&mut self, factor: FactorId, level: usize) -> TokenStream {
        let Some((stage, depth, operand)) = self.program.reader(factor, level) else {
            return quote!();
        };
        let mut code = TokenStream::new();
        let kernels = &self.program.stages[stage].loop_at(depth).kernels;
        let is_listed =
            operand.access != Access::Walk && kernels.iter().any(|it| it.sets().is_some());
        if (operand.access == Access::Marks || is_listed) && operand.known_at > 0 {
            let hoisted = self.hoisted(factor, level);
            code.extend(quote!(#hoisted.reset();));
        }
        let takes_vectors = |kernel: &Kernel| matches!(kernel, Kernel::Fold);
        if operand.access != Access::Walk && kernels.iter().any(takes_vectors) {
            let (vector, row, values) = (
                self.of_factor("vector", factor, 0),
                self.row(&operand),
                self.values_or_units(factor),
            );
            code.extend(quote!(let #vector = Vector::new(#row, #values);));
        }
        code
    }

    fn prepare(&mut self, operand: &Operand, lookups: &TokenStream) -> TokenStream {
        let (row, probe) =
            (self.row(operand), self.of_factor("probe", operand.factor, operand.level));
        match operand.access {
            Access::Marks => {
                let hoisted = self.hoisted(operand.factor, operand.level);
                quote!(let #probe = #hoisted.probe(#row, #lookups)?;)
            }
            Access::Gallop => quote!(let mut #probe = #row;),
            _ => quote!(),
        }
    }

    /// The ranges that comparisons allow the loop at `depth`.
    pub fn bounds(&mut self, id: StageId, depth: usize) -> Vec<TokenStream> {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let ready = stage.loop_at(depth).ready.iter();
        let bounds = ready.filter(|&&it| matches!(program.factors[it].source, Source::Bounds(_)));
        bounds.map(|&bound| self.range(id, bound, stage.stack[depth])).collect()
    }

    /// What makes a walk skip the keys that have nothing below them within the loop's `lookahead`.
    fn lookahead(&mut self, id: StageId, depth: usize) -> Option<TokenStream> {
        let body = self.program.stages[id].loop_at(depth);
        let (bound, walked) = (body.lookahead?, &body.operands[0]);
        let factor = &self.program.factors[walked.factor];
        let range = self.range(id, bound, factor.levels[walked.level + 1]);
        let (trie, level) = (self.trie(walked.factor), walked.level + factor.constants());
        Some(quote!(.reaching(#trie, #level, #range)))
    }
}
