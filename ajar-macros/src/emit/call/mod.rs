//! Calls a program's routines in order.

mod arguments;
mod functions;
mod narrowing;
mod outcome;
mod push;
mod tries;

pub use arguments::atom_keys;
pub use functions::Functions;
pub use outcome::head;

use super::names::{self, local};
use super::routine::{Parameter, Routine};
use crate::algebra::Ranking;
use crate::check::Query;
use crate::loops::{FactorId, Program, Sink, StageId};
use arguments::constants;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub struct Caller<'a> {
    pub runtime: &'a TokenStream,
    pub query: &'a Query,
    pub functions: &'a mut Functions,
    /// Whether the program computes exact counts, and so takes every stored relation for a `Set`.
    pub counts: bool,
    /// The numbering of the program's keys, if it is a ranked node's.
    pub ranking: Option<Ranking>,
    /// For each node that the program may read, the level of its trie that holds each column.
    pub levels: &'a [Vec<usize>],
    /// Whether the program reads the `Class` of each stored annotation in its place.
    pub classifies: bool,
    /// Whether `share_reach` has bound `reach` for all programs.
    pub has_reach: bool,
}

pub fn message(stage: StageId) -> Ident {
    local(format_args!("message{stage}"))
}

fn arranged(factor: FactorId) -> Ident {
    local(format_args!("trie{factor}"))
}

impl<'a> Caller<'a> {
    pub fn new(runtime: &'a TokenStream, query: &'a Query, functions: &'a mut Functions) -> Self {
        let (counts, ranking, levels, classifies, has_reach) = Default::default();
        Self { runtime, query, functions, counts, ranking, levels, classifies, has_reach }
    }

    /// Statements that end in the query's `Result`.
    pub fn evaluate(&mut self, program: &Program, may_narrow: bool) -> TokenStream {
        let (runtime, run, result) =
            (self.runtime, self.run(program, None, may_narrow), self.result(program));
        quote!(#run #runtime::Ok(#result))
    }

    /// Statements that write the program's answer into the rows of a node.
    pub fn fill(&mut self, program: &Program, node: &Ident) -> TokenStream {
        let (runtime, run, answer) =
            (self.runtime, self.run(program, Some(node), false), program.answer());
        let (total, place) = (message(answer), self.place(program, answer));
        let store = (program.stages[answer].sink == Sink::Scalar)
            .then(|| quote!(#runtime::locate(#node.store_total(#total), #place)?;));
        quote!(#run #store)
    }

    /// Statements that bind the `message` of the program's answer. Its rows go into `node`, or else
    /// into a result.
    fn run(&mut self, program: &Program, node: Option<&Ident>, may_narrow: bool) -> TokenStream {
        let runtime = self.runtime;
        let mut code = self.arrange(program);
        let reach = self.reach(program).filter(|_| may_narrow);
        let narrows = reach.is_some() || self.has_reach;
        code.extend(reach);
        let mut last_reader = vec![0; program.stages.len()];
        for (turn, &routine) in program.routines.iter().enumerate() {
            let read = program.fused(routine).into_iter().flat_map(|stage| program.children(stage));
            read.for_each(|child| last_reader[child] = turn);
        }
        for (turn, &routine) in program.routines.iter().enumerate() {
            let call = self.call(program, routine, narrows);
            code.extend(self.deliver(program, routine, &call, node, narrows));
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

    fn call(&mut self, program: &Program, id: StageId, narrows: bool) -> TokenStream {
        let (runtime, stage) = (self.runtime, &program.stages[id]);
        // Each part would make its own copy of the classes.
        let parallel = self.query.options.parallel.is_some() && !self.classifies;
        let walks_trie = !stage.loops.is_empty() && program.hosted_first(id).is_empty();
        let narrows = narrows && walks_trie;
        let splits = parallel
            && walks_trie
            && match stage.sink {
                Sink::Scalar => !stage.is_product() && !stage.is_quantifier(),
                Sink::Stream => !stage.key.is_empty(),
                Sink::Credit(_) => false,
                _ => stage.own_depth() != Some(0),
            };
        let (definition, parameters) = Routine::new(program, id, narrows || splits).define();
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
                Some(operator) => {
                    let operator = names::operator_marker(runtime, operator);
                    quote!(#runtime::parallel_total(#operator, #driver, #part, |#part| #call))
                }
            };
        }
        let first = stage.stack.first().map(|&at| program.contraction.names[at]);
        let whole = match (narrows, splits, first) {
            (true, _, first) => quote!(let #part = #reach.part(#first);),
            (false, true, _) => quote!(let #part = #runtime::KeyRange::ALL;),
            (false, false, _) => quote!(),
        };
        match program.push(id) {
            Some(operands) => {
                let call = self.push_or_pull(program, id, operands, narrows || splits, &call);
                quote!({ #whole #call })
            }
            None => quote!({ #whole #call }),
        }
    }

    /// Binds a routine's message to the outcome of `call`, or to its twin's.
    fn deliver(
        &self,
        program: &Program,
        id: StageId,
        call: &TokenStream,
        node: Option<&Ident>,
        narrows: bool,
    ) -> TokenStream {
        let (runtime, stage, name) = (self.runtime, &program.stages[id], message(id));
        let (place, arity) = (
            self.place(program, id),
            program
                .credits
                .first()
                .filter(|_| id == 0)
                .map_or(stage.key.len(), |it| it.0.key.len()),
        );
        let (budget, rows, buffer) =
            (local("budget"), local("rows"), local(format_args!("buffer{id}")));
        let run = quote!(#runtime::locate(#call, #place)?);
        let fill = quote!(#rows.start(#arity); #run;);
        let (before, value) = if stage.sink == Sink::Scalar {
            (quote!(), run)
        } else if id == program.answer() {
            let scales = program.scales().map(|factor| {
                let (trie, constants) = (arranged(factor), constants(program, factor));
                let values = self.argument(program, &Parameter::Values(factor), narrows);
                quote!(#runtime::locate(#rows.scale(#trie.trie().below(&[#(#constants),*]), #values), #place)?;)
            });
            let new =
                if self.query.options.into.is_some() { quote!(recycled) } else { quote!(owned) };
            let (before, buffer, seal) = match node {
                Some(node) => (quote!(), node, quote!(seal)),
                None => (
                    quote!(let mut #buffer = #runtime::Builder::#new(#budget);),
                    &buffer,
                    quote!(seal_result),
                ),
            };
            let seal = quote!(#runtime::locate(#rows.#seal(), #place)?);
            (
                before,
                quote!({ let #rows: &mut #runtime::Builder<_> = &mut #buffer; #fill #(#scales)* #seal; #rows }),
            )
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
