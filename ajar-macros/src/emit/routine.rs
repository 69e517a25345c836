//! One generated function: its parameters, and the names inside it.
//!
//! Names are numbered in order of first use, so that routines of one shape come out as the same text.

use crate::loops::{FactorId, Operand, Program, Sink, StageId};
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// What the caller passes in.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    Budget,
    Semiring,
    Part,
    Rows,
    Operator(Operator),
    DomainSize(Attribute),
    Scalar(StageId),
    /// An item and one of its columns.
    Constant(usize, usize),
    Trie(FactorId),
    Values(FactorId),
    /// For each row of a ranked factor, its position in the relation as it is stored.
    Origins(FactorId),
    /// The numbering of a ranked node's keys.
    Ranks,
    /// Whether a kernel may use several threads.
    Threads,
    /// An item that is a filter, a weight or a `!=`.
    Closure(usize),
    /// What narrows a loop to the keys that a filter, given by its item, allows.
    Limits(usize),
    /// The codes of an attribute that equal a code of the other side of a factor's comparison.
    Equal(FactorId, Attribute),
    /// Whether a stage may take its twin's message.
    Same(StageId, StageId),
}

pub struct Routine<'a> {
    pub program: &'a Program,
    pub root: StageId,
    /// Whether the outermost loop covers only a `KeyRange`.
    pub partial: bool,
    /// While loops are printed that note terms for a dense kernel: the rows that each term has.
    pub noted_rows: Option<&'a [Operand]>,
    parameters: Vec<(Parameter, TokenStream)>,
    generics: Vec<TokenStream>,
    factors: Vec<FactorId>,
    stages: Vec<StageId>,
    /// What is set up once, before the loops.
    setup: Vec<(Ident, TokenStream)>,
}

fn number(known: &mut Vec<usize>, id: usize) -> usize {
    known.iter().position(|&other| other == id).unwrap_or_else(|| {
        known.push(id);
        known.len() - 1
    })
}

/// The code of the attribute that the loop at `depth` binds.
pub fn code(depth: usize) -> Ident {
    format_ident!("x{depth}")
}

impl<'a> Routine<'a> {
    pub fn new(program: &'a Program, root: StageId, partial: bool) -> Self {
        let (parameters, generics, factors, stages, setup) = Default::default();
        Self {
            program,
            root,
            partial,
            noted_rows: None,
            parameters,
            generics,
            factors,
            stages,
            setup,
        }
    }

    /// The function from its generic parameters on, and what it takes.
    pub fn define(mut self) -> (TokenStream, Vec<Parameter>) {
        let (root, value) = (&self.program.stages[self.root], self.value_type(self.root));
        self.parameters.push((Parameter::Budget, quote!(budget: &Budget)));
        self.parameters.push((Parameter::Semiring, quote!(_: PhantomData<K>)));
        if self.partial {
            self.parameters.push((Parameter::Part, quote!(part: KeyRange<'_>)));
        }
        let output = if root.sink == Sink::Scalar {
            quote!(Option<#value>)
        } else {
            self.parameters.push((Parameter::Rows, quote!(rows: &mut Builder<#value>)));
            quote!(())
        };
        let compared = root.keeps_witness().then(|| quote!(+ PartialEq));
        let (kernel, body) = (self.whole_routine(), self.body());
        let Self { generics, setup, .. } = self;
        let setup = setup.into_iter().map(|(_, statement)| statement);
        let (parameters, declarations): (_, Vec<_>) = self.parameters.into_iter().unzip();
        let definition = quote! {
            <K: Semiring #compared, #(#generics),*>(#(#declarations),*) -> Result<#output, Fault> { #kernel #(#setup)* #body }
        };
        (definition, parameters)
    }

    /// Declares a parameter, once. `declare` gets its number, and gives its type and any generic for it.
    fn parameter(
        &mut self,
        parameter: Parameter,
        prefix: &str,
        declare: impl FnOnce(usize) -> (TokenStream, Option<TokenStream>),
    ) -> (Ident, usize) {
        let known = self.parameters.iter().position(|(other, _)| *other == parameter);
        let place = known.unwrap_or(self.parameters.len());
        let name = format_ident!("{prefix}{place}");
        if known.is_none() {
            let (kind, generic) = declare(place);
            self.parameters.push((parameter, quote!(#name: #kind)));
            self.generics.extend(generic);
        }
        (name, place)
    }

    pub fn plain(&mut self, parameter: Parameter, prefix: &str, kind: TokenStream) -> Ident {
        self.parameter(parameter, prefix, |_| (kind, None)).0
    }

    pub fn closure(&mut self, parameter: Parameter, signature: TokenStream) -> Ident {
        self.plain(parameter, "f", quote!(&impl Fn #signature))
    }

    /// A variable that belongs to `factor`.
    pub fn of_factor(&mut self, prefix: &str, factor: FactorId, level: usize) -> Ident {
        format_ident!("{prefix}{}_{level}", number(&mut self.factors, factor))
    }

    pub fn of_stage(&mut self, prefix: &str, stage: StageId) -> Ident {
        format_ident!("{prefix}{}", number(&mut self.stages, stage))
    }

    /// Declares `name` before the loops, once.
    pub fn set_up(&mut self, name: Ident, statement: impl FnOnce(&Ident) -> TokenStream) -> Ident {
        if !self.setup.iter().any(|(other, _)| *other == name) {
            self.setup.push((name.clone(), statement(&name)));
        }
        name
    }

    pub fn cpu(&mut self) -> Ident {
        self.set_up(format_ident!("cpu"), |name| quote!(let #name = Cpu::detect();))
    }

    pub fn scratch(&mut self, name: Ident, kind: TokenStream) -> Ident {
        self.set_up(
            name,
            |name| quote!(let mut #name = Scratch::<#kind>::take(budget); let #name = &mut *#name;),
        )
    }

    /// A quantifier computes over `bool`, whatever the query's semiring.
    pub fn value_type(&self, stage: StageId) -> TokenStream {
        if self.program.stages[stage].is_quantifier() { quote!(bool) } else { quote!(K) }
    }

    pub fn operator_type(&mut self, stage: StageId) -> TokenStream {
        let operator = match self.program.stages[stage].operator() {
            Some(Operator::Max | Operator::ArgMax) => Operator::Max,
            Some(Operator::Min | Operator::ArgMin) => Operator::Min,
            Some(custom @ Operator::Custom(_)) => custom,
            _ => return quote!(Sum),
        };
        let (_, place) = self.parameter(Parameter::Operator(operator), "_operator", |place| {
            let kind = format_ident!("O{place}");
            (quote!(PhantomData<#kind>), Some(quote!(#kind: Operator<K>)))
        });
        let kind = format_ident!("O{place}");
        quote!(#kind)
    }

    /// The fused stage whose message a factor is, if it is one.
    pub fn fused_message(&self, factor: FactorId) -> Option<StageId> {
        self.program.message(factor).filter(|&stage| !self.program.stages[stage].is_routine())
    }

    pub fn trie(&mut self, factor: FactorId) -> TokenStream {
        let Some(stage) = self.fused_message(factor) else {
            let trie = self.plain(Parameter::Trie(factor), "trie", quote!(&Trie));
            return quote!(#trie);
        };
        let message = self.of_stage("message", stage);
        quote!(#message.trie())
    }

    /// A multiplied factor's annotations, and the constant that says whether they are all one.
    pub fn values(&mut self, factor: FactorId) -> (TokenStream, TokenStream) {
        if let Some(stage) = self.fused_message(factor) {
            let message = self.of_stage("message", stage);
            return (quote!(#message.values()), quote!(false));
        }
        let stored = self.program.stored(factor).is_some();
        let (values, place) = self.parameter(Parameter::Values(factor), "values", |place| {
            let kind = format_ident!("V{place}");
            if stored {
                (quote!(&[#kind]), Some(quote!(#kind: Annotation<K>)))
            } else {
                (quote!(&[K]), None)
            }
        });
        let kind = format_ident!("V{place}");
        (quote!(#values), if stored { quote!(#kind::UNIT) } else { quote!(false) })
    }

    /// A constant that is true if all `factors` are one, or `None` if they cannot be.
    pub fn all_one(&mut self, factors: impl IntoIterator<Item = FactorId>) -> Option<TokenStream> {
        let sets = self.program.possible_sets(factors)?;
        Some(self.are_sets(&sets))
    }

    /// The same for stored relations.
    pub fn are_sets(&mut self, factors: &[FactorId]) -> TokenStream {
        let units: Vec<_> = factors.iter().map(|&factor| self.values(factor).1).collect();
        if units.is_empty() { quote!(true) } else { quote!(const { #(#units)&&* }) }
    }

    /// Whether a stage's accumulator only counts.
    pub fn counting(&mut self, stage: StageId) -> TokenStream {
        self.all_one(self.program.stages[stage].factors.iter().copied()).unwrap_or(quote!(false))
    }
}
