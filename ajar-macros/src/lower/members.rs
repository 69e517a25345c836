//! Decides, for each loop, which rows it intersects, which one it walks, and how it finds the others.

use super::context::Context;
use super::ir::{Access, FactorId, Loop, Member, Program, Role, Sink, Source, StageId};
use super::twins;
use crate::check::Item;

pub fn assign(context: &Context<'_>, program: &mut Program) {
    twins::sort_factors(context.query, program);
    for stage in &mut program.stages {
        stage.loops.resize_with(stage.stack.len() - stage.depth, Loop::default);
    }
    visit(context, program, 0, &mut vec![false; program.stages.len()]);
    if only_passes_on(program) {
        program.routines.pop();
    }
    for stage in 0..program.stages.len() {
        for depth in program.stages[stage].depth..program.stages[stage].stack.len() {
            choose_accesses(context, program, stage, depth);
        }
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
    result.factors.iter().all(|&factor| program.factors[factor].counts_once())
        && atoms
            .iter()
            .all(|&atom| result.key.len() == 1 && program.factors[atom].levels.len() == 1)
        && child.depth == 0
        && child.key == result.key
        && (child.sink == Sink::Scalar) == (result.sink == Sink::Scalar)
        && !child.keeps_witness()
}

fn loop_of(program: &mut Program, stage: StageId, depth: usize) -> &mut Loop {
    let owner = program.owner(stage, depth);
    let owner = &mut program.stages[owner];
    &mut owner.loops[depth - owner.depth]
}

/// Schedules `stage` after the messages that it reads, and enters its factors in their loops.
fn visit(context: &Context<'_>, program: &mut Program, stage: StageId, seen: &mut [bool]) {
    if std::mem::replace(&mut seen[stage], true) {
        return;
    }
    for factor in program.stages[stage].factors.clone() {
        if let Some(child) = program.message(factor) {
            visit(context, program, child, seen);
        }
        enter(context, program, factor);
    }
    match program.stages[stage].depth {
        0 => program.routines.push(stage),
        depth => loop_of(program, stage, depth - 1).hosted.push(stage),
    }
}

fn enter(context: &Context<'_>, program: &mut Program, factor: FactorId) {
    let stage = program.factors[factor].stage;
    let stack = program.stages[stage].stack.clone();
    let depth_of =
        |attribute| stack.iter().position(|&bound| bound == attribute).expect("in the bag");
    let mut known_at = match program.factors[factor].source {
        Source::Atom { .. } => 0,
        Source::Message(child) => program.stages[child].depth,
        Source::Test(item) | Source::Bounds(item) | Source::Weight(item) => {
            context.attributes(item).iter().map(|&at| depth_of(at) + 1).max().unwrap_or(0)
        }
    };
    let mut level = 0;
    while let Some(&attribute) = program.factors[factor].levels.get(level) {
        let member = Member { factor, level, known_at, access: Access::Walk };
        loop_of(program, stage, depth_of(attribute)).members.push(member);
        (level, known_at) = (program.next_level(&member), depth_of(attribute) + 1);
    }
    if known_at > program.stages[stage].depth {
        loop_of(program, stage, known_at - 1).ready.push(factor);
    } else {
        program.stages[stage].ready.push(factor);
    }
}

fn choose_accesses(context: &Context<'_>, program: &mut Program, stage: StageId, depth: usize) {
    let mut members = std::mem::take(&mut loop_of(program, stage, depth).members);
    let own = &program.stages[stage];
    let constants = |member: &Member| match program.factors[member.factor].source {
        Source::Atom { constants, .. } => Some(constants),
        _ => None,
    };
    let is_index = |member: &Member| member.level == 0 && constants(member) == Some(0);
    let ends_product = |member: &Member| {
        matches!(program.factors[member.factor].source, Source::Atom { item, .. }
            if matches!(context.query.items[item], Item::Domain { .. }))
            && matches!(own.role, Role::Aggregate(at, _) if at == own.stack[depth])
            && own.is_product()
    };
    // The row that was narrowed last is likely the shortest, and has no table to be looked up in.
    let promise = |member: &Member| {
        let selected = member.level + constants(member).unwrap_or(0);
        let has_children = member.level + 1 < program.factors[member.factor].levels.len();
        let stored = constants(member).is_some();
        (
            ends_product(member),
            program.is_cells(member.factor),
            member.known_at,
            selected,
            has_children,
            stored,
        )
    };
    members.sort_by_key(|member| std::cmp::Reverse(promise(member)));
    let ascends = !program.is_cells(members[0].factor) || own.ascends_at(depth);
    for member in &mut members[1..] {
        member.access = if program.is_cells(member.factor) {
            Access::Cell
        } else if is_index(member) {
            Access::Index
        } else if member.known_at < depth {
            Access::Marks
        } else if ascends {
            Access::Gallop
        } else {
            Access::Search
        };
    }
    loop_of(program, stage, depth).members = members;
}
