//! Overflow, memory, and how work grows when the hints are wrong.

use crate::hinted;
use ajar::{ErrorKind, Relation, Set};

fn pairs(size: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..size).flat_map(move |a| (0..size).map(move |b| (a, b)))
}

/// Sums over the 7-cliques of `e`.
macro_rules! cliques {
    ($e:ident $($options:tt)*) => {
        hinted! {
            $($options)* sum A, B, C, D, E, F, G : $e(A, B), $e(A, C), $e(A, D), $e(A, E), $e(A, F),
            $e(A, G), $e(B, C), $e(B, D), $e(B, E), $e(B, F), $e(B, G), $e(C, D), $e(C, E), $e(C, F),
            $e(C, G), $e(D, E), $e(D, F), $e(D, G), $e(E, F), $e(E, G), $e(F, G)
        }
    };
}

fn count(e: &Set<(u32, u32)>, cap: Option<usize>) -> Result<u64, ajar::Error> {
    match cap {
        Some(bytes) => cliques!(e #[max_memory(bytes)]),
        None => cliques!(e),
    }
}

#[test]
fn overflow_names_the_bag() {
    let e: Relation<_, u16> = pairs(2).map(|key| (key, 2)).collect();
    let error = cliques!(e).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Overflow);
    assert!(error.to_string().contains("in the bag {"), "{error}");
}

#[test]
fn a_cell_that_does_not_join_cannot_overflow() {
    let key = |n: u32| (n & 1, n >> 1 & 1, n >> 2 & 1, n >> 3 & 1, n >> 4 & 1, n >> 5);
    let v: Relation<_, u8> = (0..64).map(|n| (key(n), if n == 0 { 200 } else { 1 })).collect();
    let (w, u): (Set<_>, _) = ((1..64).map(key).collect(), Set::from([(0,)]));
    let total = hinted! {
        sum A, B, C, D, E, F, G : v(A, B, C, D, E, F), v(A, B, C, D, E, F), w(A, B, C, D, E, F), u(G)
    };
    assert_eq!(total, Ok(63));
}

#[test]
fn the_cap_names_the_bag() {
    let e: Set<_> = pairs(6).collect();
    let error = count(&e, Some(200_000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory);
    assert!(error.to_string().contains("in the bag {A, B, C, D, E, F, G} over"), "{error}");
    // The largest message has 6⁶ cells of 8 bytes, and the join would take six times that.
    assert_eq!(count(&e, Some(900_000)), Ok(6_u64.pow(7)));
}

#[test]
fn a_table_past_all_memory_is_an_error() {
    let key = |n: u32| (n / 1500, n % 1500);
    let e: Set<_> = (0..3000).map(key).collect();
    let total: Result<u64, _> = hinted! {
        #[order(sum B, C, D, E, F, G, A)]
        sum A, B, C, D, E, F, G : e(A, B), e(A, C), e(A, D), e(A, E), e(A, F), e(A, G)
    };
    let error = total.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory);
    assert!(error.to_string().contains("allocation failed in the bag {A, B, C,"), "{error}");
}

#[test]
fn work_and_memory_follow_the_rows() {
    let steps = |size: u32| {
        let e: Set<_> = (0..size).map(|n| (n, n)).collect();
        let before = ajar::__private::steps();
        assert_eq!(count(&e, Some(4000 * size as usize)), Ok(size.into()));
        ajar::__private::steps() - before
    };
    let (small, large) = (steps(200), steps(2000));
    assert!(large <= 12 * small, "{small} steps, then {large}");
}

#[test]
fn a_sparse_join_keeps_the_plans_width() {
    let steps = |size: u32| {
        // Any two of its edges meet in size² paths, and no triangle closes.
        let e: Set<_> = (1..size).flat_map(|n| [(0, n), (n, 0)]).collect();
        let w = Set::from([(0, 0, 0, 0, 0, 0)]);
        let before = ajar::__private::steps();
        let total = ajar::try_ajar! {
            #[values(A = 2, B = 2, C = 2, D = 2, E = 2, F = 2, G = 2, H = 2, I = 2)]
            sum A, B, C, D, E, F, G, H, I : e(A, B), e(B, C), e(A, C), w(D, E, F, G, H, I)
        };
        assert_eq!(total, Ok(0_u64));
        ajar::__private::steps() - before
    };
    let (small, large) = (steps(100), steps(1000));
    assert!(large <= 12 * small, "{small} steps, then {large}");
}

#[test]
fn a_warm_total_allocates_nothing() {
    let complete: Set<_> = pairs(3).collect();
    let gaps: Set<_> = pairs(3).skip(1).collect();
    let sparse: Set<_> = pairs(9).filter(|(a, b)| a / 2 == b / 2).collect();
    for e in [complete, gaps, sparse] {
        let query = || count(&e, None).unwrap();
        let cold = query();
        let warm = allocation_counter::measure(|| assert_eq!(query(), cold));
        assert_eq!(warm.count_total, 0);
    }
}
