//! Chooses, for each node, the loops it is fused into and the order of its own.

use super::context::Context;
use super::ir::{Factor, Program, Role, Sink, Source, Stage, StageId};
use crate::check::{Comparator, Item, Term};
use ajar_plan::{Attribute, Operator};

/// Past this many loops a function takes no further branches, since compilers slow down on big ones.
const LOOPS_IN_A_ROUTINE: usize = 20;

pub struct Lowering<'a> {
    pub context: &'a Context<'a>,
    pub program: Program,
    /// The node of each stage.
    pub nodes: Vec<usize>,
    /// The guards of each stage.
    pub guards: Vec<Vec<usize>>,
    /// For each routine, the loops in it so far.
    loops: Vec<usize>,
    /// Nodes that must be routines.
    unfused: &'a [usize],
}

impl<'a> Lowering<'a> {
    pub fn run(context: &'a Context<'a>, unfused: &'a [usize]) -> Self {
        let (program, nodes, guards, loops) = Default::default();
        let mut lowering = Self { context, program, nodes, guards, loops, unfused };
        lowering.result();
        lowering
    }

    pub fn push_stage(
        &mut self,
        node: usize,
        role: Role,
        parent: Option<StageId>,
        nest: Nest,
    ) -> StageId {
        let Nest { stack, depth, key, sink } = nest;
        let (id, own_loops) = (self.nodes.len(), stack.len() - depth);
        self.program.stages.push(Stage {
            role,
            parent,
            stack,
            depth,
            key,
            sink,
            factors: Vec::new(),
            ready: Vec::new(),
            loops: Vec::new(),
            cover: self.context.tree.nodes[node].cover.clone(),
            twin: None,
        });
        self.nodes.push(node);
        self.guards.push(Vec::new());
        self.loops.push(0);
        self.loops[self.program.owner(id, 0)] += own_loops;
        id
    }

    /// Gives `stage` the edges and aggregated children of `node`.
    pub fn add_factors(&mut self, stage: StageId, node: usize) {
        let context = self.context;
        for edge in &context.tree.nodes[node].edges {
            self.add_item(stage, edge.index, true, &edge.powers);
        }
        for child in &context.tree.nodes[node].children {
            if context.operator(child.index).is_some() && !self.is_bare_domain(child.index) {
                let message = self.aggregate(child.index, stage, true);
                self.add_message(stage, message, true, &child.powers);
            }
        }
    }

    /// A product over its own domain is always one.
    pub fn is_bare_domain(&self, node: usize) -> bool {
        let domain = self.context.tree.nodes[node].attribute.and_then(|at| self.context.domain(at));
        matches!(self.context.operator(node), Some(Operator::Product | Operator::Forall))
            && self.context.tree.nodes[node].edges.iter().any(|edge| Some(edge.index) == domain)
    }

    pub fn add_item(&mut self, stage: StageId, item: usize, counts: bool, powers: &[Attribute]) {
        let stack = &self.program.stages[stage].stack;
        let depth_of = |attribute| stack.iter().position(|&bound| bound == attribute);
        let (source, levels, annotated) = match &self.context.query.items[item] {
            Item::Atom(atom) if !atom.negated => {
                let attribute = |column: usize| match atom.terms[column] {
                    Term::Attribute(attribute, _) => Some(attribute),
                    Term::Value(_) => None,
                };
                let mut order: Vec<usize> = (0..atom.terms.len()).collect();
                order.sort_by_key(|&column| {
                    attribute(column).map(|at| depth_of(at).unwrap_or(usize::MAX))
                });
                let attributes: Vec<_> =
                    order.iter().filter_map(|&column| attribute(column)).collect();
                let constants = order.len() - attributes.len();
                let levels = attributes.into_iter().filter(|at| stack.contains(at)).collect();
                (Source::Atom { item, order, constants }, levels, true)
            }
            Item::Domain { attribute, .. } => {
                (Source::Atom { item, order: vec![0], constants: 0 }, vec![*attribute], false)
            }
            Item::Comparison(comparison) if comparison.relation != Comparator::NotEqual => {
                (Source::Bounds(item), Vec::new(), false)
            }
            Item::Weight(_) => (Source::Weight(item), Vec::new(), true),
            _ => (Source::Test(item), Vec::new(), false),
        };
        self.add(stage, source, levels, counts && annotated, powers);
    }

    pub fn add_message(
        &mut self,
        stage: StageId,
        message: StageId,
        counts: bool,
        powers: &[Attribute],
    ) {
        let (stack, child) = (&self.program.stages[stage].stack, &self.program.stages[message]);
        let levels = child.key.iter().copied().filter(|at| stack.contains(at)).collect();
        let multiplied = counts && !child.is_quantifier();
        self.add(stage, Source::Message(message), levels, multiplied, powers);
    }

    fn add(
        &mut self,
        stage: StageId,
        source: Source,
        levels: Vec<Attribute>,
        counts: bool,
        powers: &[Attribute],
    ) {
        let multiplied = counts && !self.program.stages[stage].is_quantifier();
        let powers = if multiplied { powers.to_vec() } else { Vec::new() };
        self.program.stages[stage].factors.push(self.program.factors.len());
        self.program.factors.push(Factor { stage, source, levels, multiplied, powers });
    }

    /// The stage of an aggregated node, and of all below it.
    pub fn aggregate(&mut self, node: usize, parent: StageId, may_fuse: bool) -> StageId {
        let context = self.context;
        let (attribute, operator) = context.tree.nodes[node]
            .attribute
            .zip(context.operator(node))
            .expect("an aggregated node");
        let witnessed = matches!(operator, Operator::ArgMax | Operator::ArgMin);
        let outer = &self.program.stages[parent].stack;
        let mut stack: Vec<_> =
            outer.iter().copied().filter(|at| context.tree.nodes[node].key.contains(at)).collect();
        let depth = if may_fuse && !witnessed { self.fusion_depth(node, parent) } else { 0 };
        let key = stack[depth..].to_vec();
        let position = match operator {
            Operator::Product | Operator::Forall => stack.len(),
            _ => self.own_position(node, &stack, depth),
        };
        let sink = match stack.len() - position {
            _ if witnessed => Sink::Pile,
            0 if key.is_empty() => Sink::Scalar,
            0 => Sink::Stream,
            1 if depth > 0 && key.len() == 1 && outer[depth] == key[0] => Sink::Cells,
            1 => Sink::Accumulate,
            _ => Sink::Pile,
        };
        stack.insert(position, attribute);
        let role = Role::Aggregate(attribute, operator);
        let stage = self.push_stage(node, role, Some(parent), Nest { stack, depth, key, sink });
        self.add_guards(stage);
        self.add_factors(stage, node);
        stage
    }

    /// How many of the parent's loops the node runs inside. They all bind attributes of its key, so
    /// no work is repeated. It stops short of a loop that only the node's message would narrow.
    fn fusion_depth(&self, node: usize, parent: StageId) -> usize {
        let context = self.context;
        let Stage { stack, depth: inherited, .. } = &self.program.stages[parent];
        let key = &context.tree.nodes[node].key;
        let shared = stack.iter().take_while(|at| key.contains(at)).count();
        let continues_chain =
            shared == stack.len() && context.tree.nodes[self.nodes[parent]].children.len() == 1;
        let crowded = self.loops[self.program.owner(parent, 0)] >= LOOPS_IN_A_ROUTINE;
        let is_result = parent == 0 && context.is_whole_query(node);
        let has_kernel = context.is_matrix_times_vector(node);
        if self.unfused.contains(&node) || (crowded && !continues_chain) || is_result || has_kernel
        {
            return 0;
        }
        let in_scope = |edge| {
            context.is_below(edge, self.nodes[parent]) || self.guards[parent].contains(&edge)
        };
        let blind = |&depth: &usize| {
            !context.links(in_scope, stack[depth], &stack[..depth])
                && (depth > 0 || (key.len() == 1 && context.has_anchor_below(node)))
        };
        (*inherited..shared).find(blind).unwrap_or(shared)
    }

    /// Where the node's own loop goes among those over `keys`: last, unless a key before that would
    /// range over everything while the node's attribute would not.
    pub fn own_position(&self, node: usize, keys: &[Attribute], depth: usize) -> usize {
        let context = self.context;
        let ajar_plan::Node { attribute: Some(own), children, .. } = &context.tree.nodes[node]
        else {
            return keys.len();
        };
        let by_atom =
            |attribute, bound| context.links(|edge| context.is_below(edge, node), attribute, bound);
        let by_message = |attribute, bound: &[Attribute]| {
            children.iter().any(|child| {
                let key = &context.tree.nodes[child.index].key;
                key.contains(&attribute) && key.iter().any(|at| bound.contains(at))
            })
        };
        let goes_first = |&position: &usize| {
            let (key, bound) = (keys[position], &keys[..position]);
            if by_atom(key, bound) {
                false
            } else if position == 0 {
                keys.len() == 1 && context.has_anchor_below(node)
            } else {
                by_atom(*own, bound) || (!by_message(key, bound) && by_message(*own, bound))
            }
        };
        (depth..keys.len()).find(goes_first).unwrap_or(keys.len())
    }
}

/// The fields of a `Stage` that give the shape of its loops.
pub struct Nest {
    pub stack: Vec<Attribute>,
    pub depth: usize,
    pub key: Vec<Attribute>,
    pub sink: Sink,
}
