//! Computes every node's message, from the leaves up.

use super::dense::Blocks;
use super::load::Domains;
use super::sparse::{self, First, Join};
use super::table::{Bag, Table, cells};
use super::{Call, Node, Role};
use crate::error::{Error, Fault, locate};
use crate::platform::{Budget, Reservation, Reusable};
use crate::semiring::Semiring;

/// About how many dense cells cost as much as one row of a sparse join.
const CELLS_PER_ROW: f64 = 32.0;
/// A bag this small is computed densely sooner than a sparse join starts.
const FEW_CELLS: usize = 256;

pub struct Workspace<K> {
    /// The atoms, and then places that are lent in the same order on every run of a query.
    pub tables: Vec<Table<K>>,
    /// The place of each node's message.
    pub messages: Vec<usize>,
    pub domains: Domains,
    /// A number for each attribute, on the way down.
    pub assignment: Vec<u32>,
    /// The places up to `lent` that are free again.
    free: Vec<usize>,
    lent: usize,
    /// The places of the current node's factors.
    pub factors: Vec<usize>,
    /// The same for the dense kernel, where some are replaced by `groups`.
    pub operands: Vec<usize>,
    pub groups: Vec<usize>,
    pub blocks: Blocks<K>,
    join: Join,
    budget: Budget,
}

impl<K: Semiring> Reusable for Workspace<K> {
    fn new(reservation: Reservation) -> Self {
        let (tables, messages, assignment, free, factors, operands, groups, join) =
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
    /// Returns false, perhaps early, if nothing joins.
    pub fn sweep(&mut self, call: &Call<'_, K>) -> Result<bool, Error> {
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
            if self.tables[self.messages[id]].rows == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn lend(&mut self) -> usize {
        self.free.pop().unwrap_or_else(|| {
            if self.lent == self.tables.len() {
                self.tables.push(Table::new(self.budget.reservation()));
            }
            self.lent += 1;
            self.lent - 1
        })
    }

    /// Takes a table out, so that it can be written while the others are read.
    pub fn take(&mut self, place: usize) -> Table<K> {
        std::mem::replace(&mut self.tables[place], Table::new(self.budget.reservation()))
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
        let place = self.lend();
        let mut message = self.take(place);
        match node.role {
            Role::Keep => self.join(node, sparse::collect::<K, First>, &mut message)?,
            Role::Aggregate(operator) | Role::Choose(operator) => {
                let kernels = &call.aggregations[operator];
                if !(self.is_dense(node) && self.contract(node.bag, kernels.dense, &mut message)?) {
                    self.join(node, kernels.sparse, &mut message)?;
                }
            }
        }
        self.tables[place] = message;
        if let Role::Aggregate(_) = node.role {
            node.children.iter().for_each(|&child| self.release(self.messages[child]));
        } else {
            self.turn_around(node)?;
        }
        Ok(place)
    }

    /// Whether enough cells would join if the factors' gaps were independent. No more than the AGM
    /// bound can, so a dense bag stays within a constant of that.
    fn is_dense(&self, node: &Node) -> bool {
        let extents = &self.domains.extents;
        let share = |&place: &usize| {
            let table = &self.tables[place];
            table.rows as f64 / cells(&table.axes, extents) as f64
        };
        cells(node.bag, extents) <= FEW_CELLS
            || self.factors.iter().map(share).product::<f64>() * CELLS_PER_ROW >= 1.0
    }

    fn join(
        &mut self,
        node: &Node,
        kernel: sparse::Kernel<K>,
        message: &mut Table<K>,
    ) -> Result<(), Fault> {
        for &place in self.factors.iter().chain(node.guards) {
            self.tables[place].make_sparse(&self.domains.extents)?;
        }
        let own = self.factors.len();
        for &guard in node.guards {
            let place = self.project(guard, node.bag.iter())?;
            self.factors.push(place);
        }
        // An output's factors are multiplied on the way down, and only for rows of the result.
        let multiplied = if node.role == Role::Keep { 0 } else { own };
        let Self { tables, factors, domains: Domains { extents, .. }, join, budget, .. } = self;
        let bag = Bag { axes: node.bag, extents, tables, factors };
        let mut feed = |sink: sparse::Sink<'_, K>| join.run(&bag, multiplied, sink);
        sparse::fill(budget, kernel, &mut feed, &node.bag[1..], message)?;
        (own..self.factors.len()).for_each(|guard| self.release(self.factors[guard]));
        self.factors.truncate(own);
        Ok(())
    }

    /// Lends a place to the projection of a sparse table.
    fn project<'a>(
        &mut self,
        source: usize,
        axes: impl Iterator<Item = &'a usize>,
    ) -> Result<usize, Fault> {
        let place = self.lend();
        let mut target = self.take(place);
        sparse::project(&self.budget, &self.tables[source], axes, &mut target)?;
        self.tables[place] = target;
        Ok(place)
    }

    /// Sorts a node's sparse factors with its own attribute last, as the way down looks them up.
    fn turn_around(&mut self, node: &Node) -> Result<(), Fault> {
        for turn in 0..self.factors.len() {
            let place = self.factors[turn];
            if !self.tables[place].is_dense && self.tables[place].axes.len() > 1 {
                let turned = self.project(place, node.bag.iter().rev())?;
                // Copied back rather than swapped, so that each place keeps the capacity of its role.
                let mut table = self.take(place);
                table.copy_rows(&self.tables[turned])?;
                self.tables[place] = table;
                self.release(turned);
            }
        }
        Ok(())
    }
}
