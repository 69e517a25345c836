//! Memory, integer overflow, and how the pass's work grows.

use crate::hinted;
use ajar::__private::steps;
use ajar::{ErrorKind, Relation, Set, ajar, try_ajar};

fn pairs(size: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..size).flat_map(move |a| (0..size).map(move |b| (a, b)))
}

fn counted<T>(work: impl FnOnce() -> T) -> u64 {
    let before = steps();
    work();
    steps() - before
}

/// The least cap that `run` succeeds with, to within a tenth, must be about what it allocates.
fn assert_capped(run: impl Fn(usize) -> Result<u64, ajar::Error>, least: usize) {
    let (expected, mut cap) = (run(usize::MAX).unwrap(), least);
    assert_eq!(run(cap).unwrap_err().kind(), ErrorKind::Memory);
    while run(cap).is_err() {
        cap += cap / 10;
    }
    let used = allocation_counter::measure(|| assert_eq!(run(cap), Ok(expected)));
    assert!(
        used.bytes_max as usize <= cap + cap / 4,
        "{} bytes for a cap of {cap}",
        used.bytes_max
    );
}

#[test]
fn the_cap_counts_kept_messages_and_results() {
    let e: Relation<_, u64> = (0..3000).map(|n| ((n, (n + 1) % 3000), 1)).collect();
    let chain = |cap| {
        let found = try_ajar! {
            #[marginals] #[gradient(e)] #[max_memory(cap)] sum A, B, C, D : e(A, B), e(B, C), e(C, D)
        };
        found.map(|found| found.total)
    };
    assert_capped(chain, 5 * 8 * 3000);

    let e: Set<_> = pairs(4).collect();
    let clique = |cap| {
        let found = hinted! {
            #[marginals] #[max_memory(cap)] sum A, B, C, D, E, F, G : e(A, B), e(A, C), e(A, D), e(A, E),
            e(A, F), e(A, G), e(B, C), e(B, D), e(B, E), e(B, F), e(B, G), e(C, D), e(C, E), e(C, F),
            e(C, G), e(D, E), e(D, F), e(D, G), e(E, F), e(E, G), e(F, G)
        };
        found.map(|found| found.total)
    };
    assert_capped(clique, 8 * 4_usize.pow(6));
}

#[test]
fn an_integer_gradient_that_overflows_is_an_error() {
    let (x, y) = (Relation::from([((0,), 1_u8)]), Relation::from([((0,), 200)]));
    let error = try_ajar! { #[gradient(x)] sum A : x(A), x(A), y(A) }.unwrap_err();
    assert!(error.kind() == ErrorKind::Overflow && error.to_string().contains("gradient by `x`"));
}

#[test]
fn loops_keep_the_plans_width_and_its_constants() {
    let work = |size: u32| {
        // Any two of its edges meet in size² paths, and no triangle closes.
        let hub: Relation<_, u64> = (1..size).flat_map(|n| [((0, n), 1), ((n, 0), 1)]).collect();
        let ring: Relation<_, u64> = (0..size).map(|n| ((n, (n + 1) % size), 1)).collect();
        let triangles = || ajar! { #[marginals] #[gradient(hub)] sum A, B, C : hub(A, B), hub(B, C), hub(A, C) };
        let near = || ajar! { #[marginals] sum A, B, C : ring(7, A), ring(A, B), ring(B, C) };
        let _warm = (triangles(), near());
        (counted(triangles), counted(near))
    };
    let (small, large) = (work(400), work(4000));
    assert!(large.0 <= 15 * small.0 && large.1 <= 2 * small.1, "{small:?} steps, then {large:?}");
}

#[test]
fn tables_follow_the_rows_where_the_hints_are_wrong() {
    let work = |size: u32| {
        let w: Relation<_, u64> = (0..size).map(|n| ((0, n, n, n, n, n), 1)).collect();
        let e: Relation<_, u64> = (0..size).map(|n| ((0, n), 1)).collect();
        counted(|| {
            let found = hinted! {
                #[marginals] #[gradient(e)] sum A, B, C, D, E, F, G :
                w(A, B, C, D, E, F), e(A, B), e(A, C), e(A, D), e(A, E), e(A, F), e(A, G)
            };
            assert_eq!(found.unwrap().total, u64::from(size * size));
        })
    };
    let (small, large) = (work(200), work(2000));
    assert!(large <= 12 * small, "{small} steps, then {large}");
}
