//! `#[parallel]` on inputs large enough to be shared out.

use crate::agree::{Answer, compare};
use crate::data::{Data, Recipe, Shape};
use ajar::{ErrorKind, Relation, ajar, try_ajar};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

const NODES: u32 = 60_000;

/// Rows of uneven length, and enough of them to share out even the cheapest loops.
fn matrix() -> Relation<(u32, u32), f64> {
    let mut random = fastrand::Rng::with_seed(1);
    let rows =
        (0..270_000).map(|_| ((random.u32(..NODES), random.u32(..NODES)), random.f64() * 1e3));
    rows.collect()
}

#[test]
fn answers_are_the_naive_ones() {
    let large = Recipe { seed: 0, shape: Shape::Sparse, nodes: 21_000 };
    let skewed = Recipe { seed: 2, shape: Shape::Hubs, nodes: 400 };
    macro_rules! check {
        ($fields:pat, $($recipe:ident { $($query:tt)* })*) => {$(
            let groups = on_threads(3, || {
                compare::<u32, u64>(
                    stringify!($($query)*),
                    |#[allow(unused_variables)] $fields| {
                        Answer::<u64>::rows(ajar! { #[parallel] #[over(u64)] $($query)* })
                    },
                    $recipe,
                    usize::MAX,
                )
            });
            assert!(groups > Some(0));
        )*};
    }
    check! {
        Data { r, s, u, e, up, few, .. },
        large { sum B : r(A, B), u(B), if A != B }
        large { max A, sum B : r(A, B), u(B), if A < B, !e(B, A) }
        skewed { sum A, B, C : up(A, B), up(B, C), up(A, C) }
        skewed { sum B : r(A, B), s(B, C) }
        skewed { argmax B, C : e(A, B), r(B, C), s(A, C) }
        skewed { r(A, B), s(A, C), e(B, C) }
        skewed { prod P in few, sum B : r(A, B), s(A, C), e(B, C), u(P) }
    }
}

#[test]
fn floats_have_the_same_bits_on_any_number_of_threads() {
    let m = matrix();
    let run = || {
        let total = ajar! { #[parallel] sum A, B, C : m(A, B), m(B, C) };
        let columns = ajar! { #[parallel] sum A : m(A, B) };
        (total.to_bits(), columns.map(f64::to_bits))
    };
    let alone = on_threads(1, run);
    assert!(alone == on_threads(2, run) && alone == on_threads(5, run));
    let mut row_sums = vec![0.0; NODES as usize];
    m.iter().for_each(|((row, _), value)| row_sums[row as usize] += value);
    let total: f64 = m.iter().map(|((_, column), value)| value * row_sums[column as usize]).sum();
    assert!((f64::from_bits(alone.0) / total - 1.0).abs() < 1e-12);
}

/// Which thread has which buffers is a matter of chance.
#[test]
fn floats_have_the_same_bits_whatever_ran_before() {
    let cycles = |nodes: u32, rows: u32| {
        let mut random = fastrand::Rng::with_seed(2);
        let mut row = |_| ((random.u32(..nodes), random.u32(..nodes)), random.f64() * 1e3);
        let m: Relation<_, f64> = (0..rows).map(&mut row).collect();
        ajar! { sum B, C, D : m(A, B), m(B, C), m(C, D), m(D, A) }.map(f64::to_bits)
    };
    let first = cycles(60, 400);
    cycles(20_000, 40_000);
    assert!(cycles(60, 400) == first);
}

#[test]
fn rows_visited_by_length_land_in_their_places() {
    let m = matrix().map(|value| value as u64);
    let x: Relation<_, u64> = (0..NODES).map(|node| ((node,), u64::from(node % 5))).collect();
    let terms = m.iter().map(|((row, column), value)| ((row,), value * u64::from(column % 5)));
    let expected = Relation::from_iter(terms);
    assert!(ajar! { sum B : m(A, B), x(B) } == expected);
    assert!(on_threads(3, || ajar! { #[parallel] sum B : m(A, B), x(B) }) == expected);
}

#[test]
fn work_runs_on_the_pool_and_its_faults_come_back() {
    let (counts, pooled) = (matrix().map(|_| 1_u16 << 15), AtomicBool::new(false));
    let note = |_| pooled.fetch_or(rayon::current_thread_index().is_some(), Relaxed) | true;
    let outcome = try_ajar! { #[parallel] sum B : counts(A, B), if note(A) };
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Overflow);
    assert!(pooled.into_inner());
}
