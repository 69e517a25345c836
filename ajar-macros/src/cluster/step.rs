//! A step: one bag, shuffled onto a grid and joined in each cell.

use ajar_plan::{Attribute, Factor, Operator};
use std::collections::BTreeSet;

pub type StepId = usize;

pub struct Step {
    pub work: Work,
    /// The attributes that rows are partitioned on, or `None` where every worker gets all rows.
    pub axes: Option<Vec<Attribute>>,
    pub inputs: Vec<Input>,
    /// The filters, comparisons and weights.
    pub computed: Vec<Factor>,
    /// The lets and lookups that its join takes in.
    pub forms: BTreeSet<usize>,
    /// The columns of its result.
    pub columns: Vec<Attribute>,
    /// From 0. It is later than the rounds of the steps that it reads.
    pub round: usize,
}

pub enum Work {
    /// Aggregates nothing.
    Join,
    /// Adds attributes away, all with one operator, so results from several cells can be merged.
    Add(Operator, Vec<Attribute>),
    /// Multiplies and counts the values of a `prod` or `forall` that fall in the cell.
    Tally(Operator, Attribute),
    /// Merges tallies, and keeps the groups that have the whole domain.
    Complete(Operator, Attribute),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// An atom or a domain.
    Item(usize),
    Step(StepId),
    /// The one empty row, so that a step without relations still runs, and only once.
    Unit,
}

#[derive(Clone)]
pub struct Input {
    pub source: Source,
    /// The attributes of the source that are sent.
    pub columns: Vec<Attribute>,
    pub role: Role,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Role {
    /// Its annotations are multiplied in, raised to the domain sizes of these attributes.
    Factor(Vec<Attribute>),
    /// Only its keys count.
    Filter,
    Negated,
}

impl Step {
    /// Whether its result is a set.
    pub fn is_quantifier(&self) -> bool {
        let (Work::Add(operator, _) | Work::Tally(operator, _) | Work::Complete(operator, _)) =
            self.work
        else {
            return false;
        };
        matches!(operator, Operator::Exists | Operator::Forall)
    }

    /// Its input, if all that it does is to bring that one's equal keys together.
    pub fn sole_input(&self) -> Option<&Input> {
        match (&self.work, &self.inputs[..], &self.computed[..]) {
            (Work::Join, [only], []) if self.forms.is_empty() => {
                Some(only).filter(|only| only.role == Role::Factor(Vec::new()))
            }
            _ => None,
        }
    }
}

impl Input {
    /// Whether it gives the values of an attribute.
    pub fn lists(&self, attribute: Attribute) -> bool {
        self.role != Role::Negated && self.columns.contains(&attribute)
    }
}
