//! The loop program: what lies between a tree of bags and tokens.

use ajar_plan::{Attribute, Cover, Operator};

pub type StageId = usize;
pub type FactorId = usize;

#[derive(Default)]
pub struct Program {
    /// Parents before children. The first gives the query's result.
    pub stages: Vec<Stage>,
    pub factors: Vec<Factor>,
    /// The stages that are functions of their own, each after those that it reads.
    pub routines: Vec<StageId>,
    /// The bag of each output past the result's first bag, with that output last.
    pub listed_outputs: Vec<Vec<Attribute>>,
}

/// The loops that compute one node's message.
pub struct Stage {
    pub role: Role,
    pub parent: Option<StageId>,
    /// The attributes bound in its innermost loop, outermost first.
    pub stack: Vec<Attribute>,
    /// How many of those loops are its ancestors'. With none it is a routine, else it is fused.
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
    Pile,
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

pub enum Source {
    /// A positive atom or a domain, with its columns in trie order: `constants` of them, then the rest.
    Atom {
        item: usize,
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
    pub members: Vec<Member>,
    /// The fused stages that run in its body, in order.
    pub hosted: Vec<StageId>,
    /// Its own stage's factors whose last attribute this is.
    pub ready: Vec<FactorId>,
}

#[derive(Clone, Copy)]
pub struct Member {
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
    /// The same, where the walk does not ascend.
    Search,
    /// An accumulator.
    Cell,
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

    pub fn operator(&self) -> Option<Operator> {
        match self.role {
            Role::Aggregate(_, operator) => Some(operator),
            _ => None,
        }
    }

    /// The depth of the loop over its own attribute.
    pub fn own_depth(&self) -> Option<usize> {
        self.stack.iter().position(|&attribute| Some(attribute) == self.attribute())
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

    pub fn loop_at(&self, depth: usize) -> &Loop {
        &self.loops[depth - self.depth]
    }

    /// Whether the loop at `depth` gives keys to a trie, and so must ascend.
    pub fn ascends_at(&self, depth: usize) -> bool {
        let kept_in_order = matches!(self.role, Role::Keep(_)) && self.sink == Sink::Stream;
        kept_in_order || self.is_product() || self.own_depth().is_none_or(|own| depth < own)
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

    pub fn is_cells(&self, factor: FactorId) -> bool {
        self.message(factor).is_some_and(|stage| self.stages[stage].sink == Sink::Cells)
    }

    pub fn children(&self, stage: StageId) -> impl Iterator<Item = StageId> {
        self.stages[stage].factors.iter().filter_map(|&factor| self.message(factor))
    }

    /// `routine` and the stages fused into it, parents first.
    pub fn fused(&self, routine: StageId) -> Vec<StageId> {
        let mut stages = vec![routine];
        let mut next = 0;
        while let Some(&stage) = stages.get(next) {
            stages.extend(self.children(stage).filter(|&child| self.stages[child].depth > 0));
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

    pub fn is_last_level(&self, member: &Member) -> bool {
        member.level + 1 == self.factors[member.factor].levels.len()
    }

    /// The level after `member`'s and after any that repeat its attribute.
    pub fn next_level(&self, member: &Member) -> usize {
        let levels = &self.factors[member.factor].levels;
        member.level
            + levels[member.level..].iter().filter(|&&at| at == levels[member.level]).count()
    }
}
