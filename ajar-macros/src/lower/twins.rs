//! Finds stages that compute the same message, such as the two ends of a barbell.
//!
//! Two stages are twins if their loops have one shape over the same relations. The column orders may
//! differ: the generated code compares the tries themselves, and a symmetric relation has only one.

use super::context::Context;
use super::ir::{FactorId, Program, Role, Source, StageId};
use super::stages::Lowering;
use crate::check::{Item, Query};
use std::collections::BTreeMap;

/// Larger stages are not compared, which keeps the comparison's code small.
const MOST_ATOMS: usize = 32;

fn source(query: &Query, item: usize) -> Result<usize, usize> {
    match &query.items[item] {
        Item::Atom(atom) if !atom.negated => Ok(atom.source),
        _ => Err(item),
    }
}

/// Numbers descriptions, so that a deep one stays short.
#[derive(Default)]
struct Shapes(BTreeMap<String, usize>);

impl Shapes {
    fn number(&mut self, description: String) -> usize {
        let next = self.0.len();
        *self.0.entry(description).or_insert(next)
    }
}

/// Nodes that should not be fused, because a node like them is computed for all keys anyway.
pub fn worth_sharing(context: &Context<'_>, lowering: &Lowering<'_>) -> Vec<usize> {
    let nodes = &context.tree.nodes;
    let (mut known, mut shapes) = (Shapes::default(), vec![0; nodes.len()]);
    for (index, node) in nodes.iter().enumerate().rev() {
        let mut edges: Vec<_> =
            node.edges.iter().map(|edge| source(context.query, edge.index)).collect();
        let mut children: Vec<_> = node.children.iter().map(|child| shapes[child.index]).collect();
        edges.sort_unstable();
        children.sort_unstable();
        shapes[index] = known
            .number(format!("{:?}", (context.operator(index), node.key.len(), edges, children)));
    }
    let placed = || lowering.nodes.iter().zip(&lowering.program.stages);
    let computed: Vec<_> =
        placed().filter(|(_, stage)| stage.depth == 0).map(|(&node, _)| shapes[node]).collect();
    let costly = |node: usize| nodes[node].key.len() == 1 && !nodes[node].children.is_empty();
    placed()
        .filter(|&(&node, stage)| {
            stage.depth > 0 && costly(node) && computed.contains(&shapes[node])
        })
        .map(|(&node, _)| node)
        .collect()
}

/// What a factor is to its stage, with attributes as loop depths and without column orders.
fn describe(
    query: &Query,
    program: &Program,
    shapes: &[usize],
    factor: FactorId,
) -> (Vec<usize>, String) {
    let factor = &program.factors[factor];
    let stack = &program.stages[factor.stage].stack;
    let depths =
        factor.levels.iter().filter_map(|at| stack.iter().position(|bound| bound == at)).collect();
    let origin = match &factor.source {
        Source::Atom { item, constants, order } => {
            format!("atom {:?} {constants} {}", source(query, *item), order.len())
        }
        Source::Message(stage) => format!("message {}", shapes[*stage]),
        Source::Test(item) | Source::Bounds(item) | Source::Weight(item) => {
            format!("other {item:05}")
        }
    };
    (depths, format!("{origin} {} {:?}", factor.multiplied, factor.powers))
}

/// The shape of each stage. Children have greater numbers than their parents, or are their guards.
fn shapes(query: &Query, program: &mut Program) -> Vec<usize> {
    let count = program.stages.len();
    // A stage that is read before it has a shape gets one that no other has.
    let (mut known, mut shapes): (_, Vec<_>) = (Shapes::default(), (count..2 * count).collect());
    for id in (0..count).rev() {
        let factors = program.stages[id].factors.iter();
        let mut described: Vec<_> =
            factors.map(|&factor| (describe(query, program, &shapes, factor), factor)).collect();
        described.sort();
        let (descriptions, order): (Vec<_>, _) = described.into_iter().unzip();
        let stage = &mut program.stages[id];
        stage.factors = order;
        let nest =
            (stage.operator(), stage.depth, stage.own_depth(), stage.stack.len(), stage.sink);
        shapes[id] = known.number(format!("{nest:?} {descriptions:?}"));
    }
    shapes
}

/// Puts factors in an order that does not depend on names, so that twins correspond place by place.
pub fn sort_factors(query: &Query, program: &mut Program) {
    shapes(query, program);
}

pub fn find(query: &Query, program: &mut Program) {
    let shapes = shapes(query, program);
    let loops = program.stages.iter().flat_map(|stage| &stage.loops);
    let mut groups: Vec<Vec<StageId>> = loops.map(|one| one.hosted.clone()).collect();
    groups.push(program.routines.clone());
    for group in groups {
        let mut first = BTreeMap::new();
        for stage in group {
            let twin = *first.entry(shapes[stage]).or_insert(stage);
            let own = &program.stages[stage];
            let shareable = matches!(own.role, Role::Aggregate(..)) && !own.keeps_witness();
            if twin != stage && shareable && paired_atoms(program, stage, twin).len() <= MOST_ATOMS
            {
                program.stages[stage].twin = Some(twin);
            }
        }
    }
}

/// The corresponding atoms of two stages of one shape; past `MOST_ATOMS`, only some of them.
pub fn paired_atoms(program: &Program, stage: StageId, twin: StageId) -> Vec<(FactorId, FactorId)> {
    let (mut pairs, mut open) = (Vec::new(), vec![(stage, twin)]);
    while let Some((left, right)) = open.pop().filter(|_| pairs.len() <= MOST_ATOMS) {
        for (&a, &b) in program.stages[left].factors.iter().zip(&program.stages[right].factors) {
            match program.message(a).zip(program.message(b)) {
                Some(children) => open.push(children),
                None => pairs.push((a, b)),
            }
        }
    }
    pairs
}
