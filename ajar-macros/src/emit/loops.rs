//! Emits one loop: walk one row, look each key up in the others, and step down in every trie.

use super::routine::{Parameter, Routine, code};
use crate::check::Item;
use crate::lower::{Access, FactorId, Member, Sink, Source, StageId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Routine<'_> {
    /// The loop at `depth` of a stage, with everything inside it.
    pub fn nest(&mut self, id: StageId, depth: usize) -> TokenStream {
        let (program, x) = (self.program, code(depth));
        let (stage, body) = (&program.stages[id], program.stages[id].loop_at(depth));
        let (driver, others) = (&body.members[0], &body.members[1..]);
        let bounds = self.bounds(id, depth);
        let own = stage.own_depth() == Some(depth);
        let label = own.then(|| self.label(id)).map(|label| quote!(#label:));
        let mut inside = self.inside(id, depth);
        let mut before = TokenStream::new();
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
        if let Some(cells) = cells {
            let probes: TokenStream =
                others.iter().map(|member| self.prepare(member, &quote!(walk.len()))).collect();
            let squares =
                self.squares(id).map(|(applies, call)| quote!(if #applies { #call } else));
            return quote!(#squares {
                let walk = #cells.codes();
                #before #probes
                #label for &#x in walk { #(if !#bounds.contains(&#x) { continue })* #inside }
            });
        }
        let (row, partial) = (self.row(driver), depth == 0 && self.partial);
        let clipped = if partial { quote!(part.clip(#row)) } else { quote!(#row) };
        // Each row of such a driver is walked once in all, so its own relation cannot be too short for it.
        let once =
            depth > 0 && program.factors[driver.factor].levels.starts_with(&stage.stack[..=depth]);
        let source = self.relation(driver);
        let guides: Vec<_> = (others.iter())
            .filter(|member| {
                member.access != Access::Cell
                    && !(once && source.is_some() && self.relation(member) == source)
            })
            .collect();
        let rows = guides.into_iter().map(|member| self.row(member));
        let walk = match rows.map(|row| quote!(#row.keys)).reduce(|a, b| quote!(shorter(#a, #b))) {
            _ if own && stage.is_product() => quote!(Keys::all(driver)),
            Some(shortest) if partial => quote!(part.walk(driver, #shortest)),
            Some(shortest) => quote!(Keys::least(driver, #shortest)),
            None if partial => quote!(part.walk(driver, driver.keys)),
            None => quote!(Keys::all(driver)),
        };
        if depth == 0 && stage.sink == Sink::Stream && stage.key.len() == 1 {
            before.extend(quote!(rows.expect(walk.most())?;));
        }
        before.extend(others.iter().map(|member| self.prepare(member, &quote!(walk.most()))));
        let sieve = self
            .sieve(id, depth)
            .map(|member| self.of_factor("probe", member.factor, member.level));
        let (sifted, position) = (
            sieve.map(|probe| quote!(.sifted(#probe))),
            self.of_factor("position", driver.factor, 0),
        );
        let general = quote!({ #before #label for (#position, #x) in walk #sifted { #inside } });
        let general = self.with_kernels(id, depth, partial || !bounds.is_empty(), general);
        quote!({ let driver = #clipped #(.within(#bounds))*; let walk = #walk; #general })
    }

    /// The hoisted member, if any, against which the loop's keys are tested in bulk.
    pub fn sieve(&self, id: StageId, depth: usize) -> Option<Member> {
        let (stage, members) =
            (&self.program.stages[id], &self.program.stages[id].loop_at(depth).members);
        // A quantifier or product often stops at its first key.
        let bulk = self.tuned
            && !stage.is_product()
            && !stage.is_quantifier()
            && !self.program.is_cells(members[0].factor);
        members.iter().find(|member| bulk && member.access == Access::Marks).copied()
    }

    /// The body of the loop, from the point where the driver has given a key.
    fn inside(&mut self, id: StageId, depth: usize) -> TokenStream {
        let body = self.program.stages[id].loop_at(depth);
        let mut code = TokenStream::new();
        for member in body.members[1..].iter().chain(&body.members[..1]) {
            code.extend(self.look_up(id, depth, member));
        }
        code.extend(self.tests(&body.ready, &quote!(continue)));
        let merged = self.merged_totals(id, depth);
        for &hosted in &body.hosted[..body.hosted.len() - usize::from(merged.is_some())] {
            code.extend(self.hosted(hosted));
        }
        code.extend(merged.unwrap_or_else(|| self.proceed(id, depth)));
        code
    }

    /// Multiplies what this loop completes, and goes on inwards.
    pub fn proceed(&mut self, id: StageId, depth: usize) -> TokenStream {
        let product = self.multiply(id, &self.program.stages[id].loop_at(depth).ready);
        let inner = self.descend(id, depth + 1);
        quote!(#product #inner)
    }

    pub fn row(&mut self, member: &Member) -> Ident {
        self.of_factor("row", member.factor, member.level)
    }

    pub fn cells(&mut self, member: &Member) -> Option<Ident> {
        let stage =
            self.program.message(member.factor).filter(|_| self.program.is_cells(member.factor))?;
        Some(self.of_stage("message", stage))
    }

    pub fn hoisted(&mut self, factor: FactorId, level: usize) -> Ident {
        let name = self.of_factor("hoisted", factor, level);
        self.scratch(name, quote!(Hoisted))
    }

    /// The loop, as its stage and depth, and the member that read a factor's `level`.
    pub fn reader(&self, factor: FactorId, level: usize) -> Option<(StageId, usize, Member)> {
        let program = self.program;
        let (stage, attribute) =
            (program.factors[factor].stage, program.factors[factor].levels.get(level)?);
        let depth = program.stages[stage].stack.iter().position(|bound| bound == attribute)?;
        let owner = program.owner(stage, depth);
        let members = &program.stages[owner].loop_at(depth).members;
        Some((owner, depth, *members.iter().find(|member| member.factor == factor)?))
    }

    /// Does what the loop that reads a row needs done whenever that row changes.
    pub fn row_changed(&mut self, factor: FactorId, level: usize) -> TokenStream {
        let Some((stage, depth, member)) = self.reader(factor, level) else { return quote!() };
        let mut code = TokenStream::new();
        if member.access == Access::Marks && member.known_at > 0 {
            let hoisted = self.hoisted(factor, level);
            code.extend(quote!(#hoisted.reset();));
        }
        if member.access != Access::Walk && self.folds(stage, depth) {
            let (vector, row, values) =
                (self.of_factor("vector", factor, 0), self.row(&member), self.values(factor).0);
            code.extend(quote!(let #vector = Vector::new(#row, #values);));
        }
        code
    }

    fn prepare(&mut self, member: &Member, lookups: &TokenStream) -> TokenStream {
        let (row, probe) = (self.row(member), self.of_factor("probe", member.factor, member.level));
        match member.access {
            Access::Marks => {
                let hoisted = self.hoisted(member.factor, member.level);
                quote!(let #probe = #hoisted.probe(#row, #lookups)?;)
            }
            Access::Gallop => quote!(let mut #probe = #row;),
            _ => quote!(),
        }
    }

    /// The ranges that comparisons allow the loop at `depth`.
    fn bounds(&mut self, id: StageId, depth: usize) -> Vec<TokenStream> {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let mut bounds = Vec::new();
        for &factor in &stage.loop_at(depth).ready {
            if let Source::Bounds(item) = program.factors[factor].source
                && let Item::Comparison(comparison) = &self.query.items[item]
            {
                let on_left = comparison.left == stage.stack[depth];
                let other =
                    self.codes(id, &[if on_left { comparison.right } else { comparison.left }]);
                let parameter = Parameter::Bounds(item, comparison.relation, on_left);
                let closure = self.closure(parameter, quote!((u32) -> Range<u32>));
                bounds.push(quote!(#closure(#(#other)*)));
            }
        }
        bounds
    }
}
