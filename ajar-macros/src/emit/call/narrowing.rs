//! Emits the search for the few keys that can join, where some outermost loop could use them.

use super::{Caller, atom_keys};
use crate::emit::names::{self, local};
use crate::loops::{Program, Source, StageId};
use proc_macro2::TokenStream;
use quote::quote;

/// The items whose atoms `stage` and the stages below it read.
fn items_below(program: &Program, stage: StageId) -> Vec<usize> {
    let factors = program.stages[stage].factors.iter();
    let own = factors.filter_map(|&factor| program.stored(factor)?.item());
    own.chain(program.children(stage).flat_map(|child| items_below(program, child))).collect()
}

/// Whether the first loop of a routine could be shorter for what other atoms know of its keys.
fn gains(program: &Program, routine: StageId) -> bool {
    let Some(first) = program.stages[routine].loops.first() else { return false };
    // A message has been narrowed by its own routine, and a push costs only what its vector picks.
    let reads_message = first.operands.iter().any(|it| program.message(it.factor).is_some());
    let pushes_all = program.push(routine).is_some() && {
        let (below, atoms) = (items_below(program, routine), program.contraction.factors.iter());
        atoms.filter_map(|factor| factor.positive()?.item()).all(|item| below.contains(&item))
    };
    let driver = &program.factors[first.operands[0].factor].source;
    matches!(driver, Source::Atom { constants: 0, .. }) && !reads_message && !pushes_all
}

impl Caller<'_> {
    /// A statement that binds `reach`, unless every outermost loop is as narrow as it gets.
    pub(super) fn reach(&self, program: &Program) -> Option<TokenStream> {
        let routines =
            Vec::from_iter(program.routines.iter().copied().filter(|&it| gains(program, it)));
        let pushed = match routines[..] {
            [only] => program.push(only).and_then(|(_, vector)| program.stored(vector)?.item()),
            _ => None,
        };
        let wanted: Vec<_> = routines.iter().map(|&it| program.stages[it].stack[0]).collect();
        self.candidates(&wanted, pushed)
    }

    /// The same for all the programs that follow, whichever attributes they start with.
    pub fn share_reach(&mut self) -> TokenStream {
        let reach = self.candidates(&Vec::from_iter(0..self.query.attributes.len()), None);
        self.has_reach = reach.is_some();
        reach.unwrap_or_default()
    }

    fn candidates(&self, wanted: &[usize], pushed: Option<usize>) -> Option<TokenStream> {
        let (runtime, reach, budget) = (self.runtime, local("reach"), local("budget"));
        let atoms = atom_keys(runtime, self.query, |item| Some(item) != pushed);
        let attributes = (0..self.query.attributes.len()).map(names::attribute);
        let outermost = wanted.iter().copied().map(names::attribute);
        (!wanted.is_empty() && atoms.len() > 1 && attributes.len() > 1).then(|| {
            quote! {
                let #reach = match #runtime::CandidateKeys::may_pay([#(#outermost.extent()),*]) {
                    true => #runtime::CandidateKeys::new(#budget, &[#(#atoms),*], &[#(#attributes.extent()),*], &[#(#wanted),*]),
                    false => #runtime::CandidateKeys::ALL,
                };
            }
        })
    }
}
