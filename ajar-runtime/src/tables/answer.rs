//! Lists the result, from the root down.
//!
//! An output's factors include its children's messages, so each value that they all have reaches
//! the result. An `argmax` attribute's best value is found again from the factors of its node.

use super::sparse::{Sink, product};
use super::sweep::{Workspace, factors};
use super::table::Table;
use super::{Call, Network, Role};
use crate::error::Fault;
use crate::platform::sort_few;
use crate::semiring::Semiring;

struct Lister<'a, K> {
    call: &'a Call<'a, K>,
    tables: &'a [Table<K>],
    messages: &'a [usize],
    extents: &'a [usize],
    /// The result's attributes, parents first.
    order: &'a [usize],
}

fn parents_first(network: &Network) -> Vec<usize> {
    let mut order = network.columns.to_vec();
    sort_few(&mut order, |&id| (network.nodes[id].role != Role::Keep, id));
    order
}

/// Gives `sink` each row's codes and annotation.
pub fn list<K: Semiring>(
    call: &Call<'_, K>,
    workspace: &mut Workspace<K>,
    sink: Sink<'_, K>,
) -> Result<(), Fault> {
    let Workspace { tables, messages, domains, assignment, .. } = workspace;
    let (columns, order) = (call.network.columns, &parents_first(call.network));
    let (extents, codes) = (&domains.extents, &domains.codes);
    let lister = Lister { call, tables, messages, extents, order };
    let mut key = vec![0; columns.len()];
    let sink: Sink<'_, K> = &mut |assignment, total| {
        for (code, &id) in key.iter_mut().zip(columns) {
            *code = codes[id][assignment[id] as usize];
        }
        sink(&key, total)
    };
    let constant = lister.value(0, assignment)?;
    constant.map_or(Ok(()), |constant| lister.descend(0, constant, assignment, sink))
}

impl<K: Semiring> Lister<'_, K> {
    fn factors(&self, id: usize) -> impl Iterator<Item = &Table<K>> + Clone {
        factors(&self.call.network.nodes[id], self.messages).map(|place| &self.tables[place])
    }

    /// The product of a node's factors, if all are present.
    fn value(&self, id: usize, assignment: &[u32]) -> Result<Option<K>, Fault> {
        let cells = self.factors(id).map(|table| table.get(assignment, self.extents));
        cells.clone().all(|cell| cell.is_some()).then(|| product(cells.flatten())).transpose()
    }

    /// Calls `visit` with each value of a node's attribute assigned, and its factors' product.
    fn each_value(
        &self,
        id: usize,
        assignment: &mut [u32],
        mut visit: impl FnMut(&mut [u32], K) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let sparse = self.factors(id).filter(|it| !it.is_dense && it.axes.last() == Some(&id));
        let shortest = sparse
            .map(|table| (table, table.matching(table.axes.len() - 1, assignment)))
            .min_by_key(|(_, rows)| rows.len());
        for row in shortest.as_ref().map_or(0..self.extents[id], |(_, rows)| rows.clone()) {
            assignment[id] = match shortest {
                Some((table, _)) => table.code(row, table.axes.len() - 1),
                None => row as u32,
            };
            if let Some(value) = self.value(id, assignment)? {
                visit(assignment, value)?;
            }
        }
        Ok(())
    }

    /// `total` is the product of the factors of the root and of the outputs before `depth`. `sink`
    /// gets each whole assignment.
    fn descend(
        &self,
        depth: usize,
        total: K,
        assignment: &mut [u32],
        sink: Sink<'_, K>,
    ) -> Result<(), Fault> {
        let network = self.call.network;
        let Some(&id) = self.order.get(depth) else { return sink(assignment, total) };
        let Role::Choose(operator) = network.nodes[id].role else {
            return self.each_value(id, assignment, |assignment, value| {
                let total = total.times(&value).ok_or(Fault::Overflow)?;
                self.descend(depth + 1, total, assignment, sink)
            });
        };
        let (improves, mut best) = (self.call.aggregations[operator].improves, None);
        self.each_value(id, assignment, |assignment, value| {
            if best.as_ref().is_none_or(|(_, best)| improves(best, &value)) {
                best = Some((assignment[id], value));
            }
            Ok(())
        })?;
        assignment[id] = best.expect("a result row joins with every message").0;
        self.descend(depth + 1, total, assignment, sink)
    }
}
