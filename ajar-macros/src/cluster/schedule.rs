//! Cuts a tree into steps: GYM over the valid decomposition.
//!
//! Aggregated bags go bottom-up, each sending its parent a message. A step has one operator, so
//! its rows may be partitioned on any attribute and its partial results merged in any order.
//! Then the bags of the outputs are reduced bottom-up and joined top-down, so that no joined row
//! is a dead end. The witnesses of `argmax` are joined in the same way.

use super::part::{Part, stands_for};
use super::prepare::table_of;
use super::step::{Input, Role, Source, Step, StepId, Work};
use crate::algebra::Messages;
use crate::check::{Form, Item};
use ajar_plan::{Attribute, Factor, Node, Operator};
use std::collections::BTreeSet;

struct Scheduler<'a> {
    part: &'a Part,
    messages: &'a Messages<'a>,
    nodes: &'a [Node],
    steps: Vec<Step>,
    /// What the result joins once it has the attributes given with it.
    extensions: Vec<(&'a [Attribute], Input)>,
}

/// The steps, each after those that it reads. The last gives the result.
pub fn schedule(part: &Part, messages: &Messages<'_>) -> Vec<Step> {
    let (nodes, steps, extensions) = (&messages.tree.nodes[..], Vec::new(), Vec::new());
    let mut scheduler = Scheduler { part, messages, nodes, steps, extensions };
    scheduler.result();
    scheduler.steps
}

fn blank(work: Work, axes: Vec<Attribute>, columns: Vec<Attribute>) -> Step {
    let (inputs, computed, forms) = Default::default();
    Step { work, axes: Some(axes), inputs, computed, forms, columns, round: 0 }
}

impl Scheduler<'_> {
    fn push(&mut self, mut step: Step) -> StepId {
        if step.inputs.iter().all(|input| input.role == Role::Negated) {
            let role = Role::Factor(Vec::new());
            step.inputs.push(Input { source: Source::Unit, columns: Vec::new(), role });
        }
        // What only a `let` gives cannot decide where rows go.
        if let Some(axes) = &mut step.axes {
            axes.retain(|axis| step.inputs.iter().any(|input| input.lists(*axis)));
        }
        let after = |input: &Input| match input.source {
            Source::Step(earlier) => self.steps[earlier].round + 1,
            _ => 0,
        };
        step.round = step.inputs.iter().map(after).fold(0, usize::max);
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// All of a step's result, as a factor.
    fn read(&self, step: StepId) -> Input {
        let columns = self.steps[step].columns.clone();
        Input { source: Source::Step(step), columns, role: Role::Factor(Vec::new()) }
    }

    /// The nodes from `top` down that form one bag: each has its operator, and extends the last.
    fn chain(&self, top: usize) -> Vec<usize> {
        let operator = self.messages.operator(top);
        let stands_alone = matches!(
            operator,
            Some(Operator::Product | Operator::Forall | Operator::ArgMax | Operator::ArgMin)
        );
        let heir = |&node: &usize| {
            let heir = self.nodes[node].children.iter().find(|child| {
                self.messages.operator(child.index) == operator
                    && child.powers.is_empty()
                    && self.nodes[child.index].key == self.nodes[node].bag()
            });
            heir.filter(|_| !stands_alone).map(|child| child.index)
        };
        std::iter::successors(Some(top), heir).collect()
    }

    /// A join of a chain's edges and messages, and the chain's output children as filters.
    fn bag(&mut self, chain: &[usize]) -> Step {
        let nodes = self.nodes;
        let own = chain.iter().filter_map(|&node| nodes[node].attribute);
        let bag: Vec<_> = nodes[chain[0]].key.iter().copied().chain(own).collect();
        let mut step = blank(Work::Join, bag.clone(), bag);
        let mut conditions = BTreeSet::new();
        for edge in chain.iter().flat_map(|&node| &nodes[node].edges) {
            let (item, needs) = (&self.part.query.items[edge.index], self.part.needs(edge.index));
            step.forms.extend(needs.forms);
            conditions.extend(needs.guards);
            let role = match (item, table_of(item)) {
                (Item::Atom(atom), _) if atom.negated => Role::Negated,
                (Item::Atom(_), Some(table)) if !self.part.unweighted.contains(&table) => {
                    Role::Factor(edge.powers.clone())
                }
                (_, Some(_)) => Role::Filter,
                (Item::Atom(_), None) => continue,
                _ => {
                    step.computed.extend(stands_for(item).is_none().then(|| edge.clone()));
                    continue;
                }
            };
            step.inputs.push(Input {
                source: Source::Item(edge.index),
                columns: item.attributes(),
                role,
            });
        }
        // A comparison from above makes the message smaller.
        conditions.extend(self.part.guards(&step.columns).filter(|&edge| {
            matches!(self.part.query.items[edge], Item::Comparison(_))
                && !self.messages.is_below(edge, chain[0])
        }));
        conditions.retain(|&edge| step.computed.iter().all(|own| own.index != edge));
        step.computed
            .extend(conditions.into_iter().map(|index| Factor { index, powers: Vec::new() }));
        let children = chain.iter().flat_map(|&node| &nodes[node].children);
        for child in children.filter(|child| !chain.contains(&child.index)) {
            let (source, role) = match self.messages.operator(child.index) {
                None => (self.output_bag(child.index), Role::Filter),
                Some(_) if self.messages.is_bare_domain(child.index) => continue,
                Some(operator @ (Operator::Exists | Operator::Forall)) => {
                    (self.message(child.index, operator), Role::Filter)
                }
                Some(operator) => {
                    (self.message(child.index, operator), Role::Factor(child.powers.clone()))
                }
            };
            step.inputs.push(Input { source, columns: nodes[child.index].key.clone(), role });
        }
        self.add_guards(&mut step, chain);
        step
    }

    /// Adds the guards of a chain's bag, as filters.
    fn add_guards(&self, step: &mut Step, chain: &[usize]) {
        let defines = |form: usize, own: Attribute| matches!(self.part.query.forms[form], Form::Let { attribute, .. } if attribute == own);
        let is_open = |&&at: &&Attribute| {
            !step.inputs.iter().any(|input| input.lists(at))
                && !step.forms.iter().any(|&form| defines(form, at))
        };
        let open: Vec<_> = step.columns.iter().filter(is_open).copied().collect();
        let bag = (&step.columns[..], &self.nodes[chain[chain.len() - 1]].cover);
        for edge in self.messages.guards(chain[0], bag, &open, |_| false) {
            let held = self.messages.attributes(edge).iter().filter(|at| step.columns.contains(at));
            let (source, columns) = (Source::Item(edge), held.copied().collect());
            step.inputs.push(Input { source, columns, role: Role::Filter });
        }
    }

    /// Schedules an aggregated node and all below it. The source's first columns are its key.
    fn message(&mut self, top: usize, operator: Operator) -> Source {
        let (chain, key) = (self.chain(top), &self.nodes[top].key);
        let mut step = self.bag(&chain);
        let own = step.columns.split_off(key.len());
        let second = match operator {
            Operator::Product | Operator::Forall => {
                step.work = Work::Tally(operator, own[0]);
                Work::Complete(operator, own[0])
            }
            Operator::ArgMax | Operator::ArgMin => {
                step.columns.extend(&own);
                step.work = Work::Add(operator, own.clone());
                Work::Add(operator, own)
            }
            _ => return Source::Step(self.push(Step { work: Work::Add(operator, own), ..step })),
        };
        // These need all of a group's partial results in one place before anything reads them.
        let mut merge = blank(second, key.clone(), step.columns.clone());
        let partial = self.push(step);
        merge.inputs.push(self.read(partial));
        let merged = self.push(merge);
        if matches!(operator, Operator::ArgMax | Operator::ArgMin) {
            self.extensions.push((key, Input { role: Role::Filter, ..self.read(merged) }));
        }
        Source::Step(merged)
    }

    /// Schedules a bag of outputs, reduced by those below it, and leaves it for the result to join.
    fn output_bag(&mut self, top: usize) -> Source {
        let step = self.bag(&self.chain(top));
        let reduced = step.sole_input().cloned().unwrap_or_else(|| {
            let step = self.push(step);
            self.read(step)
        });
        let source = reduced.source;
        self.extensions.push((&self.nodes[top].key, reduced));
        source
    }

    fn result(&mut self) {
        let mut step = self.bag(&self.chain(0));
        loop {
            let is_ready = |key: &[Attribute]| key.iter().all(|at| step.columns.contains(at));
            let ready: Vec<_> = self.extensions.extract_if(.., |(key, _)| is_ready(key)).collect();
            for (key, extension) in ready {
                // The whole bag makes its own projection needless.
                step.inputs.retain(|input| {
                    (input.source, &input.role, &input.columns[..])
                        != (extension.source, &Role::Filter, key)
                });
                step.columns.extend(extension.columns.iter().filter(|at| !key.contains(at)));
                step.inputs.push(extension);
            }
            step.axes = Some(step.columns.clone());
            if self.extensions.is_empty() {
                break;
            }
            let next = blank(Work::Join, Vec::new(), step.columns.clone());
            let joined = self.push(step);
            step = Step { inputs: vec![self.read(joined)], ..next };
        }
        match &self.part.query.columns {
            Some(columns) => step.columns.clone_from(columns),
            None => step.axes = None,
        }
        if let Some(only) = step.sole_input() {
            let is_last = matches!(only.source, Source::Step(id) if id + 1 == self.steps.len());
            if self.part.is_inner && is_last && only.columns == step.columns {
                return;
            }
            step.inputs[0].columns.clone_from(&step.columns);
        }
        self.push(step);
    }
}
