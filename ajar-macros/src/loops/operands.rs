//! Decides, for each loop, which rows it intersects, which one it walks, and how it finds the others.

use super::ir::{Access, FactorId, Loop, Operand, Program, Role, Sink, Source, StageId};
use super::twins;
use crate::algebra;
use crate::algebra::Messages;
use crate::sorting::Arrange;

pub fn assign(messages: &Messages<'_>, program: &mut Program) {
    twins::sort_factors(program);
    for stage in &mut program.stages {
        stage.loops.resize_with(stage.stack.len() - stage.depth, Loop::default);
    }
    visit(messages, program, 0, &mut vec![false; program.stages.len()]);
    if only_passes_on(program) {
        program.routines.pop();
    }
    for (stage, depth) in program.all_loops() {
        choose_accesses(program, stage, depth);
    }
}

/// Whether the result is one routine's message, as it stands or times vectors. It is then made in
/// the result's own memory.
fn only_passes_on(program: &Program) -> bool {
    let result = &program.stages[0];
    let (messages, atoms): (Vec<FactorId>, _) =
        result.factors.iter().partition(|&&factor| program.message(factor).is_some());
    let [only] = messages[..] else { return false };
    let Some(child) = program.message(only).map(|child| &program.stages[child]) else {
        return false;
    };
    !result.credits()
        && result.factors.iter().all(|&factor| program.factors[factor].counts_once())
        && atoms
            .iter()
            .all(|&atom| result.key.len() == 1 && program.factors[atom].levels.len() == 1)
        && child.depth == 0
        && child.key == result.key
        && (child.sink == Sink::Scalar) == (result.sink == Sink::Scalar)
        && !child.keeps_witness()
}

/// Schedules `stage` after the messages that it reads, and enters its factors in their loops.
fn visit(messages: &Messages<'_>, program: &mut Program, stage: StageId, seen: &mut [bool]) {
    if std::mem::replace(&mut seen[stage], true) {
        return;
    }
    for factor in program.stages[stage].factors.clone() {
        if let Some(child) = program.message(factor) {
            visit(messages, program, child, seen);
        }
        enter(messages, program, factor);
    }
    match program.stages[stage].depth {
        0 => program.routines.extend(program.stages[stage].is_routine().then_some(stage)),
        depth => program.loop_mut(stage, depth - 1).hosted.push(stage),
    }
}

fn enter(messages: &Messages<'_>, program: &mut Program, factor: FactorId) {
    let stage = program.factors[factor].stage;
    let stack = program.stages[stage].stack.clone();
    let depth_of =
        |attribute| stack.iter().position(|&bound| bound == attribute).expect("in the bag");
    let mut known_at = match program.factors[factor].source {
        Source::Atom { .. } => 0,
        Source::Message(child) => program.stages[child].depth,
        Source::Test(edge) | Source::Bounds(edge) | Source::Weight(edge) => {
            messages.attributes(edge).iter().map(|&at| depth_of(at) + 1).max().unwrap_or(0)
        }
    };
    let mut level = 0;
    while let Some(&attribute) = program.factors[factor].levels.get(level) {
        let operand = Operand { factor, level, known_at, access: Access::Walk };
        program.loop_mut(stage, depth_of(attribute)).operands.push(operand);
        (level, known_at) = (program.next_level(&operand), depth_of(attribute) + 1);
    }
    if known_at > program.stages[stage].depth {
        program.loop_mut(stage, known_at - 1).ready.push(factor);
    } else {
        program.stages[stage].ready.push(factor);
    }
}

fn choose_accesses(program: &mut Program, stage: StageId, depth: usize) {
    let mut operands = std::mem::take(&mut program.loop_mut(stage, depth).operands);
    let own = &program.stages[stage];
    let constants = |operand: &Operand| program.stored(operand.factor).map(|it| it.constants.len());
    let is_index = |operand: &Operand| operand.level == 0 && constants(operand) == Some(0);
    let ends_product = |operand: &Operand| {
        program
            .stored(operand.factor)
            .is_some_and(|it| matches!(it.source, algebra::Source::Domain(_)))
            && matches!(own.role, Role::Aggregate(at, _) if at == own.stack[depth])
            && own.is_product()
    };
    // The row that was narrowed last is likely the shortest, and has no table to be looked up in.
    let promise = |operand: &Operand| {
        let selected = operand.level + constants(operand).unwrap_or(0);
        let has_children = operand.level + 1 < program.factors[operand.factor].levels.len();
        let stored = constants(operand).is_some();
        (
            ends_product(operand),
            program.is_cells(operand.factor) && operand.known_at == depth,
            operand.known_at,
            selected,
            has_children,
            stored,
        )
    };
    operands.arrange_by_key(|operand| std::cmp::Reverse(promise(operand)));
    let ascends = !program.is_cells(operands[0].factor) || own.ascends_at(depth);
    let walked = operands[0];
    for operand in &mut operands[1..] {
        operand.access = if program.is_cells(operand.factor) {
            Access::Cell
        } else if program.is_same_row(operand, &walked) {
            Access::Same
        } else if is_index(operand) {
            Access::Index
        } else if operand.known_at < depth {
            Access::Marks
        } else if ascends {
            Access::Gallop
        } else {
            Access::Search
        };
    }
    program.loop_mut(stage, depth).operands = operands;
}
