//! Counts the cliques of a symmetric graph at each of its nodes, or at each of its edges.
//!
//! Each clique is found once, among the higher-ranked neighbours of its lowest node, and credited
//! to all that it holds.

use super::has_no_pair;
use super::matrix::{both, cliques_within, with_width};
use super::neighbourhood::{MOST_KEYS, Neighbourhood, unpack};
use crate::error::Fault;
use crate::platform::simd::EIGHT;
use crate::platform::{
    Budget, Cpu, Path, Reservation, Reusable, Scratch, Threads, dispatched, step, took,
};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::Builder;
use crate::storage::{ListedIndex, Ranks, Row, Select};
use std::sync::{Mutex, PoisonError};

pub struct Tally {
    /// By rank, or by the position of an upward edge. The last stays zero.
    counts: Vec<u64>,
    /// By rank: 1 for the higher neighbours of the node at hand.
    marks: Vec<u8>,
    /// What each of those has been credited with so far.
    pending: Vec<u64>,
    local: Neighbourhood,
}

impl Reusable for Tally {
    fn new(reservation: Reservation) -> Self {
        let (counts, marks, pending) = Default::default();
        Self { counts, marks, pending, local: Neighbourhood::new(reservation) }
    }

    fn reset(&mut self) {
        self.counts.clear();
    }
}

#[derive(Clone, Copy)]
pub struct Task<'a> {
    upward: ListedIndex<'a>,
    size: usize,
    by_edge: bool,
}

/// Writes the number of cliques of `size` at each key of `arity` 1 or 2 into `rows`. Gives false,
/// with nothing written, where some neighbourhood is too large for a matrix.
#[inline(never)]
pub fn credit_cliques<K: Semiring, O: Operator<K>>(
    budget: &Budget,
    threads: Threads,
    ranks: Ranks<'_>,
    size: usize,
    arity: usize,
    rows: &mut Builder<K>,
) -> Result<bool, Fault> {
    let Some(tally) = tally(budget, threads, ranks, size, arity == 2)? else { return Ok(false) };
    let (counts, last) = (&tally.counts[..], tally.counts.len() - 1);
    let count = |cell: &u32| counts[last.min(*cell as usize)];
    let value = |count| O::ones(count).ok_or(Fault::Overflow);
    if arity == 1 {
        for (code, count) in (0..).zip(ranks.of_column(0).iter().map(count)).filter(|it| it.1 > 0) {
            rows.push(&[code], value(count)?)?;
        }
        return Ok(true);
    }
    let (graph, mut parent) = (ranks.graph, 0);
    let (parents, starts, children) = (graph.keys(0), &graph.levels[0].starts, graph.keys(1));
    for (row, count) in ranks.upward_positions().iter().map(count).enumerate().filter(|it| it.1 > 0)
    {
        while starts[parent + 1] as usize <= row {
            parent += 1;
        }
        rows.push(&[parents[parent], children[row]], value(count)?)?;
    }
    Ok(true)
}

fn tally(
    budget: &Budget,
    threads: Threads,
    ranks: Ranks<'_>,
    size: usize,
    by_edge: bool,
) -> Result<Option<Scratch<Tally>>, Fault> {
    let upward = ranks.view(false, Select::Less).trie;
    if size > 3 && upward.outline().longest_row > MOST_KEYS {
        return Ok(None);
    }
    took(match (size, by_edge) {
        (3, false) => Path::TrianglesByNode,
        (3, true) => Path::TrianglesByEdge,
        (_, false) => Path::CliquesByNode,
        (_, true) => Path::CliquesByEdge,
    });
    let (task, nodes) = (Task { upward: upward.listed_index(), size, by_edge }, ranks.count());
    let cells = 1 + if by_edge { upward.rows } else { nodes };
    let blank = || {
        let mut tally = Scratch::<Tally>::take(budget);
        let Tally { counts, marks, pending, local } = &mut *tally;
        step(cells);
        local.reservation.lengthen(counts, cells, 0)?;
        local.reservation.lengthen(marks, nodes, 0)?;
        local.reservation.lengthen(
            pending,
            if by_edge { nodes.max(MOST_KEYS) } else { MOST_KEYS },
            0,
        )?;
        Ok(tally)
    };
    let (mut whole, lowest) = (blank()?, upward.keys(0));
    // Counts are exact, so how the nodes fall to the threads changes nothing.
    let totals = Mutex::new(&mut whole.counts);
    let is_done = threads.share(lowest.len(), |shares| {
        let mut part = blank()?;
        for share in shares {
            credit_nodes(Cpu::detect(), &mut part, &task, &lowest[share])?;
        }
        let mut totals = totals.lock().unwrap_or_else(PoisonError::into_inner);
        totals.iter_mut().zip(&part.counts).for_each(|(total, count)| *total += count);
        Ok(())
    })?;
    if !is_done {
        credit_nodes(Cpu::detect(), &mut whole, &task, lowest)?;
    }
    Ok(Some(whole))
}

dispatched! {
    pub fn credit_nodes(tally: &mut Tally, task: &Task<'_>, lowest: &[u32]) -> Result<(), Fault> = each_node;
}

#[cfg_attr(optimized, inline(always))]
fn each_node(cpu: Cpu, tally: &mut Tally, &task: &Task<'_>, lowest: &[u32]) -> Result<(), Fault> {
    step(lowest.len());
    for &node in lowest {
        let row = task.upward.child(node);
        if row.len() + 1 < task.size
            || (row.len() <= EIGHT && has_no_pair(cpu, row.keys, task.upward, row.keys))
        {
            continue;
        }
        match (task.size, task.by_edge) {
            (3, false) => triangles::<false>(tally, task.upward, node, row),
            (3, true) => triangles::<true>(tally, task.upward, node, row),
            _ => larger_cliques(tally, task, node, row)?,
        }
    }
    Ok(())
}

/// Adds 0 or 1 for every wedge, since a branch on whether it closes would be mispredicted.
#[cfg_attr(optimized, inline(always))]
fn triangles<const BY_EDGE: bool>(
    tally: &mut Tally,
    upward: ListedIndex<'_>,
    node: u32,
    row: Row<'_>,
) {
    let (counts, marks, pending) =
        (&mut tally.counts[..], &mut tally.marks[..], &mut tally.pending[..]);
    row.keys.iter().for_each(|&key| marks[key as usize] = 1);
    let mut all = 0;
    for (position, &middle) in (row.first..).zip(row.keys) {
        let (beyond, mut found) = (upward.child(middle), 0);
        step(beyond.len() + 1);
        if BY_EDGE {
            for (count, &top) in counts[beyond.first..][..beyond.len()].iter_mut().zip(beyond.keys)
            {
                let closes = u64::from(marks[top as usize]);
                *count += closes;
                pending[top as usize] += closes;
                found += closes;
            }
        } else {
            for &top in beyond.keys {
                let closes = u64::from(marks[top as usize]);
                counts[top as usize] += closes;
                found += closes;
            }
        }
        counts[if BY_EDGE { position } else { middle as usize }] += found;
        all += found;
    }
    for (position, &key) in (row.first..).zip(row.keys) {
        marks[key as usize] = 0;
        if BY_EDGE {
            counts[position] += std::mem::take(&mut pending[key as usize]);
        }
    }
    if !BY_EDGE {
        counts[node as usize] += all;
    }
}

#[cfg_attr(optimized, inline(always))]
fn larger_cliques(
    tally: &mut Tally,
    Task { upward, size, by_edge }: Task<'_>,
    node: u32,
    row: Row<'_>,
) -> Result<(), Fault> {
    let Tally { counts, pending, local, .. } = tally;
    local.list(row.keys, upward, row.keys)?;
    let pending = &mut pending[..row.len()];
    with_width!(row.len(), W => {
        local.plot::<W>(0, row.len(), false)?;
        local.plot::<W>(1, row.len(), true)?;
        let (higher, linked) = (local.matrix::<W>(0), local.matrix::<W>(1));
        if by_edge || size == 4 {
            let (mut source, mut beyond) = (usize::MAX, Row::EMPTY);
            for (first, second) in local.pairs().iter().copied().map(unpack) {
                let count = cliques_within(higher, both(linked[first], &linked[second]), size - 3);
                pending[first] += count;
                pending[second] += count;
                if by_edge {
                    if source != first {
                        (source, beyond) = (first, upward.child(row.keys[first]));
                    }
                    beyond = beyond.skip_to(row.keys[second]);
                    counts[beyond.first] += count;
                }
            }
            // A clique has been counted at each of a node's edges within the neighbourhood.
            pending.iter_mut().for_each(|count| *count /= size as u64 - 2);
        } else {
            for (count, &neighbours) in pending.iter_mut().zip(linked) {
                *count = cliques_within(higher, neighbours, size - 2);
            }
        }
    });
    let mut all = 0;
    for ((position, &key), count) in (row.first..).zip(row.keys).zip(pending) {
        all += *count;
        counts[if by_edge { position } else { key as usize }] += std::mem::take(count);
    }
    if !by_edge {
        counts[node as usize] += all / (size as u64 - 1);
    }
    Ok(())
}
