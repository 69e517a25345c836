//! Transitive closure, by the paper's two plans.
//!
//! Squaring until nothing changes neither ends on every graph nor keeps the short paths. Both plans
//! here add each round to the total, and stop at the first cycle that changes it.

use super::{absorb, diverged};
use crate::{Error, Key, Relation, Semiring, Set, try_ajar};
use std::collections::BTreeSet;

/// Nodes are numbered, so that totals fit an array.
type Matrix<K> = Relation<(u32, u32), K>;

/// The chain plan keeps about this many totals at a time, which fit a cache.
const CELLS: usize = 1 << 15;

/// Doubling multiplies by this many columns at a time, for the same reason.
const STRIP: usize = 128;

/// Doubling is chosen where more than one in this many pairs is an edge.
const DENSE: usize = 3;

/// How [`all_pairs_with`] finds the paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Doubling for a dense graph, else the chain.
    ByDensity,
    /// Lengthens the paths that last changed a total by one edge each round: about `V·E` steps.
    Chain,
    /// Doubles the length of the paths each round: `log V` products of up to `V³` vectorized steps.
    Doubling,
}

/// For each pair of nodes, the sum over the paths of one or more edges between them of the product
/// of those edges.
///
/// # Errors
/// [`ErrorKind::Diverged`](crate::ErrorKind::Diverged) if a cycle keeps changing a total, and the
/// errors of a query.
pub fn all_pairs<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
) -> Result<Relation<(N, N), K>, Error> {
    all_pairs_with(edges, Method::ByDensity)
}

/// [`all_pairs`] by a method of your choice.
///
/// # Errors
/// As [`all_pairs`].
pub fn all_pairs_with<N: Key, K: Semiring + PartialEq>(
    edges: &Relation<(N, N), K>,
    method: Method,
) -> Result<Relation<(N, N), K>, Error> {
    let mut nodes = BTreeSet::new();
    nodes.extend(edges.iter().flat_map(|((from, to), _)| [from, to]));
    let nodes = Vec::from_iter(nodes);
    let number = |node: &N| nodes.partition_point(|other| other < node) as u32;
    let matrix = Matrix::from_distinct(
        edges.iter().map(|((a, b), value)| ((number(&a), number(&b)), value)),
    )?;
    let dense = edges.len().saturating_mul(DENSE) > nodes.len().saturating_mul(nodes.len());
    let paths = match method {
        Method::Doubling => doubling(matrix, nodes.len())?,
        Method::ByDensity if dense => doubling(matrix, nodes.len())?,
        _ => chain(&matrix, nodes.len())?,
    };
    let named = |((a, b), value): ((u32, u32), K)| {
        ((nodes[a as usize].clone(), nodes[b as usize].clone()), value)
    };
    Relation::from_distinct(paths.into_iter().map(named))
}

/// The pairs of nodes that a path of one or more edges joins.
///
/// # Errors
/// If the result does not fit in memory or in a relation.
pub fn reachable<N: Key>(edges: &Set<(N, N)>) -> Result<Set<(N, N)>, Error> {
    Ok(all_pairs(&edges.annotate(|_| true))?.keys())
}

fn product<K: Semiring>(left: &Matrix<K>, right: &Matrix<K>) -> Result<Matrix<K>, Error> {
    try_ajar! { sum B : left(A, B), right(B, C) }
}

fn is_idempotent<K: Semiring + PartialEq>() -> bool {
    K::one().plus(&K::one()) == Some(K::one())
}

/// Fails unless going round a cycle of this value is never better than staying.
fn check_cycle<K: Semiring + PartialEq>(value: &K) -> Result<(), Error> {
    if is_idempotent::<K>() && K::one().plus(value) == Some(K::one()) {
        Ok(())
    } else {
        Err(diverged())
    }
}

type Rows<K> = Vec<((u32, u32), K)>;

fn chain<K: Semiring + PartialEq>(edges: &Matrix<K>, nodes: usize) -> Result<Rows<K>, Error> {
    let (sources, always_passes_on) = ((CELLS / nodes.max(1)).max(1), !is_idempotent::<K>());
    let mut totals: Vec<Option<K>> = vec![None; sources * nodes];
    let (mut paths, mut reached) = (Vec::new(), Vec::new());
    for first in (0..nodes).step_by(sources) {
        // Rows are numbered within the block of sources.
        let starts = (first..nodes.min(first + sources))
            .map(|node| (((node - first) as u32, node as u32), K::one()));
        let mut changed = Matrix::from_distinct(starts)?;
        for round in 0.. {
            let mut next = Vec::new();
            for ((row, node), value) in &product(&changed, edges)? {
                if first + row as usize == node as usize {
                    check_cycle(&value)?;
                }
                let cell = row as usize * nodes + node as usize;
                let changes = match &mut totals[cell] {
                    Some(total) => absorb(total, &value)? || always_passes_on,
                    vacant => {
                        *vacant = Some(value.clone());
                        reached.push(cell);
                        true
                    }
                };
                next.extend(changes.then_some(((row, node), value)));
            }
            if next.is_empty() {
                break;
            }
            if round >= nodes {
                return Err(diverged());
            }
            changed = Matrix::from_distinct(next)?;
        }
        let take = |cell: usize| {
            Some((((first + cell / nodes) as u32, (cell % nodes) as u32), totals[cell].take()?))
        };
        paths.extend(reached.drain(..).filter_map(take));
    }
    Ok(paths)
}

/// With `total` the paths of 1 to `k` edges and `longest` those of exactly `k`, the paths of up to
/// `2k` are `total + longest · total`. Where adding twice is harmless, the totals that last changed
/// serve as `longest`: any other path of `k` edges is matched by a shorter one.
fn doubling<K: Semiring + PartialEq>(edges: Matrix<K>, nodes: usize) -> Result<Rows<K>, Error> {
    let (mut total, mut longest, mut length) = (edges.to_vec(), edges, 1);
    loop {
        let mut cycles = total.iter().filter(|((from, to), _)| from == to);
        cycles.try_for_each(|(_, cycle)| check_cycle(cycle))?;
        if length >= nodes || longest.is_empty() {
            return Ok(total);
        }
        let longer = product_in_strips(&longest, &total, nodes)?;
        let changed = merge(&mut total, longer)?;
        longest = match is_idempotent::<K>() {
            true => Matrix::from_distinct(changed)?,
            false => product(&longest, &longest)?,
        };
        length *= 2;
    }
}

/// Takes a few columns of `right` at a time, since every row of `left` reads them all.
fn product_in_strips<K: Semiring>(
    left: &Matrix<K>,
    right: &Rows<K>,
    nodes: usize,
) -> Result<Rows<K>, Error> {
    let mut strips = vec![Vec::new(); nodes.div_ceil(STRIP)];
    for ((from, to), value) in right {
        strips[*to as usize / STRIP].push(((*from, to % STRIP as u32), value.clone()));
    }
    let mut rows = Vec::new();
    for (first, strip) in (0..).step_by(STRIP).zip(strips) {
        let part = product(left, &Matrix::from_distinct(strip)?)?;
        rows.extend(part.iter().map(|((from, to), value)| ((from, first + to), value)));
    }
    rows.sort_by_key(|&(pair, _)| pair);
    Ok(rows)
}

/// Adds `more` to `total`, both ascending, and gives the rows that this changed.
fn merge<K: Semiring + PartialEq>(total: &mut Rows<K>, more: Rows<K>) -> Result<Rows<K>, Error> {
    let (mut known, mut changed) = (std::mem::take(total).into_iter().peekable(), Vec::new());
    for (pair, value) in more {
        total.extend(std::iter::from_fn(|| known.next_if(|(earlier, _)| *earlier < pair)));
        let (sum, changes) = match known.next_if(|(same, _)| *same == pair) {
            Some((_, mut sum)) => absorb(&mut sum, &value).map(|changes| (sum, changes))?,
            None => (value, true),
        };
        changed.extend(changes.then(|| (pair, sum.clone())));
        total.push((pair, sum));
    }
    total.extend(known);
    Ok(changed)
}
