//! What the caller's side hands to routines and to the runtime's schedulers.

use super::{Caller, arranged, message};
use crate::check::{Comparator, Item, Query, Term};
use crate::emit::names::{self, local};
use crate::emit::routine::Parameter;
use crate::lower::{FactorId, Program, Source, StageId, paired_atoms};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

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

/// The codes of the constants above a factor's first level.
pub(super) fn constants(program: &Program, factor: FactorId) -> Vec<Ident> {
    match &program.factors[factor].source {
        Source::Atom { item, order, constants } => {
            order[..*constants].iter().map(|&column| names::constant(*item, column)).collect()
        }
        _ => Vec::new(),
    }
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
            tests.push(quote!(#left.is(&#right)));
            let constants = constants(program, mine).into_iter().zip(constants(program, theirs));
            tests.extend(constants.map(|(left, right)| quote!(#left == #right)));
        }
        quote!(#(#tests)&&*)
    }

    pub(super) fn driver(&self, program: &Program, id: StageId) -> TokenStream {
        let (runtime, factor) = (self.runtime, program.stages[id].loops[0].members[0].factor);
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
}
