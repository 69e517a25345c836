//! Threads that share a relation build each of its tries once, and never wait for each other forever.

use crate::{graph, name};
use ajar::{Relation, Semiring, Set, ajar};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static CLONES: AtomicUsize = AtomicUsize::new(0);

/// Counts the clones of zero, which only the building of a trie makes here.
#[derive(Debug, PartialEq)]
struct Counted(u64);

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.fetch_add(usize::from(self.0 == 0), Relaxed);
        Self(self.0)
    }
}

impl Semiring for Counted {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(1)
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 + other.0))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 * other.0))
    }
}

fn on_eight_threads(task: impl Fn(u32) + Sync) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    pool.install(|| (0..200).into_par_iter().for_each(&task));
}

#[test]
fn a_cold_trie_is_built_once() {
    let rows = (0..140_000_u32).map(|at| ((at / 64, at * 31 % 997, at % 200), Counted(1)));
    let r: Relation<_, _> = rows.chain([((0, 0, 999), Counted(0))]).collect();
    let lender: Set<_> = (0..150_000).chain([u32::MAX]).map(|node| (node,)).collect();
    let before = CLONES.load(Relaxed);
    on_eight_threads(|c| assert_eq!(ajar! { #[parallel] sum A, B : r(A, B, c) }, Counted(700)));
    assert_eq!(CLONES.load(Relaxed) - before, 1);
    on_eight_threads(|c| {
        assert_eq!(ajar! { #[parallel] sum A, B : r(A, B, c), lender(A) }, Counted(700))
    });
    assert_eq!(CLONES.load(Relaxed) - before, 2);
}

#[test]
fn excerpts_stay_right_while_another_thread_merges() {
    let mut e = graph(2_000, name);
    for round in 0..5 {
        let new = |task: u32| name(10_000 + 200 * round + task);
        e.extend((0..200).flat_map(|task| [(new(task), name(task)), (name(task), new(task))]));
        on_eight_threads(|task| {
            assert_eq!(ajar! { #[over(u64)] sum B : e(new(task), B), e(B, new(task)) }, 1);
            if task % 25 == 12 {
                assert_eq!(e.iter().count(), e.len());
            }
        });
    }
}

#[test]
fn threads_that_meet_cold_ranks_and_views_all_get_the_answer() {
    let near = |a: u32| [1, 2, 498, 499].map(|step| (name(a), name((a + step) % 500)));
    let ring: Set<_> = (0..500).flat_map(near).collect();
    on_eight_threads(|_| {
        let triangles: u64 = ajar! {
            #[parallel] sum A, B, C : ring(A, B), ring(B, C), ring(A, C), if A < B, if B < C
        };
        assert_eq!(triangles, 500);
    });
}
