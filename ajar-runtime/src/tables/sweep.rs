//! Computes every node's message, from the leaves up.

use super::dense::Blocks;
use super::load::Domains;
use super::sparse::{self, First, Join};
use super::table::{Bag, Table, cells};
use super::{Aggregation, Call, Node, Role};
use crate::error::{Error, Fault, locate};
use crate::platform::{Budget, Reservation, Reusable, Threads};
use crate::semiring::Semiring;

/// About how many dense cells cost as much as one row of a sparse join.
const CELLS_PER_ROW: f64 = 32.0;
/// A bag this small is computed densely sooner than a sparse join starts.
const FEW_CELLS: usize = 256;

/// A table to compute: the product of the current factors over `bag`, aggregated onto `key`.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub bag: &'a [usize],
    pub key: &'a [usize],
    pub threads: Threads,
}

pub struct Workspace<K> {
    /// The atoms, and then places that are lent in the same order on every run of a query.
    pub tables: Vec<Table<K>>,
    /// The place of each node's message, and then of each result of a backward pass.
    pub messages: Vec<usize>,
    pub domains: Domains,
    /// A number for each attribute, on the way down.
    pub assignment: Vec<u32>,
    /// The places up to `lent` that are free again.
    free: Vec<usize>,
    lent: usize,
    /// The places of the current task's guards and factors.
    pub guards: Vec<usize>,
    pub factors: Vec<usize>,
    /// The tables that its kernel reads, and those among them that were made only for it.
    pub operands: Vec<usize>,
    pub groups: Vec<usize>,
    pub blocks: Blocks<K>,
    join: Join,
    budget: Budget,
}

impl<K: Semiring> Reusable for Workspace<K> {
    fn new(reservation: Reservation) -> Self {
        let (tables, messages, assignment, free, guards, factors, operands, groups, join) =
            Default::default();
        let budget = reservation.budget().clone();
        let (domains, blocks) = (Domains::new(reservation), Blocks::new(budget.reservation()));
        Self {
            tables,
            messages,
            domains,
            assignment,
            free,
            lent: 0,
            guards,
            factors,
            operands,
            groups,
            blocks,
            join,
            budget,
        }
    }

    fn reset(&mut self) {
        self.free.clear();
        self.groups.clear();
        self.lent = 0;
    }
}

/// The places of a node's atoms and of its children's messages.
pub fn factors(node: &Node, messages: &[usize]) -> impl Iterator<Item = usize> + Clone {
    node.atoms.iter().copied().chain(node.children.iter().map(|&child| messages[child]))
}

impl<K: Semiring> Workspace<K> {
    /// Returns false, perhaps early, if nothing joins. Unless it `keeps_all` messages, it frees
    /// those that listing the result does not read.
    pub fn sweep(&mut self, call: &Call<'_, K>, keeps_all: bool) -> Result<bool, Error> {
        let nodes = call.network.nodes;
        for _ in call.inputs {
            self.lend();
        }
        if !self.domains.load(call, &mut self.tables[..self.lent])? {
            return Ok(false);
        }
        self.messages.resize(nodes.len(), 0);
        self.assignment.resize(nodes.len(), 0);
        for (id, node) in nodes.iter().enumerate().skip(1).rev() {
            self.messages[id] = locate(self.send(call, node), node.place)?;
            if !keeps_all && matches!(node.role, Role::Aggregate(_)) {
                node.children.iter().for_each(|&child| self.release(self.messages[child]));
            }
            if self.tables[self.messages[id]].rows == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn lend(&mut self) -> usize {
        self.free.pop().unwrap_or_else(|| {
            if self.lent == self.tables.len() {
                self.tables.push(Table::new(self.budget.reservation()));
            }
            self.lent += 1;
            self.lent - 1
        })
    }

    /// Takes a table out, so that it can be written while the others are read.
    fn take(&mut self, place: usize) -> Table<K> {
        std::mem::replace(&mut self.tables[place], Table::new(self.budget.reservation()))
    }

    /// Lends a place to the table that `write` makes. After an error the place is free again.
    pub fn lend_to(
        &mut self,
        write: impl FnOnce(&mut Self, &mut Table<K>) -> Result<(), Fault>,
    ) -> Result<usize, Fault> {
        let place = self.lend();
        let mut table = self.take(place);
        let written = write(self, &mut table);
        self.tables[place] = table;
        written.map(|()| place).inspect_err(|_| self.release(place))
    }

    pub fn release(&mut self, place: usize) {
        if self.budget.is_capped() {
            self.take(place);
        }
        self.free.push(place);
    }

    /// Computes a node's message, and returns its place.
    fn send(&mut self, call: &Call<'_, K>, node: &Node) -> Result<usize, Fault> {
        self.factors.clear();
        self.factors.extend(factors(node, &self.messages));
        self.guards.clear();
        self.guards.extend(node.guards);
        let task = Task { bag: node.bag, key: &node.bag[1..], threads: call.threads };
        let place = match node.role {
            Role::Aggregate(operator) | Role::Choose(operator) => {
                self.compute(task, &call.aggregations[operator])?
            }
            // An output's factors are multiplied on the way down, and only for rows of the result.
            Role::Keep => self.lend_to(|this, message| {
                this.join(task, (sparse::collect::<K, First>, 0), message)
            })?,
        };
        if !matches!(node.role, Role::Aggregate(_)) {
            self.turn_around(node)?;
        }
        Ok(place)
    }

    /// Returns the place of the task's table.
    pub fn compute(&mut self, task: Task<'_>, kernels: &Aggregation<K>) -> Result<usize, Fault> {
        self.lend_to(|this, table| {
            if this.is_dense(task.bag) && this.contract(task, kernels.dense, table)? {
                return Ok(());
            }
            this.join(task, (kernels.sparse, this.factors.len()), table)
        })
    }

    /// Whether enough cells would join if the gaps of the factors, and of the guards within the
    /// bag, were independent. No more than the AGM bound can, so a dense bag stays within a
    /// constant of that.
    fn is_dense(&self, bag: &[usize]) -> bool {
        let extents = &self.domains.extents;
        let share = |&place: &usize| {
            let table = &self.tables[place];
            table.rows as f64 / cells(&table.axes, extents) as f64
        };
        let guards = self.guards.iter().filter(|&&place| self.tables[place].lies_along(bag));
        cells(bag, extents) <= FEW_CELLS
            || self.factors.iter().chain(guards).map(share).product::<f64>() * CELLS_PER_ROW >= 1.0
    }

    /// Multiplies the first `multiplied` factors.
    fn join(
        &mut self,
        Task { bag: axes, key, threads }: Task<'_>,
        (kernel, multiplied): (sparse::Kernel<K>, usize),
        message: &mut Table<K>,
    ) -> Result<(), Fault> {
        for &place in self.factors.iter().chain(&self.guards) {
            self.tables[place].make_sparse(&self.domains.extents)?;
        }
        self.operands.clone_from(&self.factors);
        for turn in 0..self.guards.len() {
            let mut place = self.guards[turn];
            if !self.tables[place].lies_along(axes) {
                place = self.project(place, axes.iter())?;
                self.groups.push(place);
            }
            self.operands.push(place);
        }
        let Self {
            tables, operands: factors, domains: Domains { extents, .. }, join, budget, ..
        } = self;
        let bag = Bag { axes, aggregated: 0, extents, tables, factors, threads };
        let mut feed = |sink: sparse::Sink<'_, K>| join.run(&bag, (key, multiplied), sink);
        sparse::fill(budget, kernel, &mut feed, key, message)?;
        self.release_groups();
        Ok(())
    }

    pub fn release_groups(&mut self) {
        while let Some(place) = self.groups.pop() {
            self.release(place);
        }
    }

    /// Lends a place to the projection of a sparse table.
    fn project<'a>(
        &mut self,
        source: usize,
        axes: impl Iterator<Item = &'a usize>,
    ) -> Result<usize, Fault> {
        self.lend_to(|this, target| {
            sparse::project(&this.budget, &this.tables[source], axes, target)
        })
    }

    /// Sorts a node's sparse factors with its own attribute last, as the way down looks them up.
    fn turn_around(&mut self, node: &Node) -> Result<(), Fault> {
        for turn in 0..self.factors.len() {
            let place = self.factors[turn];
            if !self.tables[place].is_dense && self.tables[place].axes.len() > 1 {
                let turned = self.project(place, node.bag.iter().rev())?;
                // Copied back rather than swapped, so that each place keeps the capacity of its role.
                let mut table = self.take(place);
                table.copy_rows(&self.tables[turned], K::clone)?;
                self.tables[place] = table;
                self.release(turned);
            }
        }
        Ok(())
    }
}
