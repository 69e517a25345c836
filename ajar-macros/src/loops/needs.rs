//! What loops need of the rows that they read: `meet` arranges it, and `verify` checks it.
//!
//! A loop that misses something here would not fail. It would write a trie out of order, or miss
//! keys, and so give a wrong answer in silence. So no program is emitted without being verified.

use super::{Access, FactorId, Kernel, Loop, Operand, Program, Sink, Source, StageId};
use proc_macro2::Span;

/// Whether the walked keys of a loop have to ascend: they become a trie's, or others gallop along.
fn must_ascend(program: &Program, stage: StageId, depth: usize) -> bool {
    let operands = &program.stages[stage].loop_at(depth).operands;
    program.stages[stage].ascends_at(depth)
        || operands.iter().any(|it| matches!(it.access, Access::Gallop | Access::Merge))
}

/// The stages whose memory may hold the rows that `operand` reads: its message's, or that one's twin's.
fn providers(program: &Program, operand: &Operand) -> impl Iterator<Item = StageId> + use<> {
    let message = program.message(operand.factor);
    message.into_iter().chain(message.and_then(|stage| program.stages[stage].twin))
}

/// Whether a loop reads the keys of its rows, and not only how many there are.
fn reads_keys(body: &Loop) -> bool {
    !matches!(body.kernels[..], [Kernel::CountCells])
}

/// Has each accumulator list its keys if some loop reads them, and sort them if that loop needs it.
pub fn meet(program: &mut Program) {
    for (stage, depth) in program.all_loops() {
        let body = program.stages[stage].loop_at(depth);
        let (listed, sorted) = (reads_keys(body), must_ascend(program, stage, depth));
        for operand in body.operands.clone() {
            for provider in providers(program, &operand) {
                program.stages[provider].listed |= listed;
                program.stages[provider].sorted |=
                    listed && sorted && operand.access == Access::Walk;
            }
        }
    }
}

pub fn verify(program: &Program) -> syn::Result<()> {
    let of_loops =
        program.all_loops().into_iter().map(|(id, depth)| flaw_of_loop(program, id, depth));
    let of_factors = (0..program.factors.len()).map(|factor| flaw_of_factor(program, factor));
    match of_loops.chain(of_factors).flatten().next() {
        None => Ok(()),
        Some(flaw) => Err(syn::Error::new(
            Span::call_site(),
            format!("ajar planned this query wrongly, as {flaw}: please report it as a bug"),
        )),
    }
}

fn flaw_of_loop(program: &Program, stage: StageId, depth: usize) -> Option<&'static str> {
    let body @ Loop { operands, .. } = program.stages[stage].loop_at(depth);
    let [walked, others @ ..] = &operands[..] else { return Some("a loop has no row to walk") };
    let is_sorted = |operand| providers(program, operand).all(|it| program.stages[it].sorted);
    let is_listed = |operand| providers(program, operand).all(|it| program.stages[it].listed);
    if reads_keys(body) && !operands.iter().all(is_listed) {
        return Some("a loop reads keys that are only counted");
    }
    if reads_keys(body) && must_ascend(program, stage, depth) && !is_sorted(walked) {
        return Some("a loop needs keys in order that may come in none");
    }
    let can_be_found = |operand: &Operand| match operand.access {
        Access::Walk => false,
        Access::Cell => program.is_cells(operand.factor),
        _ if program.is_cells(operand.factor) => false,
        Access::Index => operand.level == 0 && program.stored(operand.factor).is_some(),
        Access::Same => program.is_same_row(operand, walked),
        Access::Marks => operand.known_at < depth,
        Access::Merge => !program.is_cells(walked.factor),
        Access::Gallop | Access::Search => true,
    };
    if walked.access != Access::Walk || !others.iter().all(can_be_found) {
        return Some("a row is looked up in a way that it does not offer");
    }
    operands.iter().any(|it| it.known_at > depth).then_some("a row is read before it is known")
}

fn flaw_of_factor(program: &Program, id: FactorId) -> Option<&'static str> {
    let (factor, stage) = (&program.factors[id], &program.stages[program.factors[id].stage]);
    let ready = stage.loops.iter().flat_map(|body| &body.ready).chain(&stage.ready);
    if ready.filter(|&&other| other == id).count() != 1 {
        return Some("a factor is not applied exactly once");
    }
    if !factor.levels.iter().map(|&attribute| stage.depth_of(attribute)).is_sorted() {
        return Some("a trie's levels are not in the order of the loops");
    }
    let Source::Message(child) = factor.source else { return None };
    let child = &program.stages[child];
    let is_alike = |twin: StageId| {
        (program.stages[twin].sink, program.stages[twin].depth) == (child.sink, child.depth)
    };
    let is_readable = child.key.starts_with(&factor.levels)
        && (child.sink != Sink::Cells || child.parent == Some(factor.stage));
    (!is_readable || !child.twin.is_none_or(is_alike))
        .then_some("a message is not as its reader needs it")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::loops::{CANDIDATES, choose};
    use crate::{planning, testing};

    fn program() -> Program {
        let query = testing::checked("max C, sum B, D : e(A, B), e(B, C), e(A, D), e(D, E)");
        let planned = planning::plan(&query, CANDIDATES).unwrap();
        choose(&query, &planned).unwrap().choices.swap_remove(0).program
    }

    #[test]
    fn an_accumulator_that_only_a_twin_needs_sorted_is_checked() {
        let mut program = program();
        let original = program.stages.iter().find_map(|stage| stage.twin).unwrap();
        assert!(program.stages[original].sorted);
        program.stages[original].sorted = false;
        assert!(verify(&program).unwrap_err().to_string().contains("keys in order"));
    }

    #[test]
    fn a_factor_that_no_loop_applies_is_found() {
        let mut program = program();
        let mut loops = program.stages.iter_mut().flat_map(|stage| &mut stage.loops);
        loops.find_map(|body| body.ready.pop()).unwrap();
        assert!(verify(&program).unwrap_err().to_string().contains("exactly once"));
    }
}
