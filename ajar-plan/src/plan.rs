//! The planner's stages in order: split into blocks, search, list candidates, stitch, validate.

use crate::characteristic::Blocks;
use crate::conflict::find_conflict;
use crate::measure::Gauge;
use crate::precedence::Constraints;
use crate::search::Problem;
use crate::shape::Shape;
use crate::stitch::stitch;
use crate::{Attribute, Error, Fraction, Measure, Node, Query, Tree, candidates, validate};

/// About a second in an unoptimized build.
const BUDGET: u64 = 1 << 24;
/// The steps after which bags get greedy covers, unless the budget is raised.
pub(crate) const COVER_ALLOWANCE: u64 = 3 * BUDGET;

/// What [`plan`] searches for.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The most trees to return. A query of more than ten attributes, products aside, gets one.
    pub candidates: usize,
    /// The aggregated attributes, outermost first, in the ordering that trees must follow.
    pub order: Option<Vec<Attribute>>,
    /// An attribute that must be at the top of its component, as a child of the root.
    pub root: Option<Attribute>,
    /// What to minimize.
    pub measure: Measure,
    /// The steps after which the search settles for the best tree so far.
    pub budget: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { candidates: 1, order: None, root: None, measure: Measure::default(), budget: BUDGET }
    }
}

/// The result of planning. Its claims are about the valid trees that meet the settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    /// At least one tree, best first. They are distinct.
    pub trees: Vec<Tree>,
    /// The fractional hypertree width of the first tree, for relations of equal size.
    pub width: Fraction,
    /// The first tree's [`Measure`]. By default, and without size hints, that is `width`.
    pub measured: Fraction,
    /// Whether it is proven that no tree measures less than `measured`.
    pub optimal: bool,
    /// No tree has a `width` less than this.
    pub lower_bound: Fraction,
}

/// Finds valid trees of least width.
///
/// # Errors
///
/// If the query is malformed or past a limit, or no valid tree meets the settings.
pub fn plan(query: &Query, settings: &Settings) -> Result<Plan, Error> {
    let shape = Shape::new(query)?;
    let mut gauge = Gauge::new(&shape, &settings.measure);
    gauge.covers.allowance = settings.budget.saturating_mul(3).max(COVER_ALLOWANCE);
    (0..shape.size()).try_for_each(|attribute| gauge.covers.check(&[attribute]))?;
    query.edges.iter().try_for_each(|edge| gauge.covers.check(&edge.attributes))?;
    let constraints = Constraints::new(&shape);
    let blocks = blocks(&shape, &constraints, settings)?;
    let hypergraphs = blocks.hypergraphs(&shape);

    let is_small = candidates::is_small(&shape);
    let polish = gauge.is_hinted() && !is_small;
    let mut problem = Problem::new(&shape, &hypergraphs, &mut gauge)?;
    let order = problem.solve(&mut gauge, settings.budget, polish)?;
    let found = stitch(&shape, &blocks.order(&order), &mut gauge.covers)?;
    let mut trees = Vec::new();
    if is_small {
        let ceiling = measure(&found, &mut gauge);
        let count = candidates::affordable(&found, settings.candidates);
        for order in candidates::best_orders(&shape, &blocks, &mut gauge, ceiling, count) {
            trees.push(stitch(&shape, &blocks.order(&order), &mut gauge.covers)?);
        }
    }
    if trees.is_empty() {
        trees.push(found);
    }

    for tree in &trees {
        validate::check(&shape, &constraints, tree)?;
    }
    if let Some(root) = settings.root
        && trees[0].nodes.iter().any(|node| node.attribute == Some(root) && !node.key.is_empty())
    {
        return Err(Error::Root(root));
    }
    let measured = measure(&trees[0], &mut gauge);
    let optimal = measured <= problem.floor;
    if !gauge.is_equal_sizes() {
        gauge.use_equal_sizes();
        problem = Problem::new(&shape, &hypergraphs, &mut gauge)?;
    }
    Ok(Plan { width: trees[0].width(), trees, measured, optimal, lower_bound: problem.floor })
}

fn measure(tree: &Tree, gauge: &mut Gauge) -> Fraction {
    if gauge.is_equal_sizes() {
        return tree.width();
    }
    let is_maximal = |node: &&Node| {
        node.children.iter().all(|child| tree.nodes[child.index].key.len() <= node.key.len())
    };
    let bags = tree.nodes.iter().filter(is_maximal).map(Node::bag);
    bags.map(|bag| gauge.measure(&bag)).fold(Fraction::ZERO, Fraction::max)
}

/// The blocks that the settings leave free.
fn blocks(shape: &Shape, constraints: &Constraints, settings: &Settings) -> Result<Blocks, Error> {
    if let Some(root) = settings.root.filter(|&root| root >= shape.size()) {
        return Err(Error::Root(root));
    }
    let is_root = |attribute| settings.root == Some(attribute);
    if let Some(order) = &settings.order {
        if !shape.is_permutation(order) {
            return Err(Error::Malformed(
                "the order must list each aggregated attribute once".into(),
            ));
        }
        if let Some(conflict) = find_conflict(shape, order) {
            return Err(Error::Order(Box::new(conflict)));
        }
        return Ok(Blocks::new(shape, order, |a| is_root(a) || shape.operators[a].is_some()));
    }
    let mut order = shape.aggregated();
    if let Some(root) = settings.root {
        // Only what must precede the root stays outside it.
        order.sort_by_key(|&other| (!constraints.outside[root].contains(other), other != root));
    }
    Ok(Blocks::new(shape, &order, is_root))
}
