//! What the caller's side hands to routines and to the runtime's schedulers.

use super::{Caller, arranged, message};
use crate::check::{Item, Query, Term};
use crate::emit::names::{self, local};
use crate::emit::routine::Parameter;
use crate::loops::{FactorId, Program, StageId, paired_atoms};
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// An `AtomKeys` for each positive atom and domain whose item `is_wanted`.
pub fn atom_keys(
    runtime: &TokenStream,
    query: &Query,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<TokenStream> {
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
    query.items.iter().enumerate().filter(|it| is_wanted(it.0)).filter_map(keys).collect()
}

/// The codes of the constants above a factor's first level.
pub(super) fn constants(program: &Program, factor: FactorId) -> Vec<Ident> {
    program
        .constants(factor)
        .into_iter()
        .map(|(item, column)| names::constant(item, column))
        .collect()
}

impl Caller<'_> {
    /// Whether two twins read the same tries, and neither was limited to some of its keys.
    pub(super) fn same(
        &self,
        program: &Program,
        stage: StageId,
        twin: StageId,
        narrows: bool,
    ) -> TokenStream {
        let reach = local("reach");
        let mut tests = Vec::from_iter(narrows.then(|| quote!(#reach.is_everything())));
        for (mine, theirs) in paired_atoms(program, stage, twin) {
            let (left, right) = (arranged(mine), arranged(theirs));
            let runtime = self.runtime;
            tests.push(quote!(#runtime::is_same_memory((#left.trie(), #left.values()), (#right.trie(), #right.values()))));
            let constants = constants(program, mine).into_iter().zip(constants(program, theirs));
            tests.extend(constants.map(|(left, right)| quote!(#left == #right)));
        }
        quote!(#(#tests)&&*)
    }

    /// A closure from a code of the other side of a comparison to the equal codes of `attribute`.
    fn equal_codes(
        &self,
        program: &Program,
        factor: FactorId,
        attribute: Attribute,
    ) -> TokenStream {
        let origin = program.origin(factor).expect("a comparison is a factor's");
        let own = usize::from(origin.attributes[1] == attribute);
        let [target, source] =
            [own, 1 - own].map(|side| match origin.item().filter(|_| origin.is_bound()) {
                // These columns have been given one type, so that a mismatch is reported only once.
                Some(item) => {
                    let columns = names::input(item);
                    quote!(#columns[#side])
                }
                None => {
                    let column =
                        names::attribute(program.contraction.names[origin.attributes[side]]);
                    quote!(#column)
                }
            });
        let (runtime, code) = (self.runtime, local("code"));
        quote!(&|#code| #runtime::bounds(#target, #source, #code))
    }

    pub(super) fn driver(&self, program: &Program, id: StageId) -> TokenStream {
        let (runtime, factor) = (self.runtime, program.stages[id].loops[0].operands[0].factor);
        let trie = program.message(factor).map_or_else(|| arranged(factor), message);
        let is_costly =
            program.fused(id).into_iter().map(|stage| &program.stages[stage]).any(|stage| {
                stage.stack.len() > 2
                    || stage.factors.iter().any(|&factor| program.factors[factor].is_computed())
            });
        let constants = constants(program, factor);
        quote!(#runtime::Driver(#trie.trie(), &[#(#constants),*], #is_costly))
    }

    pub(super) fn argument(
        &self,
        program: &Program,
        parameter: &Parameter,
        narrows: bool,
    ) -> TokenStream {
        let holder = |factor| program.message(factor).map_or_else(|| arranged(factor), message);
        let plain = |name: Ident| quote!(#name);
        match *parameter {
            Parameter::Budget => plain(local("budget")),
            Parameter::Semiring => plain(local("semiring")),
            Parameter::Part => plain(local("part")),
            Parameter::Rows => plain(local("rows")),
            Parameter::Operator(operator) => plain(names::operator(operator)),
            Parameter::DomainSize(attribute) => plain(names::domain_size(attribute)),
            // A parallel bag is called many times.
            Parameter::Scalar(stage) => {
                let (runtime, message) = (self.runtime, message(stage));
                quote!(#runtime::Clone::clone(&#message))
            }
            Parameter::Constant(item, column) => plain(names::constant(item, column)),
            Parameter::Trie(factor) => {
                let holder = holder(factor);
                quote!(#holder.trie())
            }
            Parameter::Values(factor) => {
                let holder = holder(factor);
                match program.origin(factor).and_then(|origin| origin.atom()) {
                    Some(atom) => self.values(atom, &quote!(#holder)),
                    None => quote!(#holder.values()),
                }
            }
            Parameter::Closure(item) => {
                let is_atom = matches!(self.query.items[item], Item::Atom(_));
                let closure = if is_atom { names::absence(item) } else { names::input(item) };
                quote!(&#closure)
            }
            Parameter::Limits(item) => {
                let closure = names::limits(item);
                quote!(&#closure)
            }
            Parameter::Equal(factor, attribute) => self.equal_codes(program, factor, attribute),
            Parameter::Origins(factor) => {
                let view = arranged(factor);
                quote!(#view.origins())
            }
            Parameter::Ranks => plain(local("ranks")),
            Parameter::Threads => {
                let runtime = self.runtime;
                let threads =
                    if self.query.options.parallel.is_some() { quote!(Pool) } else { quote!(One) };
                quote!(#runtime::Threads::#threads)
            }
            Parameter::Same(stage, twin) => self.same(program, stage, twin, narrows),
        }
    }
}
