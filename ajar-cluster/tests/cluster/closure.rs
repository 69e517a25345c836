//! Closures by doubling, against those of one machine.

use crate::compare::{Data, compare};
use ajar::{ErrorKind, MinPlus, Relation, Set};
use ajar_cluster::{Config, closure, execute};

#[test]
fn shortest_paths_and_negative_cycles() {
    let errors = compare(
        |n| MinPlus([-1_i64, 3, 4, 7][n as usize]),
        |d| ajar::closure::all_pairs_reflexive(&d.r),
        |worker, d| closure::all_pairs_reflexive(worker, &d.r),
    );
    assert!(!errors.is_empty() && errors.iter().all(|&kind| kind == ErrorKind::Diverged));
}

#[test]
fn counts_of_paths_and_cycles_among_them() {
    /// Only some graphs keep a cycle.
    fn forward(d: &Data<u64>) -> Relation<(u32, u32), u64> {
        d.r.iter().filter(|&((from, to), _)| from < to || (from, to) == (3, 0)).collect()
    }
    let errors = compare(
        |n| u64::from(n) + 1,
        |d| ajar::closure::all_pairs(&forward(d)),
        |worker, d| closure::all_pairs(worker, &forward(d)),
    );
    assert!(!errors.is_empty() && errors.iter().all(|&kind| kind == ErrorKind::Diverged));
}

#[test]
fn a_long_ring_is_closed() {
    let pairs = execute(Config::threads(3), |worker| {
        let ring: Set<_> =
            (0..33_u32).skip(worker.index()).step_by(3).map(|n| (n, (n + 1) % 33)).collect();
        closure::reachable(worker, &ring).unwrap().len()
    });
    assert_eq!(pairs.unwrap().into_iter().sum::<usize>(), 33 * 33);
}
