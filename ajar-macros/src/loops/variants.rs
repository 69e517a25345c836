//! Lowers the variants that the rules offer, and keeps those that are estimated to pay.

use super::{CANDIDATES, Job, Kernel, Program, Stage};
use crate::algebra::{Contraction, Node, Work};
use crate::check::Query;
use crate::planning::Planned;
use crate::rewrite::{Assumptions, Fact, Rule, Scope, Variant, degree_split, store_products};
use ajar_plan::{Fraction, Settings, Tree};

/// A variant adds to the build time, so it must cost at most this share of what would run without it.
const WORTHWHILE: f64 = 0.75;

/// The cost of a node that only passes over its inputs, such as a sum, for each input.
const ONE_PASS: f64 = 200_000.0;

pub struct Lowered {
    pub variant: Variant,
    /// For each node that is a contraction, its loops.
    pub programs: Vec<Option<Program>>,
    /// For each node, whether it runs only if the variant's graph has self loops.
    pub needs_loops: Vec<bool>,
    cost: f64,
}

/// In the order in which they are tried. `usual` is the cost of `program`, the query as it is written.
pub fn choose(query: &Query, planned: &Planned, usual: f64, program: &Program) -> Vec<Lowered> {
    let mut kept: Vec<Lowered> = Vec::new();
    if let Some(scope) = Scope::of(query, &planned.contraction) {
        // The cheapest so far, for annotated relations and for `Set`s.
        let mut best = [usual; 2];
        for symmetric in [false, true] {
            let [general, counting] = [false, true].map(|counts| {
                let lowered = lower(query, scope.variant(Assumptions { counts, symmetric })?)?;
                (lowered.cost <= WORTHWHILE * best[usize::from(counts)]).then_some(lowered)
            });
            // Vectors of `Set`s cost the same by the estimate, but only counts let kernels take them.
            let counting = counting.filter(|counting| {
                let has_vectors = counting.has(|node| matches!(node.work, Work::Renumber { .. }));
                general.as_ref().is_none_or(|it| has_vectors || counting.cost < 0.9 * it.cost)
            });
            if let Some(mut general) = general {
                best = best.map(|cost| cost.min(general.cost));
                if let Some(sets) = scope.sets().filter(|_| counting.is_some()) {
                    general.variant.facts.insert(0, Fact::Sets(sets.to_vec(), false));
                }
                kept.push(general);
            }
            best[1] = counting.as_ref().map_or(best[1], |counting| counting.cost);
            kept.extend(counting);
        }
    }
    kept.extend(with_stored_products(query, planned, program));
    kept.reverse();
    // `orient` gives the same bound, where it needs no symmetry.
    let bounds_cycles = |lowered: &Lowered| {
        let is_special = |fact: &Fact| {
            matches!(fact, Fact::Symmetric(_) | Fact::NoSelfLoops(_) | Fact::Sets(_, true))
        };
        lowered.variant.rules.contains(&Rule::Orient)
            && !lowered.variant.facts.iter().any(is_special)
    };
    let may_split = planned.plan.width >= Fraction::new(2, 1) && query.options.order.is_none();
    if may_split && !kept.iter().any(bounds_cycles) {
        let split = degree_split(&planned.contraction, &planned.hypergraph);
        kept.extend(split.and_then(|split| lower(query, split)));
    }
    kept
}

/// The variant for dense matrices, if it has matrix products that `program` makes a row at a time.
fn with_stored_products(query: &Query, planned: &Planned, program: &Program) -> Option<Lowered> {
    let has = |stage: &Stage, is_wanted: fn(&Kernel) -> bool| {
        stage.loops.iter().flat_map(|body| &body.kernels).any(is_wanted)
    };
    let products = |program: &Program| {
        program.stages.iter().filter(|it| has(it, |it| matches!(it, Kernel::MatrixProduct))).count()
    };
    let by_rows = |it: &Stage| it.depth > 0 && has(it, |it| matches!(it, Kernel::AddRows { .. }));
    (query.options.order.is_none() && program.stages.iter().any(by_rows)).then_some(())?;
    let lowered = lower(query, store_products(&planned.contraction))?;
    lowered.programs.iter().flatten().any(|it| products(it) > products(program)).then_some(lowered)
}

impl Lowered {
    fn has(&self, is_wanted: impl Fn(&Node) -> bool) -> bool {
        self.variant.graph.nodes.iter().any(is_wanted)
    }
}

fn lower(query: &Query, variant: Variant) -> Option<Lowered> {
    let needs_loops = variant.graph.needing_loops();
    let (mut programs, mut cost) = (Vec::new(), 0.0);
    for (node, &is_rare) in variant.graph.nodes.iter().zip(&needs_loops) {
        let lowered = match node.contraction() {
            Some(contraction) => Some(cheapest(query, node, contraction)?),
            None => None,
        };
        let (own, program) = lowered.unzip();
        let passes = node.inputs().into_iter().filter(|&input| !needs_loops[input]).count();
        let passes = if node.arity() == 0 { 0.0 } else { ONE_PASS * passes as f64 };
        cost += if is_rare { 0.0 } else { own.unwrap_or(passes) };
        programs.push(program);
    }
    Some(Lowered { variant, programs, needs_loops, cost })
}

pub fn cheapest(query: &Query, node: &Node, contraction: &Contraction) -> Option<(f64, Program)> {
    let (hypergraph, root) = (contraction.hypergraph(query), contraction.outermost);
    let settings = Settings { candidates: CANDIDATES / 4, root, ..Settings::default() };
    let plan = ajar_plan::plan(&hypergraph, &settings).ok()?;
    let is_linear = |tree: &&Tree| contraction.follows_cycle(tree);
    let ranked = match &node.work {
        Work::Ranked { credits, operator, .. } => Some((&credits[..], *operator)),
        _ => None,
    };
    let job = Job { contraction, hypergraph: &hypergraph, ranked };
    let (cost, _, program) = job.ranked(plan.trees.iter().filter(is_linear)).into_iter().next()?;
    Some((cost, program))
}
