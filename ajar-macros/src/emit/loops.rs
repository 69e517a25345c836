//! Emits one loop: walk one row, look each key up in the others, and step down in every trie.

use super::routine::{Parameter, Routine, code};
use crate::check::Item;
use crate::lower::{Access, FactorId, Loop, Member, Role, Sink, Source, StageId};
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
        let (length, extent) = match self.cells(driver) {
            Some(cells) => (quote!(#cells.codes().len()), quote!(#cells.extent())),
            None => (quote!(driver.len()), quote!(driver.extent())),
        };
        for member in others {
            before.extend(self.prepare(member, &length));
        }
        if depth + 1 == stage.stack.len() && matches!(stage.sink, Sink::Accumulate | Sink::Cells) {
            let (cells, open, counting) =
                (self.accumulator(id), self.of_stage("open", id), self.counting(id));
            before.extend(quote!(let mut #open = #cells.cells(#extent, #counting)?;));
        }
        if let Some(cells) = self.cells(driver) {
            return quote!({ #before #label for &#x in #cells.codes() { #(if !#bounds.contains(&#x) { continue })* #inside } });
        }
        let row = self.row(driver);
        let partial = depth == 0 && self.partial;
        let clipped = if partial { quote!(part.clip(#row)) } else { quote!(#row) };
        let rows = others
            .iter()
            .filter(|member| member.access != Access::Cell)
            .map(|member| self.row(member));
        let shortest = rows.map(|row| quote!(#row.keys)).reduce(|a, b| quote!(shorter(#a, #b)));
        let runs = match shortest {
            _ if own && stage.is_product() => None,
            shortest if partial => Some(shortest.map_or(
                quote!(part.runs(driver, driver.keys)),
                |keys| quote!(part.runs(driver, #keys)),
            )),
            shortest => shortest.map(|keys| quote!(Runs::new(driver, #keys))),
        };
        if depth == 0 && stage.sink == Sink::Stream && stage.key.len() == 1 {
            let most = runs.as_ref().map_or(quote!(driver.len()), |runs| quote!(#runs.most()));
            before.extend(quote!(rows.expect(#most)?;));
        }
        let position = self.of_factor("position", driver.factor, 0);
        let walk = match runs {
            Some(runs) => {
                quote!(#label for run in #runs { for (#position, #x) in run.entries() { #inside } })
            }
            None => quote!(#label for (#position, #x) in driver.entries() { #inside }),
        };
        let general =
            self.with_kernels(id, depth, partial || !bounds.is_empty(), quote!({ #before #walk }));
        quote!({ let driver = #clipped #(.within(#bounds))*; #general })
    }

    /// The body of the loop, from the point where the driver has given a key.
    fn inside(&mut self, id: StageId, depth: usize) -> TokenStream {
        let body = self.program.stages[id].loop_at(depth);
        let mut code = TokenStream::new();
        for member in body.members[1..].iter().chain(&body.members[..1]) {
            code.extend(self.look_up(id, depth, member));
        }
        code.extend(self.tests(&body.ready, &quote!(continue)));
        let shortcut = self.shortcut(id, depth);
        let regular = body.hosted.len() - usize::from(shortcut.is_some());
        for &hosted in &body.hosted[..regular] {
            code.extend(self.hosted(hosted));
        }
        code.extend(shortcut.unwrap_or_else(|| self.proceed(id, depth)));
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

    fn cells(&mut self, member: &Member) -> Option<Ident> {
        let stage =
            self.program.message(member.factor).filter(|_| self.program.is_cells(member.factor))?;
        Some(self.of_stage("message", stage))
    }

    pub fn hoisted(&mut self, factor: FactorId, level: usize) -> Ident {
        let name = self.of_factor("hoisted", factor, level);
        self.scratch(name, quote!(Hoisted))
    }

    /// The loop and member that read a factor's `level`.
    fn reader(&self, factor: FactorId, level: usize) -> Option<(usize, &Member)> {
        let program = self.program;
        let (stage, attribute) =
            (program.factors[factor].stage, program.factors[factor].levels.get(level)?);
        let depth = program.stages[stage].stack.iter().position(|bound| bound == attribute)?;
        let members = &program.stages[program.owner(stage, depth)].loop_at(depth).members;
        Some((depth, members.iter().find(|member| member.factor == factor)?))
    }

    /// Tells the table of a hoisted row that the row is another.
    pub fn row_changed(&mut self, factor: FactorId, level: usize) -> Option<TokenStream> {
        self.reader(factor, level)
            .filter(|(_, member)| member.access == Access::Marks && member.known_at > 0)?;
        let hoisted = self.hoisted(factor, level);
        Some(quote!(#hoisted.reset();))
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

    /// Finds the loop's key in `member`, or skips the key, and names the row below it.
    fn look_up(&mut self, id: StageId, depth: usize, member: &Member) -> TokenStream {
        let (program, factor, x) = (self.program, member.factor, code(depth));
        if let Some(cells) = self.cells(member) {
            let walked = member.access == Access::Walk;
            return if walked { quote!() } else { quote!(if !#cells.contains(#x) { continue }) };
        }
        let (position, next) = (self.of_factor("position", factor, 0), program.next_level(member));
        let (row, probe) = (self.row(member), self.of_factor("probe", factor, member.level));
        let levels = program.factors[factor].levels.len();
        let mut below =
            (member.level + 1 < levels).then(|| self.descent(factor, member.level, &position));
        let found = match member.access {
            Access::Index if below.is_some() => {
                let index = self.index(factor);
                below = Some(quote!(#index.child(#x)));
                None
            }
            Access::Index => {
                let index = self.index(factor);
                Some(quote!(#index.find(#x)))
            }
            Access::Marks => Some(quote!(#probe.find(#x))),
            Access::Gallop => Some(quote!(#probe.advance(#x))),
            Access::Search => Some(quote!(#row.find(#x))),
            Access::Walk | Access::Cell => None,
        };
        let mut code =
            found.map_or(quote!(), |found| quote!(let Some(#position) = #found else { continue };));
        for level in member.level + 1..next {
            code.extend(quote!(let Some(#position) = #below.find(#x) else { continue };));
            below = (level + 1 < levels).then(|| self.descent(factor, level, &position));
        }
        if let Some(below) = below {
            let row = self.of_factor("row", factor, next);
            code.extend(quote!(let #row = #below;));
            if member.access == Access::Index && !self.is_walked_at_once(id, depth, factor, next) {
                code.extend(quote!(if #row.is_empty() { continue }));
            }
            code.extend(self.row_changed(factor, next));
        }
        code
    }

    /// Whether a row drives all that remains of this turn. An empty one then needs no test, which
    /// the processor would often mispredict.
    fn is_walked_at_once(&self, id: StageId, depth: usize, factor: FactorId, level: usize) -> bool {
        let stage = &self.program.stages[id];
        let Loop { hosted, ready, .. } = stage.loop_at(depth);
        let computes = |&other: &FactorId| {
            matches!(self.program.factors[other].source, Source::Test(_) | Source::Weight(_))
        };
        hosted.len() + usize::from(depth + 1 < stage.stack.len()) == 1
            && (stage.role != Role::Result || hosted.len() == 1)
            && !ready.iter().any(computes)
            && self
                .reader(factor, level)
                .is_some_and(|(at, member)| at == depth + 1 && member.access == Access::Walk)
    }

    fn index(&mut self, factor: FactorId) -> Ident {
        let (name, trie) = (self.of_factor("index", factor, 0), self.trie(factor));
        self.set_up(name, |name| quote!(let #name = #trie.index();))
    }

    /// The row below `position` of `level`.
    fn descent(&mut self, factor: FactorId, level: usize, position: &Ident) -> TokenStream {
        let trie = self.trie(factor);
        let level = level + self.program.factors[factor].constants();
        if self.fused_message(factor).is_some() {
            return quote!(#trie.descent(#level).child(#position));
        }
        let name = self.of_factor("descent", factor, level);
        let descent = self.set_up(name, |name| quote!(let #name = #trie.descent(#level);));
        quote!(#descent.child(#position))
    }
}
