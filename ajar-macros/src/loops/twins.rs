//! Pairs up the stages whose loops have one shape, for the rule in `rewrite::twins`.

use super::ir::{FactorId, Program, Role, Source, StageId};
use crate::sorting::Arrange;
use std::collections::BTreeMap;

/// Larger stages are not compared, which keeps the comparison's code small.
const MOST_ATOMS: usize = 32;

/// Numbers descriptions, so that a deep one stays short.
#[derive(Default)]
struct Shapes(BTreeMap<String, usize>);

impl Shapes {
    fn number(&mut self, description: String) -> usize {
        let next = self.0.len();
        *self.0.entry(description).or_insert(next)
    }
}

/// What a factor is to its stage, with attributes as loop depths and without column orders.
fn describe(program: &Program, shapes: &[usize], id: FactorId) -> (Vec<usize>, String) {
    let (factor, origin) = (&program.factors[id], program.origin(id));
    let depths = |attributes: &[usize]| -> Vec<_> {
        attributes.iter().filter_map(|&at| program.stages[factor.stage].depth_of(at)).collect()
    };
    let what = match (&factor.source, origin) {
        (Source::Atom { constants, order, .. }, Some(origin)) => {
            let rows = origin.atom().map(|atom| (atom.rows().0, atom.select.as_read(order)));
            format!("atom {rows:?} {constants} {}", order.len())
        }
        (Source::Message(stage), _) => format!("message {}", shapes[*stage]),
        (_, origin) => format!("other {:?}", origin.map(|it| (&it.kind, depths(&it.attributes)))),
    };
    (depths(&factor.levels), format!("{what} {} {:?}", factor.multiplied, factor.powers))
}

/// The shape of each stage. Children have greater numbers than their parents, or are their guards.
fn shapes(program: &mut Program) -> Vec<usize> {
    let count = program.stages.len();
    // A stage that is read before it has a shape gets one that no other has.
    let (mut known, mut shapes): (_, Vec<_>) = (Shapes::default(), (count..2 * count).collect());
    for id in (0..count).rev() {
        let factors = program.stages[id].factors.iter();
        let mut described: Vec<_> =
            factors.map(|&factor| (describe(program, &shapes, factor), factor)).collect();
        described.arrange();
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
pub fn sort_factors(program: &mut Program) {
    shapes(program);
}

pub fn find(program: &mut Program) {
    let shapes = shapes(program);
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
                None if matches!(program.factors[a].source, Source::Atom { .. }) => {
                    pairs.push((a, b))
                }
                None => {}
            }
        }
    }
    pairs
}
