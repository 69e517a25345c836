//! The loop program: what lies between a tree of bags and tokens.

use super::kernels::Kernel;
use crate::algebra::{self, Contraction, Credit};
use ajar_plan::{Attribute, Cover, Operator};
use std::rc::Rc;

pub type StageId = usize;
pub type FactorId = usize;

pub struct Program {
    pub contraction: Rc<Contraction>,
    /// Parents before children. The first gives the query's result.
    pub stages: Vec<Stage>,
    pub factors: Vec<Factor>,
    /// The stages that are functions of their own, each after those that it reads.
    pub routines: Vec<StageId>,
    /// The bag of each output past the result's first bag, with that output last.
    pub listed_outputs: Vec<Vec<Attribute>>,
    /// Whether it is small enough for kernels and bulk tests, which add to the build time.
    pub is_tuned: bool,
    /// For `Sink::Credit`, the cells that each row is added to. A cell of two keys is the position
    /// of a row, and comes with the factor that has that row.
    pub credits: Vec<(Credit, Option<FactorId>)>,
}

/// The loops that compute one node's message.
pub struct Stage {
    pub role: Role,
    pub parent: Option<StageId>,
    /// The attributes bound in its innermost loop, outermost first.
    pub stack: Vec<Attribute>,
    /// How many of those loops are its ancestors'.
    pub depth: usize,
    /// The levels of its message. They leave out what the ancestors' loops have bound.
    pub key: Vec<Attribute>,
    pub sink: Sink,
    pub factors: Vec<FactorId>,
    /// The factors that are known before its first loop.
    pub ready: Vec<FactorId>,
    /// One for each of `stack[depth..]`.
    pub loops: Vec<Loop>,
    pub cover: Cover,
    /// An earlier stage that gives the same message if their atoms turn out to be the same tries.
    pub twin: Option<StageId>,
    /// Whether a reader needs its message's keys, and not only their number.
    pub listed: bool,
    /// Whether its message's keys ascend. Only `Sink::Cells` can do without that.
    pub sorted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Aggregate(Attribute, Operator),
    /// An output's bag, reduced by the bags below it and kept for the final enumeration.
    Keep(Attribute),
    Result,
}

/// Where a stage's innermost loop puts its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sink {
    /// No key: one total.
    Scalar,
    /// The keys come first and ascend, so each total goes straight into a trie.
    Stream,
    /// One key lies inside the aggregated loop: an array by code, drained into a trie.
    Accumulate,
    /// The same array, which the parent's next loop reads where it is.
    Cells,
    /// Several keys lie inside, or witnesses are kept: sort and merge.
    Sort,
    /// The rows of a ranked node, which are added to the cells of `Program::credits` with this operator.
    Credit(Operator),
}

pub struct Factor {
    pub stage: StageId,
    pub source: Source,
    /// For a source with rows, the attribute of each level that the loops use.
    pub levels: Vec<Attribute>,
    /// False where it only filters: in a quantifier, or as a guard whose annotation counts elsewhere.
    pub multiplied: bool,
    pub powers: Vec<Attribute>,
}

/// A number here is that of an edge: one of the contraction's factors.
pub enum Source {
    /// A positive atom, with its columns in trie order: `constants` of them, then the rest.
    Atom {
        edge: usize,
        order: Vec<usize>,
        constants: usize,
    },
    Message(StageId),
    /// A filter or a negated atom.
    Test(usize),
    /// A comparison, as bounds on the later of its attributes.
    Bounds(usize),
    Weight(usize),
}

#[derive(Default)]
pub struct Loop {
    /// The rows that it intersects. The first is walked, and the others are looked up.
    pub operands: Vec<Operand>,
    /// The fused stages that run in its body, in order.
    pub hosted: Vec<StageId>,
    /// Its own stage's factors whose last attribute this is.
    pub ready: Vec<FactorId>,
    /// What runs in place of the general loop, if the types and the data allow it. Cheapest first.
    pub kernels: Vec<Kernel>,
    /// Its negated atoms whose last column is its attribute. Their row is then fixed while it runs.
    pub absences: Vec<FactorId>,
    /// True if a key of an `argmax` is only tested once its value is known to be the best so far.
    pub skips_losers: bool,
    /// A bound on the next level of the walked row, by which whole subtrees are skipped.
    pub lookahead: Option<FactorId>,
}

#[derive(Clone, Copy)]
pub struct Operand {
    pub factor: FactorId,
    pub level: usize,
    /// How many loops enclose the place where its row becomes known.
    pub known_at: usize,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Walk,
    /// The first level of a relation: a table by code that the relation keeps.
    Index,
    /// A row that outer loops fixed: a table by code, filled once.
    Marks,
    /// A row that changes with each run of the loop: galloping beside the walk.
    Gallop,
    /// One such row, in a loop that seldom stops early: merged with the walk, many keys at a time.
    Merge,
    /// The same as `Gallop`, where the walk does not ascend.
    Search,
    /// An accumulator.
    Cell,
    /// The very row that is walked, as in the square of a message.
    Same,
}

impl Loop {
    /// Whether its comparisons give `attribute`, which it binds, both a least and a greatest key.
    pub fn is_bounded_on_both_sides(&self, program: &Program, attribute: Attribute) -> bool {
        let sides =
            self.ready.iter().filter_map(|&factor| program.origin(factor)?.bound_on(attribute));
        sides.clone().any(|it| !it.allows_greater()) && sides.clone().any(|it| !it.allows_less())
    }
}

impl Factor {
    /// Whether its annotation is multiplied in exactly once.
    pub fn counts_once(&self) -> bool {
        self.multiplied && self.powers.is_empty()
    }

    /// Whether it is tested or computed for each assignment, rather than intersected.
    pub fn is_computed(&self) -> bool {
        matches!(self.source, Source::Test(_) | Source::Weight(_))
    }

    /// How many levels of its trie lie above the first that the loops use.
    pub fn constants(&self) -> usize {
        match self.source {
            Source::Atom { constants, .. } => constants,
            _ => 0,
        }
    }
}

impl Stage {
    pub fn attribute(&self) -> Option<Attribute> {
        match self.role {
            Role::Aggregate(attribute, _) | Role::Keep(attribute) => Some(attribute),
            Role::Result => None,
        }
    }

    /// Whether it is a function of its own, and not fused into its parent.
    pub fn is_routine(&self) -> bool {
        self.depth == 0 && self.sink != Sink::Cells
    }

    pub fn operator(&self) -> Option<Operator> {
        match self.role {
            Role::Aggregate(_, operator) => Some(operator),
            _ => {
                if let Sink::Credit(operator) = self.sink {
                    Some(operator)
                } else {
                    None
                }
            }
        }
    }

    /// The depth of the loop over its own attribute.
    pub fn own_depth(&self) -> Option<usize> {
        self.depth_of(self.attribute()?)
    }

    pub fn depth_of(&self, attribute: Attribute) -> Option<usize> {
        self.stack.iter().position(|&bound| bound == attribute)
    }

    pub fn is_quantifier(&self) -> bool {
        matches!(self.operator(), Some(Operator::Exists | Operator::Forall))
    }

    pub fn is_product(&self) -> bool {
        matches!(self.operator(), Some(Operator::Product | Operator::Forall))
    }

    pub fn keeps_witness(&self) -> bool {
        matches!(self.operator(), Some(Operator::ArgMax | Operator::ArgMin))
    }

    pub fn credits(&self) -> bool {
        matches!(self.sink, Sink::Credit(_))
    }

    pub fn loop_at(&self, depth: usize) -> &Loop {
        &self.loops[depth - self.depth]
    }

    /// Whether the loop at `depth` gives keys to a trie, and so must ascend.
    pub fn ascends_at(&self, depth: usize) -> bool {
        let kept_in_order = matches!(self.role, Role::Keep(_)) && self.sink == Sink::Stream;
        let gives_keys = self.own_depth().is_none_or(|own| depth < own);
        kept_in_order || self.is_product() || (gives_keys && !self.credits())
    }
}

impl Program {
    /// The stage that owns the loop at `depth` around or in `stage`.
    pub fn owner(&self, mut stage: StageId, depth: usize) -> StageId {
        while let Stage { parent: Some(parent), depth: inherited, .. } = self.stages[stage]
            && depth < inherited
        {
            stage = parent;
        }
        stage
    }

    pub fn message(&self, factor: FactorId) -> Option<StageId> {
        match self.factors[factor].source {
            Source::Message(stage) => Some(stage),
            _ => None,
        }
    }

    /// The contraction's factor behind one that is no stage's message.
    pub fn origin(&self, factor: FactorId) -> Option<&algebra::Factor> {
        match self.factors[factor].source {
            Source::Atom { edge, .. }
            | Source::Test(edge)
            | Source::Bounds(edge)
            | Source::Weight(edge) => Some(&self.contraction.factors[edge]),
            Source::Message(_) => None,
        }
    }

    /// The atom of a factor whose rows come from a trie that never changes, and so can have indexes.
    pub fn stored(&self, factor: FactorId) -> Option<&algebra::Atom> {
        self.origin(factor)?.positive().filter(|atom| atom.is_stored())
    }

    /// The item and the column of each constant above a factor's first level.
    pub fn constants(&self, factor: FactorId) -> Vec<(usize, usize)> {
        let atom = self.stored(factor).and_then(|atom| Some((atom.item()?, &atom.constants)));
        atom.into_iter()
            .flat_map(|(item, columns)| columns.iter().map(move |&it| (item, it)))
            .collect()
    }

    /// Those of `factors` that are multiplied, if all of them could be `Set`s.
    pub fn possible_sets(
        &self,
        factors: impl IntoIterator<Item = FactorId>,
    ) -> Option<Vec<FactorId>> {
        let multiplied = factors.into_iter().filter(|&factor| self.factors[factor].multiplied);
        multiplied.map(|factor| self.stored(factor).map(|_| factor)).collect()
    }

    /// Whether `operand` is the second level of a stored relation with two attributes and no constant.
    pub fn is_binary(&self, operand: &Operand) -> bool {
        let has_two = matches!(&self.factors[operand.factor].source, Source::Atom { order, constants: 0, .. } if order.len() == 2);
        operand.level == 1 && has_two && self.stored(operand.factor).is_some()
    }

    /// Whether two operands of one loop are always the same row of the same trie.
    pub fn is_same_row(&self, left: &Operand, right: &Operand) -> bool {
        let row = |operand: &Operand| {
            let (factor, atom) =
                (&self.factors[operand.factor], self.origin(operand.factor)?.atom()?);
            let Source::Atom { order, .. } = &factor.source else { return None };
            let trie =
                (atom.source, atom.select.as_read(order), Some(order).filter(|_| !atom.symmetric));
            let is_plain = self.next_level(operand) == operand.level + 1;
            is_plain.then(|| (trie, &factor.levels[..=operand.level], factor.levels.len()))
        };
        row(left).is_some() && row(left) == row(right)
    }

    /// The loop, as its stage and depth, and the operand that read a factor's `level`.
    pub fn reader(&self, factor: FactorId, level: usize) -> Option<(StageId, usize, Operand)> {
        let (stage, attribute) =
            (self.factors[factor].stage, self.factors[factor].levels.get(level)?);
        let depth = self.stages[stage].depth_of(*attribute)?;
        let owner = self.owner(stage, depth);
        let operands = &self.stages[owner].loop_at(depth).operands;
        Some((owner, depth, *operands.iter().find(|operand| operand.factor == factor)?))
    }

    pub fn loop_mut(&mut self, stage: StageId, depth: usize) -> &mut Loop {
        let owner = self.owner(stage, depth);
        let owner = &mut self.stages[owner];
        &mut owner.loops[depth - owner.depth]
    }

    /// Each loop, as its stage and depth.
    pub fn all_loops(&self) -> Vec<(StageId, usize)> {
        let of = |(id, stage): (StageId, &Stage)| {
            (stage.depth..stage.stack.len()).map(move |depth| (id, depth))
        };
        self.stages.iter().enumerate().flat_map(of).collect()
    }

    pub fn is_cells(&self, factor: FactorId) -> bool {
        self.message(factor).is_some_and(|stage| self.stages[stage].sink == Sink::Cells)
    }

    pub fn children(&self, stage: StageId) -> impl Iterator<Item = StageId> {
        self.stages[stage].factors.iter().filter_map(|&factor| self.message(factor))
    }

    /// The fused stages that run before the first loop of `stage`.
    pub fn hosted_first(&self, stage: StageId) -> Vec<StageId> {
        let comes_first =
            |&it: &StageId| self.stages[it].depth == 0 && !self.stages[it].is_routine();
        self.children(stage).filter(comes_first).collect()
    }

    /// `routine` and the stages fused into it, parents first.
    pub fn fused(&self, routine: StageId) -> Vec<StageId> {
        let mut stages = vec![routine];
        let mut next = 0;
        while let Some(&stage) = stages.get(next) {
            stages.extend(self.children(stage).filter(|&child| !self.stages[child].is_routine()));
            next += 1;
        }
        stages
    }

    /// The routine whose value is the query's: a result that would only copy a message is left out.
    pub fn answer(&self) -> StageId {
        *self.routines.last().expect("a program has a result")
    }

    /// The vectors that multiply the answer afterwards, where the result has no routine of its own.
    pub fn scales(&self) -> impl Iterator<Item = FactorId> {
        let is_scale = |&factor: &FactorId| self.answer() != 0 && self.message(factor).is_none();
        self.stages[0].factors.iter().copied().filter(is_scale)
    }

    /// Whether the loops read a factor's trie down to its last level, and not only a projection.
    pub fn has_all_levels(&self, factor: FactorId) -> bool {
        let all = match &self.factors[factor].source {
            Source::Atom { order, constants, .. } => order.len() - constants,
            Source::Message(stage) => self.stages[*stage].key.len(),
            _ => return false,
        };
        self.factors[factor].levels.len() == all
    }

    /// The matrix and the vector of a routine that may push in place of running its loops.
    pub fn push(&self, routine: StageId) -> Option<(FactorId, FactorId)> {
        self.stages[routine].loops.first()?.kernels.iter().find_map(|kernel| match *kernel {
            Kernel::Push { matrix, vector } => Some((matrix, vector)),
            _ => None,
        })
    }

    pub fn is_last_level(&self, operand: &Operand) -> bool {
        operand.level + 1 == self.factors[operand.factor].levels.len()
    }

    /// The level after `operand`'s and after any that repeat its attribute.
    pub fn next_level(&self, operand: &Operand) -> usize {
        let levels = &self.factors[operand.factor].levels;
        operand.level
            + levels[operand.level..].iter().filter(|&&at| at == levels[operand.level]).count()
    }
}
