//! Calls a program's routines in order.

mod arguments;
mod functions;
mod outcome;

pub use arguments::atom_keys;
pub use functions::Functions;
pub use outcome::head;

use super::names::{self, local};
use super::routine::Routine;
use crate::check::{Item, Query};
use crate::lower::{FactorId, Program, Sink, Source, StageId};
use arguments::constants;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Beyond this many loops, kernels beside the general loops cost too much build time.
const LOOPS_WORTH_TUNING: usize = 48;

pub struct Caller<'a> {
    pub runtime: &'a TokenStream,
    pub query: &'a Query,
    pub functions: &'a mut Functions,
}

pub fn message(stage: StageId) -> Ident {
    local(format_args!("message{stage}"))
}

fn arranged(factor: FactorId) -> Ident {
    local(format_args!("trie{factor}"))
}

impl Caller<'_> {
    /// Statements that end in the query's `Result`.
    pub fn evaluate(&mut self, program: &Program) -> TokenStream {
        let (runtime, run, result) = (self.runtime, self.run(program, true), self.result(program));
        quote!(#run #runtime::Ok(#result))
    }

    /// Statements that bind the `message` of the program's answer.
    pub fn run(&mut self, program: &Program, may_narrow: bool) -> TokenStream {
        let runtime = self.runtime;
        let mut code = self.arrange(program);
        let reach = self.reach(program).filter(|_| may_narrow);
        let narrows = reach.is_some();
        code.extend(reach);
        let mut last_reader = vec![0; program.stages.len()];
        for (turn, &routine) in program.routines.iter().enumerate() {
            let read = program.fused(routine).into_iter().flat_map(|stage| program.children(stage));
            read.for_each(|child| last_reader[child] = turn);
        }
        for (turn, &routine) in program.routines.iter().enumerate() {
            code.extend(self.call(program, routine, narrows));
            let is_original = |stage| program.stages.iter().any(|other| other.twin == Some(stage));
            for &read in program.routines[..turn].iter().filter(|&&read| last_reader[read] == turn)
            {
                let stage = &program.stages[read];
                if stage.sink != Sink::Scalar && !stage.keeps_witness() && !is_original(read) {
                    let buffer = local(format_args!("buffer{read}"));
                    code.extend(quote!(#runtime::drop(#buffer);));
                }
            }
        }
        code
    }

    fn arrange(&self, program: &Program) -> TokenStream {
        let mut code = TokenStream::new();
        let arrange = match self.query.options.parallel {
            Some(_) => quote!(arrange_in_parallel),
            None => quote!(arrange),
        };
        for (id, factor) in program.factors.iter().enumerate() {
            let (item, order) = match &factor.source {
                Source::Atom { item, order, .. } => (*item, order.clone()),
                Source::Test(item) => match &self.query.items[*item] {
                    Item::Atom(atom) => (*item, (0..atom.terms.len()).collect()),
                    _ => continue,
                },
                _ => continue,
            };
            let (trie, input) = (arranged(id), names::input(item));
            let order = order.into_iter().map(|column| column as u8);
            code.extend(quote!(let #trie = #input.#arrange(&[#(#order),*]);));
        }
        code
    }

    /// Looks for the few keys that can join, unless every outermost loop is as narrow as it gets.
    fn reach(&self, program: &Program) -> Option<TokenStream> {
        let runtime = self.runtime;
        let unanchored =
            program.routines.iter().map(|&routine| &program.stages[routine]).filter(|stage| {
                let driver = stage
                    .loops
                    .first()
                    .map(|first| &program.factors[first.members[0].factor].source);
                matches!(driver, Some(Source::Atom { constants: 0, .. } | Source::Message(_)))
            });
        let wanted: Vec<_> = unanchored.map(|stage| stage.stack[0]).collect();
        let atoms = atom_keys(runtime, self.query);
        let (reach, budget) = (local("reach"), local("budget"));
        let attributes = (0..self.query.attributes.len()).map(names::attribute);
        (!wanted.is_empty() && atoms.len() > 1 && attributes.len() > 1).then(|| {
            quote!(let #reach = #runtime::CandidateKeys::new(#budget, &[#(#atoms),*], &[#(#attributes.extent()),*], &[#(#wanted),*]);)
        })
    }

    fn call(&mut self, program: &Program, id: StageId, narrows: bool) -> TokenStream {
        let (runtime, stage) = (self.runtime, &program.stages[id]);
        let parallel = self.query.options.parallel.is_some();
        let narrows = narrows && !stage.loops.is_empty();
        let splits = parallel
            && !stage.loops.is_empty()
            && match stage.sink {
                Sink::Scalar => !stage.is_product() && !stage.is_quantifier(),
                Sink::Stream => true,
                _ => stage.own_depth() != Some(0),
            };
        let tuned = program.stages.iter().map(|stage| stage.loops.len()).sum::<usize>()
            <= LOOPS_WORTH_TUNING;
        let (definition, parameters) =
            Routine::new(self.query, program, id, narrows || splits, tuned).define();
        // A single loop is mostly a kernel call, and costs less than the call around it.
        let small = program.fused(id).len() == 1 && stage.loops.len() < 2;
        let function = self
            .functions
            .define(if small { quote!(#[inline]) } else { quote!(#[inline(never)]) }, &definition);
        let arguments =
            parameters.iter().map(|parameter| self.argument(program, parameter, narrows));
        let (bags, part, rows, reach) =
            (local("bags"), local("part"), local("rows"), local("reach"));
        let mut call = quote!(#bags::#function(#(#arguments),*));
        if splits {
            let driver = self.driver(program, id);
            call = match stage.operator().filter(|_| stage.sink == Sink::Scalar) {
                None => {
                    quote!(#runtime::parallel_rows(#driver, #part, #rows, |#part, #rows| #call))
                }
                Some(ajar_plan::Operator::Sum) => {
                    quote!(#runtime::parallel_total(#runtime::PhantomData::<#runtime::Sum>, #driver, #part, |#part| #call))
                }
                Some(operator) => {
                    let operator = names::operator(operator);
                    quote!(#runtime::parallel_total(#operator, #driver, #part, |#part| #call))
                }
            };
        }
        let whole = match (narrows, splits, stage.stack.first()) {
            (true, _, first) => quote!(let #part = #reach.part(#first);),
            (false, true, _) => quote!(let #part = #runtime::KeyRange::ALL;),
            (false, false, _) => quote!(),
        };
        self.deliver(program, id, &quote!({ #whole #call }), narrows)
    }

    /// Binds a routine's message to the outcome of `call`, or to its twin's.
    fn deliver(
        &self,
        program: &Program,
        id: StageId,
        call: &TokenStream,
        narrows: bool,
    ) -> TokenStream {
        let (runtime, stage, name) = (self.runtime, &program.stages[id], message(id));
        let (place, arity) = (self.place(program, id), stage.key.len());
        let (budget, rows, buffer) =
            (local("budget"), local("rows"), local(format_args!("buffer{id}")));
        let run = quote!(#runtime::locate(#call, #place)?);
        let fill = quote!(#rows.start(#arity); #run;);
        let (before, value) = if stage.sink == Sink::Scalar {
            (quote!(), run)
        } else if id == program.answer() {
            let scales = program.scales().map(|factor| {
                let (trie, constants) = (arranged(factor), constants(program, factor));
                quote!(#runtime::locate(#rows.scale(#trie.trie().below(&[#(#constants),*]), #trie.values()), #place)?;)
            });
            let seal = quote!(#runtime::locate(#rows.seal_result(), #place)?);
            let before = quote!(let mut #buffer = #runtime::Builder::owned(#budget););
            (before, quote!({ let #rows = &mut #buffer; #fill #(#scales)* #seal; &mut #buffer }))
        } else {
            let before =
                quote!(let mut #buffer = #runtime::Scratch::<#runtime::Builder<_>>::take(#budget););
            (
                before,
                quote!({ let #rows = &mut *#buffer; #fill #runtime::locate(#rows.seal(), #place)?; &*#buffer }),
            )
        };
        let Some(twin) = stage.twin else { return quote!(#before let #name = #value;) };
        let (same, original) = (self.same(program, id, twin, narrows), message(twin));
        quote!(#before let #name = if #same { #runtime::Clone::clone(&#original) } else { #value };)
    }
}
