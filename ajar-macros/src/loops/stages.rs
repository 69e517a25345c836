//! Chooses, for each node, the loops it is fused into and the order of its own.

use super::ir::{Factor, Program, Role, Sink, Source, Stage, StageId};
use crate::algebra::Messages;
use crate::algebra::{Contraction, Kind};
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Operator};
use std::rc::Rc;

/// Past this many loops a function takes no further branches, since compilers slow down on big ones.
const LOOPS_IN_A_ROUTINE: usize = 20;

pub struct Lowering<'a> {
    pub messages: &'a Messages<'a>,
    pub program: Program,
    /// The node of each stage.
    pub nodes: Vec<usize>,
    /// The guards of each stage.
    pub guards: Vec<Vec<usize>>,
    /// For each routine, the loops in it so far.
    loops: Vec<usize>,
    /// Nodes that must be routines.
    unfused: &'a [usize],
    /// The operator that adds the rows of a ranked node to their cells, if it has any.
    pub crediting: Option<Operator>,
}

impl<'a> Lowering<'a> {
    pub fn run(
        messages: &'a Messages<'a>,
        contraction: Rc<Contraction>,
        crediting: Option<Operator>,
        unfused: &'a [usize],
    ) -> Self {
        let (stages, factors, routines, listed_outputs, is_tuned, credits) = Default::default();
        let program =
            Program { contraction, stages, factors, routines, listed_outputs, is_tuned, credits };
        let (nodes, guards, loops) = Default::default();
        let mut lowering = Self { messages, program, nodes, guards, loops, unfused, crediting };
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
            cover: self.messages.tree.nodes[node].cover.clone(),
            twin: None,
            listed: sink != Sink::Cells,
            sorted: sink != Sink::Cells,
        });
        self.nodes.push(node);
        self.guards.push(Vec::new());
        self.loops.push(0);
        self.loops[self.program.owner(id, 0)] += own_loops;
        id
    }

    /// Gives `stage` the edges and aggregated children of `node`.
    pub fn add_factors(&mut self, stage: StageId, node: usize) {
        self.add_factors_but(stage, node, None);
    }

    fn add_factors_but(&mut self, stage: StageId, node: usize, guard: Option<usize>) {
        let messages = self.messages;
        for edge in &messages.tree.nodes[node].edges {
            self.add_edge(stage, edge.index, Some(edge.index) != guard, &edge.powers);
        }
        for child in &messages.tree.nodes[node].children {
            if messages.operator(child.index).is_some()
                && !self.messages.is_bare_domain(child.index)
            {
                let message = self.aggregate(child.index, stage, true);
                self.add_message(stage, message, true, &child.powers);
            }
        }
    }

    pub fn add_edge(&mut self, stage: StageId, edge: usize, counts: bool, powers: &[Attribute]) {
        let (own, factor) = (&self.program.stages[stage], self.messages.factor(edge));
        let (source, levels, annotated) = match (factor.positive(), &factor.kind) {
            (Some(atom), _) => {
                let terms = factor.terms();
                let mut order: Vec<usize> = (0..terms.len()).collect();
                order.arrange_by_key(|&column| {
                    terms[column].map(|at| own.depth_of(at).unwrap_or(usize::MAX))
                });
                let attributes = order.iter().filter_map(|&column| terms[column]);
                let levels = attributes.filter(|at| own.stack.contains(at)).collect();
                let constants = atom.constants.len();
                (Source::Atom { edge, order, constants }, levels, atom.can_be_annotated())
            }
            _ if factor.is_bound() => (Source::Bounds(edge), Vec::new(), false),
            (_, Kind::Weight(_)) => (Source::Weight(edge), Vec::new(), true),
            _ => (Source::Test(edge), Vec::new(), false),
        };
        self.add(stage, source, levels, counts && annotated, powers);
    }

    /// Adds the atoms and bounds from outside the stage's subtree that keep its loops short.
    pub fn add_guards(&mut self, stage: StageId) {
        let (own, node) = (&self.program.stages[stage], self.nodes[stage]);
        let (bag, open) = (&own.stack[..], &own.stack[own.depth..]);
        let is_enforced = |edge| self.enforces(stage, edge);
        let mut guards = self.messages.guards(node, (bag, &own.cover), open, is_enforced);
        guards.extend(self.messages.outer_bounds(node, bag, open));
        for &guard in &guards {
            self.add_edge(stage, guard, false, &[]);
        }
        self.guards[stage] = guards;
    }

    /// Whether every assignment that `stage`'s loops reach already agrees with `edge`.
    fn enforces(&self, stage: StageId, edge: usize) -> bool {
        let own = &self.program.stages[stage];
        let inherited =
            || !own.stack[own.depth..].iter().any(|at| self.messages.attributes(edge).contains(at));
        self.messages.is_below(edge, self.nodes[stage])
            || self.guards[stage].contains(&edge)
            || own
                .parent
                .is_some_and(|parent| own.depth > 0 && inherited() && self.enforces(parent, edge))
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
        let messages = self.messages;
        let (attribute, operator) = messages.tree.nodes[node]
            .attribute
            .zip(messages.operator(node))
            .expect("an aggregated node");
        let witnessed = matches!(operator, Operator::ArgMax | Operator::ArgMin);
        let outer = &self.program.stages[parent].stack;
        let mut stack: Vec<_> =
            outer.iter().copied().filter(|at| messages.tree.nodes[node].key.contains(at)).collect();
        let limited = messages.limited_key(node).filter(|_| !messages.is_product(node));
        let may_fuse = may_fuse && limited.is_none();
        let depth = if may_fuse && !witnessed { self.fusion_depth(node, parent) } else { 0 };
        let key = stack[depth..].to_vec();
        stack.arrange_by_key(|&at| Some(at) != limited);
        let position = match operator {
            Operator::Product | Operator::Forall => stack.len(),
            _ if limited.is_some() => 0,
            _ => self.own_position(node, &stack, depth),
        };
        // Loops that credit walk rows that ranks keep short, and can look cells up as they go.
        let is_looked_up = self.program.stages[parent].credits();
        // A routine with one loop can walk the cells of an accumulator that it fills first.
        let reader = &self.program.stages[parent];
        let is_read_once = may_fuse
            && (depth, position) == (0, 0)
            && *outer == key
            && matches!(reader.role, Role::Aggregate(..))
            && reader.is_routine()
            && !reader.is_product()
            && !self.unfused.contains(&node);
        let sink = match stack.len() - position {
            0 if witnessed => Sink::Stream,
            _ if witnessed => Sink::Sort,
            0 if key.is_empty() => Sink::Scalar,
            0 => Sink::Stream,
            1 if is_read_once => Sink::Cells,
            1 if depth > 0 && key.len() == 1 && (outer[depth] == key[0] || is_looked_up) => {
                Sink::Cells
            }
            1 => Sink::Accumulate,
            _ => Sink::Sort,
        };
        stack.insert(position, attribute);
        let role = Role::Aggregate(attribute, operator);
        let stage = self.push_stage(node, role, Some(parent), Nest { stack, depth, key, sink });
        self.add_guards(stage);
        let has_several = (depth, position) == (0, 1) && self.has_several_vectors(node);
        match messages.matrix_times_vectors(node).filter(|_| has_several) {
            Some(matrix) => self.multiply_vectors_first(stage, node, matrix),
            None => self.add_factors(stage, node),
        }
        stage
    }

    fn has_several_vectors(&self, node: usize) -> bool {
        let ajar_plan::Node { edges, children, .. } = &self.messages.tree.nodes[node];
        edges.len() + children.len() > 2
    }

    /// Gives `stage` its `matrix` and one message, which is the product of the node's other factors.
    /// Only the keys that the matrix has are multiplied, as in the plain loops.
    fn multiply_vectors_first(&mut self, stage: StageId, node: usize, matrix: usize) {
        let own = self.program.stages[stage].stack[1];
        let nest = Nest { stack: vec![own], depth: 0, key: vec![own], sink: Sink::Stream };
        let vector = self.push_stage(node, Role::Keep(own), Some(stage), nest);
        self.add_factors_but(vector, node, Some(matrix));
        self.add_edge(stage, matrix, true, &[]);
        self.add_message(stage, vector, true, &[]);
    }

    /// How many of the parent's loops the node runs inside. They all bind attributes of its key, so
    /// no work is repeated. It stops short of a loop that only the node's message would narrow.
    fn fusion_depth(&self, node: usize, parent: StageId) -> usize {
        let messages = self.messages;
        let Stage { stack, depth: inherited, .. } = &self.program.stages[parent];
        let key = &messages.tree.nodes[node].key;
        let shared = stack.iter().take_while(|at| key.contains(at)).count();
        let continues_chain =
            shared == stack.len() && messages.tree.nodes[self.nodes[parent]].children.len() == 1;
        let crowded = self.loops[self.program.owner(parent, 0)] >= LOOPS_IN_A_ROUTINE;
        let is_result = parent == 0 && messages.is_whole_query(node);
        let in_scope = |edge| {
            messages.is_below(edge, self.nodes[parent]) || self.guards[parent].contains(&edge)
        };
        // A scalar `exists` should stop at its first match. Where constants leave few rows to
        // multiply, it does not pay to multiply whole vectors first.
        let has_kernel = messages.matrix_times_vectors(node).is_some()
            && (messages.operator(node) != Some(Operator::Exists) || parent == 0)
            && !(self.has_several_vectors(node) && messages.links(in_scope, key[0], &[]));
        if self.unfused.contains(&node) || (crowded && !continues_chain) || is_result || has_kernel
        {
            return 0;
        }
        let blind = |&depth: &usize| {
            !messages.links(in_scope, stack[depth], &stack[..depth])
                && (depth > 0 || (key.len() == 1 && messages.has_anchor_below(node)))
        };
        let follows =
            |&at: &usize| at + 1 == key.len() && messages.follows_message(node, stack[at]);
        let depth = (*inherited..shared).find(|at| blind(at) || follows(at)).unwrap_or(shared);
        if messages.contraction.stores_products && depth < shared {
            return 0;
        }
        depth - usize::from(depth == stack.len() && self.keeps_last_innermost(node, parent))
    }

    /// Whether the parent's last loop should also be the node's last, and not run around it. That is
    /// so where both add up rows over that attribute, as `R` in `t(I, J, K), b(J, R), c(K, R)`.
    fn keeps_last_innermost(&self, node: usize, parent: StageId) -> bool {
        let (messages, above) = (self.messages, &self.program.stages[parent]);
        let (Some((&last, outer)), Some(own)) =
            (above.stack.split_last(), messages.tree.nodes[node].attribute)
        else {
            return false;
        };
        let is_below = |edge| messages.is_below(edge, node);
        let has_rows = |edge| is_below(edge) && messages.attributes(edge).ends_with(&[own, last]);
        matches!(above.sink, Sink::Accumulate | Sink::Cells)
            && messages.operator(node) == above.operator()
            && messages.holders(last).any(has_rows)
            && messages.links(is_below, own, outer)
            && !messages.links(is_below, last, outer)
    }

    /// Where the node's own loop goes among those over `keys`: last, unless a key before that would
    /// range over everything while the node's attribute would not.
    pub fn own_position(&self, node: usize, keys: &[Attribute], depth: usize) -> usize {
        let messages = self.messages;
        let ajar_plan::Node { attribute: Some(own), children, .. } = &messages.tree.nodes[node]
        else {
            return keys.len();
        };
        let by_atom = |attribute, bound| {
            messages.links(|edge| messages.is_below(edge, node), attribute, bound)
        };
        let by_message = |attribute, bound: &[Attribute]| {
            children.iter().any(|child| {
                let key = &messages.tree.nodes[child.index].key;
                key.contains(&attribute) && key.iter().any(|at| bound.contains(at))
            })
        };
        let goes_first = |&position: &usize| {
            let (key, bound) = (keys[position], &keys[..position]);
            if position + 1 == keys.len() && messages.follows_message(node, key) {
                true
            } else if by_atom(key, bound) {
                // In `a(N, I, K), b(N, K, J)`, only `K` is narrowed by `I`, and it then narrows `J`.
                let latest =
                    |attribute| (0..position).rfind(|&at| by_atom(attribute, &keys[at..=at]));
                latest(*own) > latest(key) && by_atom(key, std::slice::from_ref(own))
            } else if position == 0 {
                keys.len() == 1 && messages.has_anchor_below(node)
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
