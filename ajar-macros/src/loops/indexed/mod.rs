//! The plan of index loops, for a query that may turn out to be a product of plain arrays.
//!
//! It follows one of the planner's trees, with a loop nest for each message. There is nothing to
//! intersect, so it costs the product of each bag's lengths.
//!
//! ```text
//! sum K, L : a(I, K), b(K, L), x(L), y(I)
//!
//! m0[K]     = Σ_L b[K, L] × x[L]
//! result[I] = y[I] × Σ_K a[I, K] × m0[K]
//! ```

mod terms;

pub use terms::{Affine, Index, Input, Range};

use super::CANDIDATES;
use crate::check::Query;
use crate::planning;
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Operator, Settings, Tree};

/// The runtime has a stride for this many attributes.
pub const MOST_AXES: usize = 8;
/// With more atoms the loops cost more build time than they are likely to be worth.
const MOST_ATOMS: usize = 10;

pub struct IndexPlan<'a> {
    pub inputs: Vec<Input<'a>>,
    /// By attribute.
    pub ranges: Vec<Option<Range>>,
    /// Each comes after those that it reads. The last gives the result.
    pub nests: Vec<Nest>,
}

#[derive(Clone, Copy)]
pub enum Factor {
    /// An input, plus the further ones of its edge.
    Input(usize),
    /// The message of a nest.
    Message(usize),
}

/// For each value of `kept`: the `scales`, times the product of `factors` aggregated over `summed`.
pub struct Nest {
    /// In the order of the cells that it writes.
    pub kept: Vec<Attribute>,
    pub summed: Vec<Attribute>,
    pub operator: Operator,
    pub factors: Vec<Factor>,
    pub scales: Vec<Factor>,
}

impl<'a> IndexPlan<'a> {
    /// `None` unless the query only adds and multiplies atoms and aggregates without witnesses. What a capped
    /// query holds must be counted, which is left to the loops over tries.
    pub fn new(query: &'a Query) -> Option<Self> {
        use Operator::{Custom, Max, Min, Sum};
        let suits = (1..=MOST_AXES).contains(&query.attributes.len())
            && query
                .ordering
                .iter()
                .all(|step| matches!(step.operator, Sum | Max | Min | Custom(_)))
            && query.columns.as_ref().is_none_or(|columns| !columns.is_empty())
            && query.options.max_memory.is_none()
            && query.options.backward.option().is_none();
        let (inputs, ranges) = suits.then(|| terms::read(query))??;
        (1..=MOST_ATOMS).contains(&inputs.len()).then_some(())?;
        let (mut plan, tree) = (Self { inputs, ranges, nests: Vec::new() }, smallest_tree(query)?);
        let mut factors = Vec::new();
        plan.gather(query, &tree, 0, &mut factors);
        plan.add_result(query.columns.clone().unwrap_or_default(), factors);
        Some(plan)
    }

    pub fn attributes(&self, factor: Factor) -> Vec<Attribute> {
        match factor {
            Factor::Input(input) => self.inputs[input].attributes.clone(),
            Factor::Message(nest) => self.nests[nest].kept.clone(),
        }
    }

    /// Whether a union may have cells beyond the last index that some array has for `attribute`.
    pub fn may_outreach(&self, attribute: Attribute) -> bool {
        let is_computed =
            |input: &Input<'_>| input.indices.iter().any(|it| matches!(it, Index::Computed(_)));
        let mut unions =
            self.inputs.chunk_by(|left, right| left.edge == right.edge).filter(|it| it.len() > 1);
        unions.any(|members| {
            members[0].attributes.contains(&attribute) && members.iter().any(is_computed)
        })
    }

    /// What is added to a factor: the other atoms of its union.
    pub fn added(&self, factor: Factor) -> impl Iterator<Item = Factor> {
        let first = if let Factor::Input(first) = factor { first + 1 } else { self.inputs.len() };
        (first..self.inputs.len()).take_while(|&at| self.inputs[at].member > 0).map(Factor::Input)
    }

    /// Adds what the node multiplies to `factors`, and with it all that the outputs below it do.
    fn gather(&mut self, query: &Query, tree: &Tree, node: usize, factors: &mut Vec<Factor>) {
        let input = |edge: usize| self.inputs.iter().position(|input| input.edge == edge);
        factors.extend(
            tree.nodes[node].edges.iter().filter_map(|it| input(it.index)).map(Factor::Input),
        );
        for child in &tree.nodes[node].children {
            let own = &tree.nodes[child.index];
            let Some(step) = query.ordering.iter().find(|it| Some(it.attribute) == own.attribute)
            else {
                self.gather(query, tree, child.index, factors);
                continue;
            };
            let mut below = Vec::new();
            self.gather(query, tree, child.index, &mut below);
            let kept = self.in_memory_order(own.key.clone());
            match (&below[..], self.nests.last_mut()) {
                // A message that is only aggregated further need not be written down.
                ([Factor::Message(_)], Some(nest)) if nest.operator == step.operator => {
                    nest.summed.insert(0, step.attribute);
                    nest.kept = kept;
                }
                _ => {
                    let (summed, operator) = (vec![step.attribute], step.operator);
                    self.nests.push(Nest {
                        kept,
                        summed,
                        operator,
                        factors: below,
                        scales: Vec::new(),
                    });
                }
            }
            factors.push(Factor::Message(self.nests.len() - 1));
        }
    }

    /// An attribute of some last column comes last, so that rows of messages lie as those of inputs do.
    fn in_memory_order(&self, mut attributes: Vec<Attribute>) -> Vec<Attribute> {
        let is_last = |attribute: Attribute, input: &Input<'_>| matches!(input.indices[..], [_, .., Index::Attribute(own)] if own == attribute);
        attributes.arrange_by_key(|&at| self.inputs.iter().any(|input| is_last(at, input)));
        attributes
    }

    /// The last message becomes the result if it has all outputs, and the other factors scale it.
    fn add_result(&mut self, kept: Vec<Attribute>, mut factors: Vec<Factor>) {
        let last = self.nests.len().checked_sub(1);
        factors.retain(|factor| !matches!(factor, Factor::Message(nest) if Some(*nest) == last));
        match self.nests.last_mut() {
            Some(nest) if nest.kept.len() == kept.len() => {
                (nest.kept, nest.scales) = (kept, factors)
            }
            _ => {
                factors.extend(last.map(Factor::Message));
                let (summed, scales) = Default::default();
                self.nests.push(Nest { kept, summed, operator: Operator::Sum, factors, scales });
            }
        }
    }
}

/// The tree whose bags have the fewest cells, if all attributes are alike.
fn smallest_tree(query: &Query) -> Option<Tree> {
    let hypergraph = planning::as_written(query);
    let order = planning::check_order(query, &hypergraph).ok()?;
    let settings = Settings { candidates: CANDIDATES, order, ..Settings::default() };
    let length = |at: Attribute| query.options.values.get(&at).copied().unwrap_or(16);
    let cells = |tree: &Tree| {
        let bags = tree
            .nodes
            .iter()
            .map(|node| node.bag().into_iter().map(length).fold(1, u64::saturating_mul));
        bags.fold(0, u64::saturating_add)
    };
    ajar_plan::plan(&hypergraph, &settings).ok()?.trees.into_iter().min_by_key(cells)
}
