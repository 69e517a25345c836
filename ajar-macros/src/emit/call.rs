//! Calls a program's routines in order, and turns the last one's rows into the result.

use super::names::{self, local};
use super::routine::{Parameter, Routine};
use crate::check::{Comparator, Item, Query, Term};
use crate::errors::listed;
use crate::lower::{FactorId, Program, Sink, Source, StageId, paired_atoms};
use crate::syntax::tokens::name;
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;

/// Beyond this many loops, kernels beside the general loops cost too much build time.
const LOOPS_WORTH_TUNING: usize = 48;

/// The module of generated functions.
#[derive(Default)]
pub struct Functions {
    /// By their text, so that routines of one shape are compiled once.
    known: BTreeMap<String, Ident>,
    pub definitions: TokenStream,
}

impl Functions {
    fn define(&mut self, attribute: TokenStream, definition: &TokenStream) -> Ident {
        let next = format_ident!("bag{}", self.known.len());
        let name = self.known.entry(definition.to_string()).or_insert_with(|| {
            self.definitions.extend(quote!(#attribute pub fn #next #definition));
            next
        });
        name.clone()
    }
}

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

/// The attributes of a result, from which it takes its key types.
pub fn head(columns: &[Attribute]) -> TokenStream {
    let attributes = columns.iter().map(|&column| names::attribute(column));
    quote!((#(#attributes,)*))
}

/// An `AtomKeys` for each positive atom and domain.
pub fn atom_keys(runtime: &TokenStream, query: &Query) -> Vec<TokenStream> {
    let keys = |(index, item): (usize, &Item)| {
        let slot = |(column, term): (usize, &Term)| match term {
            Term::Attribute(attribute, _) => quote!(#runtime::Slot::Attribute(#attribute)),
            Term::Value(_) => {
                let code = names::constant(index, column);
                quote!(#runtime::Slot::Constant(#code))
            }
        };
        let slots = match item {
            Item::Atom(atom) if !atom.negated => atom.terms.iter().enumerate().map(slot).collect(),
            Item::Domain { attribute, .. } => vec![quote!(#runtime::Slot::Attribute(#attribute))],
            _ => return None,
        };
        let input = names::input(index);
        Some(quote!(#runtime::AtomKeys(&#input, &[#(#slots),*])))
    };
    query.items.iter().enumerate().filter_map(keys).collect()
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
            code.extend(quote!(let #trie = #input.arrange(&[#(#order),*]);));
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
            quote!(let #reach = #runtime::Reach::new(#budget, &[#(#atoms),*], &[#(#attributes.extent()),*], &[#(#wanted),*]);)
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
            (false, true, _) => quote!(let #part = #runtime::Part::ALL;),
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

    /// Whether two twins read the same tries, and neither was limited to some of its keys.
    fn same(&self, program: &Program, stage: StageId, twin: StageId, narrows: bool) -> TokenStream {
        let reach = local("reach");
        let mut tests = Vec::from_iter(narrows.then(|| quote!(#reach.is_everything())));
        for (mine, theirs) in paired_atoms(program, stage, twin) {
            let (left, right) = (arranged(mine), arranged(theirs));
            tests.push(quote!(#left.is(&#right)));
            let constants = constants(program, mine).into_iter().zip(constants(program, theirs));
            tests.extend(constants.map(|(left, right)| quote!(#left == #right)));
        }
        quote!(#(#tests)&&*)
    }

    fn driver(&self, program: &Program, id: StageId) -> TokenStream {
        let (runtime, factor) = (self.runtime, program.stages[id].loops[0].members[0].factor);
        let trie = program.message(factor).map_or_else(|| arranged(factor), message);
        let depth =
            program.fused(id).into_iter().map(|stage| program.stages[stage].stack.len()).max();
        let constants = constants(program, factor);
        quote!(#runtime::Driver(#trie.trie(), &[#(#constants),*], #depth))
    }

    fn argument(&self, program: &Program, parameter: &Parameter, narrows: bool) -> TokenStream {
        let holder = |factor| program.message(factor).map_or_else(|| arranged(factor), message);
        let plain = |name: Ident| quote!(#name);
        match *parameter {
            Parameter::Budget => plain(local("budget")),
            Parameter::Semiring => plain(local("semiring")),
            Parameter::Part => plain(local("part")),
            Parameter::Rows => plain(local("rows")),
            Parameter::Operator(operator) => plain(names::operator(operator)),
            Parameter::DomainSize(attribute) => plain(names::domain_size(attribute)),
            Parameter::Scalar(stage) => plain(message(stage)),
            Parameter::Constant(item, column) => plain(names::constant(item, column)),
            Parameter::Trie(factor) => {
                let holder = holder(factor);
                quote!(#holder.trie())
            }
            Parameter::Values(factor) => {
                let holder = holder(factor);
                quote!(#holder.values())
            }
            Parameter::Closure(item) => {
                let closure = names::input(item);
                quote!(&#closure)
            }
            Parameter::Bounds(item, relation, on_left) => {
                let (runtime, columns, code) = (self.runtime, names::input(item), local("code"));
                let (target, source) = (usize::from(!on_left), usize::from(on_left));
                let equal = quote!(#runtime::bounds(#columns[#target], #columns[#source], #code));
                let less =
                    matches!(relation, Comparator::Less | Comparator::LessOrEqual) == on_left;
                let range = match (relation, less) {
                    (Comparator::Equal, _) => equal,
                    (Comparator::Less | Comparator::Greater, true) => quote!(0..#equal.start),
                    (Comparator::Less | Comparator::Greater, false) => quote!(#equal.end..!0),
                    (_, true) => quote!(0..#equal.end),
                    (_, false) => quote!(#equal.start..!0),
                };
                quote!(&|#code| #range)
            }
            Parameter::Same(stage, twin) => self.same(program, stage, twin, narrows),
        }
    }

    /// How an error names a routine.
    fn place(&self, program: &Program, id: StageId) -> String {
        let (mut attributes, mut relations) = (Vec::new(), Vec::new());
        for stage in program.fused(id).into_iter().map(|stage| &program.stages[stage]) {
            attributes.extend(&stage.stack);
            for &factor in &stage.factors {
                let (Source::Atom { item, .. } | Source::Weight(item)) =
                    program.factors[factor].source
                else {
                    continue;
                };
                match &self.query.items[item] {
                    Item::Atom(atom) => relations.push(atom.name.clone()),
                    Item::Weight(_) => relations.push("weight".into()),
                    _ => {}
                }
            }
        }
        attributes.sort_unstable();
        attributes.dedup();
        relations.sort();
        relations.dedup();
        let attributes: Vec<_> =
            attributes.into_iter().map(|at: usize| name(&self.query.attributes[at])).collect();
        let over = if relations.is_empty() {
            String::new()
        } else {
            format!(" over {}", listed(relations))
        };
        format!("the bag {{{}}}{over}", attributes.join(", "))
    }

    fn result(&self, program: &Program) -> TokenStream {
        let (runtime, rows) = (self.runtime, message(program.answer()));
        let Some(columns) = &self.query.columns else { return quote!(#runtime::or_zero(#rows)) };
        let head = head(columns);
        let mut known = program.stages[0].key.clone();
        if known == *columns {
            return quote!(#runtime::finish(#head, #rows));
        }
        let places = |known: &[usize], wanted: &[usize]| -> Vec<_> {
            wanted
                .iter()
                .filter_map(|attribute| known.iter().position(|at| at == attribute))
                .collect()
        };
        let mut traces = Vec::new();
        for (id, stage) in
            program.stages.iter().enumerate().filter(|(_, stage)| stage.keeps_witness())
        {
            let (message, key) = (message(id), places(&known, &stage.key));
            traces.push(quote!(#runtime::Trace(#message, &[#(#key),*])));
            known.extend(stage.attribute());
        }
        let order = places(&known, columns);
        quote!(#runtime::finish_reordered(#head, #rows, &[#(#traces),*], &[#(#order),*]))
    }
}

/// The codes of the constants above a factor's first level.
fn constants(program: &Program, factor: FactorId) -> Vec<Ident> {
    match &program.factors[factor].source {
        Source::Atom { item, order, constants } => {
            order[..*constants].iter().map(|&column| names::constant(*item, column)).collect()
        }
        _ => Vec::new(),
    }
}
