//! Finds the kernels that can stand in for a loop, and records them with it, cheapest first.
//!
//! Whether a relation is annotated is a matter of types, which a macro cannot see. So a kernel for
//! `Set`s lists the factors that it needs to be one, and the general loop stays behind it.

mod algebra;
mod cliques;
mod intersect;

use super::{FactorId, Loop, Operand, Program, Role, Sink, Source, StageId};

/// Beyond this many loops, kernels beside the general loops cost too much build time.
const LOOPS_WORTH_TUNING: usize = 48;

#[derive(Clone)]
pub enum Kernel {
    /// The size of the intersection of the loop's rows.
    Count { sets: Vec<FactorId> },
    /// The number of keys in an accumulator.
    CountCells,
    /// The keys of the intersection, written into a trie together.
    List { sets: Vec<FactorId> },
    /// The same as `Count` for the loop inside, in the stage `inner`, for all keys of this loop at once. Each
    /// key that `filters` have picks a row to be counted.
    CountEach { sets: Vec<FactorId>, inner: StageId, filters: Vec<Operand> },
    /// This loop and those inside it, whose attributes are all linked to each other, in bit matrices.
    /// Each has its `rows` from outer loops, and `links` has a factor for each with each earlier one.
    Cliques { sets: Vec<FactorId>, rows: Vec<Vec<Operand>>, links: Vec<FactorId> },
    /// All loops of a ranked clique, credited to its nodes or edges.
    CreditCliques { sets: Vec<FactorId> },
    /// The total of one row, or of its product with a vector.
    Fold,
    /// The same for the loop inside, for all rows of a relation.
    FoldEach,
    /// The total of a row but for some keys, from its prefixes and suffixes.
    FoldAllBut,
    /// This loop and the next: one row picks and scales the rows that are added to an accumulator.
    Scatter,
}

impl Kernel {
    /// The time of one step, where that of the general loop is 1.
    pub fn cost(&self) -> f64 {
        match self {
            Self::Cliques { .. } | Self::CreditCliques { .. } => 0.3,
            Self::CountEach { .. } | Self::FoldAllBut => 0.6,
            Self::FoldEach | Self::Scatter => 0.8,
            Self::Count { .. } | Self::CountCells | Self::List { .. } | Self::Fold => 0.9,
        }
    }

    /// What `explain!` and the manual call it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Count { .. } | Self::CountCells => "count",
            Self::List { .. } => "list",
            Self::CountEach { .. } => "count each",
            Self::Cliques { .. } | Self::CreditCliques { .. } => "cliques",
            Self::Fold => "fold",
            Self::FoldEach => "fold each",
            Self::FoldAllBut => "fold all but",
            Self::Scatter => "scatter",
        }
    }

    /// The factors that must be `Set`s, if it only counts.
    pub fn sets(&self) -> Option<&[FactorId]> {
        match self {
            Self::Count { sets }
            | Self::List { sets }
            | Self::CountEach { sets, .. }
            | Self::Cliques { sets, .. }
            | Self::CreditCliques { sets } => Some(sets),
            _ => None,
        }
    }
}

/// One loop of a program, as kernels look at it.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub program: &'a Program,
    pub id: StageId,
    pub depth: usize,
}

pub fn choose(program: &mut Program, is_ranked: bool) {
    let loops = program.all_loops();
    program.is_tuned = loops.len() <= LOOPS_WORTH_TUNING;
    let mut in_cliques = Vec::new();
    for (id, depth) in loops.into_iter().filter(|_| program.is_tuned).collect::<Vec<_>>() {
        let site = Site { program, id, depth };
        let cliques = site.cliques().filter(|_| !in_cliques.contains(&id));
        if cliques.is_some() || in_cliques.contains(&id) {
            in_cliques.extend(site.inner_total().map(|(inner, _)| inner.id));
        }
        let credit = site.credit_cliques().filter(|_| is_ranked);
        let found = [
            credit,
            cliques,
            site.count_each(),
            site.count(),
            site.list(),
            site.fold_each(),
            site.scatter(),
            site.fold_all_but(),
            site.fold(),
        ];
        let mut kernels: Vec<_> = found.into_iter().flatten().collect();
        kernels.sort_by(|left, right| left.cost().total_cmp(&right.cost()));
        let lookahead = site.lookahead();
        let body = program.loop_mut(id, depth);
        (body.kernels, body.lookahead) = (kernels, lookahead);
    }
}

impl<'a> Site<'a> {
    fn stage(self) -> &'a super::Stage {
        &self.program.stages[self.id]
    }

    fn body(self) -> &'a Loop {
        self.stage().loop_at(self.depth)
    }

    fn is_bound(self, factor: FactorId) -> bool {
        matches!(self.program.factors[factor].source, Source::Bounds(_))
    }

    /// Whether a comparison or test mentions the attribute of the loop at `depth`.
    fn mentions(self, factor: FactorId, depth: usize) -> bool {
        let attribute = self.stage().stack[depth];
        self.program.origin(factor).is_some_and(|origin| origin.attributes.contains(&attribute))
    }

    /// True if the loop is its stage's last, and adds into one total.
    fn has_total(self) -> bool {
        let stage = self.stage();
        matches!((stage.role, stage.sink), (Role::Aggregate(..), Sink::Scalar | Sink::Stream))
            && self.depth + 1 == stage.stack.len()
            && !stage.is_product()
    }

    /// True if the loop only intersects leaf rows and adds up the matches, as the `C` loop of a
    /// triangle count does. It may have bounds, and the tests that `allows` accepts.
    fn is_leaf_total(self, allows: impl Fn(FactorId) -> bool) -> bool {
        let (program, body) = (self.program, self.body());
        let is_operand = |factor: FactorId| body.operands.iter().any(|it| it.factor == factor);
        let is_plain = |&factor: &FactorId| {
            self.is_bound(factor)
                || allows(factor)
                || (is_operand(factor) && program.factors[factor].powers.is_empty())
        };
        self.has_total()
            && body.hosted.is_empty()
            && body.ready.iter().all(is_plain)
            && self
                .stage()
                .factors
                .iter()
                .all(|&it| is_operand(it) || !program.factors[it].multiplied)
            && body
                .operands
                .iter()
                .all(|it| program.is_last_level(it) && !program.is_cells(it.factor))
    }

    /// The first loop of the stage that this total's loop hosts last, and that stage's factor, if it
    /// is a total by the same operator.
    pub fn inner_total(self) -> Option<(Self, FactorId)> {
        let (program, stage) = (self.program, self.stage());
        let inner = *self.body().hosted.last()?;
        let factor =
            *stage.factors.iter().find(|&&factor| program.message(factor) == Some(inner))?;
        let child = &program.stages[inner];
        let fits = self.has_total()
            && (child.sink, child.operator(), child.twin) == (Sink::Scalar, stage.operator(), None)
            && program.factors[factor].powers.is_empty();
        fits.then_some((Self { id: inner, depth: self.depth + 1, ..self }, factor))
    }

    /// A comparison that bounds the level below the walked row, by an attribute that is known here.
    /// With it, `Lo` of `interval(Lo, Hi), if Lo <= T && T < Hi` visits only intervals that hold `T`.
    fn lookahead(self) -> Option<FactorId> {
        let (program, walked) = (self.program, self.body().operands[0]);
        let factor = &program.factors[walked.factor];
        let next = *factor
            .levels
            .get(walked.level + 1)
            .filter(|&&next| next != self.stage().stack[self.depth])?;
        let (reader, depth, _) = program.reader(walked.factor, walked.level + 1)?;
        let is_known = |at: &usize| *at == next || self.stage().stack[..self.depth].contains(at);
        let looks_ahead = |&bound: &FactorId| {
            program.origin(bound).is_some_and(|origin| {
                origin.bound_on(next).is_some_and(|it| it.allows_less() != it.allows_greater())
                    && origin.attributes.iter().all(is_known)
            })
        };
        // A row that is walked once, or that its parent key has narrowed, is not worth a tree.
        let is_repeated = walked.known_at < self.depth && !self.stage().is_product();
        let bound = program.stages[reader].loop_at(depth).ready.iter().copied().find(looks_ahead);
        bound.filter(|_| is_repeated && program.stored(walked.factor).is_some())
    }
}
