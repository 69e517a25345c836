//! Sums over paths of any length, on a graph whose edges are spread over the workers.
//!
//! Each product doubles the length of the paths that are covered, so a graph whose best paths have
//! up to `d` edges takes about `log₂ d` of them. The results are those of [`ajar::closure`], with each
//! row on one worker.
//!
//! ```
//! use ajar::{MinPlus, Relation};
//! use ajar_cluster::{Config, closure, execute};
//!
//! let distances = execute(Config::threads(3), |worker| {
//!     let own = worker.index();
//!     let part = closure::all_pairs(worker, &Relation::from([((own, own + 1), MinPlus(5))]))?;
//!     Ok(worker.gather(&part)?.get(&(0, 3)))
//! })?;
//! assert_eq!(distances[0], Ok::<_, ajar_cluster::Error>(Some(MinPlus(15))));
//! # Ok::<(), ajar_cluster::Error>(())
//! ```

use crate::shuffle::{Payload, Table, dialect, hash, merge_parts, partition};
use crate::{Annotation, Error, ErrorKind, Key, Worker, try_cluster};
use ajar::{Relation, Set};

type Paths<N, K> = Relation<(N, N), K>;

const PLACE: &str = "a sum over paths";

/// For each pair of nodes, the sum over the paths of one or more edges between them of the product
/// of those edges.
///
/// # Errors
/// `Diverged` if a cycle keeps changing a total, and the errors of a query. Doubling also multiplies
/// long paths that are never the best, so a narrow type can overflow where one machine would not.
pub fn all_pairs<N: Key, K: Annotation + PartialEq>(
    worker: &mut Worker,
    edges: &Relation<(N, N), K>,
) -> Result<Relation<(N, N), K>, Error> {
    close(worker, edges, false)
}

/// [`all_pairs`] with the empty path, which pairs each node of an edge with itself.
///
/// # Errors
/// As [`all_pairs`].
pub fn all_pairs_reflexive<N: Key, K: Annotation + PartialEq>(
    worker: &mut Worker,
    edges: &Relation<(N, N), K>,
) -> Result<Relation<(N, N), K>, Error> {
    close(worker, edges, true)
}

/// The pairs of nodes that a path of one or more edges joins.
///
/// # Errors
/// As for a query.
pub fn reachable<N: Key>(worker: &mut Worker, edges: &Set<(N, N)>) -> Result<Set<(N, N)>, Error> {
    Ok(all_pairs(worker, &edges.annotate(|_| true))?.keys())
}

fn close<N: Key, K: Annotation + PartialEq>(
    worker: &mut Worker,
    edges: &Paths<N, K>,
    with_empty_path: bool,
) -> Result<Paths<N, K>, Error> {
    worker.together(|worker| {
        let details = (dialect(), std::any::type_name::<(N, K)>(), with_empty_path);
        worker.agree("a closure", hash(&details))?;
        let mut paths = double(worker, edges)?;
        if with_empty_path {
            let nodes = edges.iter().flat_map(|((from, to), _)| [from, to]);
            let stays = Table::of_keys(nodes.map(|node| (node.clone(), node)).collect());
            let stays = partition(worker, &stays, PLACE)?.annotate(|_| K::one());
            paths = merge_parts(&[paths, stays], Payload::ADDED, PLACE)?;
        }
        worker.poll(&()).map(|_| paths)
    })
}

/// `paths` sums the paths of up to `length` edges. Where counting a path twice is harmless, adding
/// its square doubles that. Otherwise the first half must have exactly `length` edges.
fn double<N: Key, K: Annotation + PartialEq>(
    worker: &mut Worker,
    edges: &Paths<N, K>,
) -> Result<Paths<N, K>, Error> {
    let stays = |other: &K| K::one().plus(other) == Some(K::one());
    let mut paths = settled(worker, edges)?;
    let mut exact = (!stays(&K::one())).then(|| paths.clone());
    // No path without a repeated node, and no cycle, has more edges than the graph.
    let most = worker.poll(&(paths.len() as u64))?.into_iter().fold(0, u64::saturating_add);
    let mut length = 1_u64;
    loop {
        let longer = product(worker, exact.as_ref().unwrap_or(&paths), &paths)?;
        let is_longer = !longer.is_empty();
        let longer = settled(worker, &longer)?;
        let next = merge_parts(&[paths.clone(), longer], Payload::ADDED, PLACE)?;
        let mut cycles = next.iter().filter(|((from, to), _)| from == to);
        if cycles.any(|(_, cycle)| exact.is_some() || !stays(&cycle)) {
            let message = "the closure does not exist: going round a cycle keeps changing the \
                           total, as with a negative cycle among costs, or any cycle among counts";
            return Err(Error::new(ErrorKind::Data(ajar::ErrorKind::Diverged), message));
        }
        length = length.saturating_mul(2);
        if !worker.any(if exact.is_some() { is_longer } else { next != paths })? || length >= most {
            return Ok(next);
        }
        paths = next;
        exact = exact.map(|exact| product(worker, &exact, &exact)).transpose()?;
    }
}

fn product<N: Key, K: Annotation>(
    worker: &mut Worker,
    first: &Paths<N, K>,
    second: &Paths<N, K>,
) -> Result<Paths<N, K>, Error> {
    try_cluster!(worker, sum Via : first(From, Via), second(Via, To))
}

/// Each pair on the worker that it always goes to, so that sums and comparisons need no more rounds.
fn settled<N: Key, K: Annotation>(
    worker: &mut Worker,
    paths: &Paths<N, K>,
) -> Result<Paths<N, K>, Error> {
    partition(worker, &Table::of_values(paths, Payload::ADDED), PLACE)
}
