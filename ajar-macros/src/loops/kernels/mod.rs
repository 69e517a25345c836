//! Finds the kernels that can stand in for a loop, and records them with it, cheapest first.
//!
//! Whether a relation is annotated is a matter of types, which a macro cannot see. So a kernel for
//! `Set`s lists the factors that it needs to be one, and the general loop stays behind it.

mod algebra;
mod cliques;
mod dense;
mod intersect;
mod walks;

use super::{Access, FactorId, Loop, Operand, Program, Role, Sink, Source, StageId};
use crate::check::Comparator;
use crate::sorting::Arrange;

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
    /// The total of one row, times any vectors.
    Fold,
    /// All loops of a routine: the total of each last row of a relation, alone or times a vector.
    FoldEach,
    /// In place of such a routine, the vector's keys pick rows of the matrix in its other order.
    Push { matrix: FactorId, vector: FactorId },
    /// The product of rows whose keys line up, written into a trie.
    Multiply,
    /// This loop and those inside it add up `rows` of complete levels, which their last loops read.
    AddRows { rows: Vec<Operand> },
    /// Each turn of this loop writes the dot product of such `rows`, which the stage `total` has.
    DotRows { total: StageId, rows: Vec<Operand> },
    /// This loop and the next two multiply two matrices with complete levels.
    MatrixProduct,
    /// The total of a row but for some keys, from its prefixes and suffixes.
    FoldAllBut,
    /// This loop and that of the stage `inner` walk one row, and compare their keys.
    FoldPairs { inner: StageId, comparator: Comparator },
    /// This loop and the next: one row picks and scales the rows that are added to an accumulator.
    Scatter,
}

impl Kernel {
    /// The time of one step, where that of the general loop is 1.
    pub fn cost(&self) -> f64 {
        match self {
            Self::MatrixProduct => 0.02,
            Self::AddRows { .. } | Self::DotRows { .. } => 0.1,
            Self::Cliques { .. } | Self::CreditCliques { .. } => 0.3,
            Self::FoldPairs { .. } => 0.5,
            Self::CountEach { .. } | Self::FoldAllBut => 0.6,
            Self::FoldEach | Self::Scatter => 0.8,
            Self::Count { .. } | Self::CountCells | Self::List { .. } | Self::Fold => 0.9,
            Self::Push { .. } | Self::Multiply => 1.0,
        }
    }

    /// Whether only dense data takes it, so that it says nothing of the cost on sparse data.
    pub fn needs_complete_levels(&self) -> bool {
        matches!(self, Self::AddRows { .. } | Self::DotRows { .. } | Self::MatrixProduct)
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
            Self::FoldPairs { .. } => "fold pairs",
            Self::Scatter => "scatter",
            Self::Push { .. } => "push",
            Self::Multiply => "multiply",
            Self::AddRows { .. } => "add rows",
            Self::DotRows { .. } => "dot rows",
            Self::MatrixProduct => "matrix product",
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
            site.fold_pairs(),
            site.fold(),
            site.push().filter(|_| !is_ranked),
            site.multiply(),
            site.add_rows(),
            site.dot_rows(),
            site.matrix_product(),
        ];
        let mut kernels: Vec<_> = found.into_iter().flatten().collect();
        kernels.arrange_by(|left, right| left.cost().total_cmp(&right.cost()));
        let lookahead = site.lookahead();
        let (merged, absences) = (site.merged().filter(|_| lookahead.is_none()), site.absences());
        let skips_losers = site.skips_losers();
        let body = program.loop_mut(id, depth);
        body.skips_losers = skips_losers;
        (body.kernels, body.lookahead, body.absences) = (kernels, lookahead, absences);
        merged.into_iter().for_each(|place| body.operands[place].access = Access::Merge);
    }
}

impl Program {
    /// Leaves to the general loops what kernels speed up by only a constant factor, at the cost of
    /// much code for each semiring.
    pub fn drop_bulky_kernels(&mut self) {
        use Kernel::{Fold, FoldEach, Multiply, Push};
        for body in self.stages.iter_mut().flat_map(|stage| &mut stage.loops) {
            body.kernels.retain(|kernel| {
                !(kernel.needs_complete_levels()
                    || matches!(kernel, Fold | FoldEach | Multiply | Push { .. }))
            });
        }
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
            && !stage.keeps_witness()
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
}
