//! Generated code passes the strictest callers' lints. `cargo clippy` is half of this test.

#![deny(warnings, let_underscore, rust_2018_idioms, unused)]
#![deny(trivial_casts, trivial_numeric_casts, unreachable_pub, unused_qualifications)]
#![deny(unused_results, clippy::pedantic, clippy::nursery)]
#![deny(clippy::arithmetic_side_effects, clippy::as_conversions, clippy::indexing_slicing)]
#![deny(clippy::shadow_reuse, clippy::shadow_same, clippy::shadow_unrelated, clippy::unwrap_used)]

use crate::path;
use ajar::{Set, ajar, explain, try_ajar};

#[test]
fn every_construct_is_quiet() {
    let (weights, start) = (path(), 1);
    let edges = Set::from([(1, 2), (2, 3), (1, 3)]);
    let triangles: u64 = ajar! { sum A, B, C : edges(A, B), edges(B, C), edges(A, C), if A < B };
    let best = ajar! {
        (B, A) = argmax B, sum C in 0..9, prod P in [0], exists D :
        weights(A, B), weights(B, C), edges(start, D), !edges(P, C),
        if A != C, if A.is_multiple_of(2), weight u64::from(B)
    };
    let checked = try_ajar! { #[max_memory(1 << 20)] min B : weights(2, B) };
    assert_eq!((triangles, best.to_vec(), checked), (1, vec![((3, 2), 45)], Ok(3)));
    assert!(explain! { sum B : r(A, B) }.is_optimal());
}

#[test]
fn derived_items_are_quiet() {
    let (weights, rows) = (path(), [(1, 2_u64), (2, 5)]);
    let joined = ajar! {
        sum R, S, B : for R in rows, for S in rows, if R.0 == S.0, let A = R.0, weights(A, B) as w,
        !weights(_, A), weights(B, A) or 1, if w > 0, weight S.1
    };
    let united =
        ajar! { max A, B : weights(A, B) + weights(B, A), A in 1..2, if B > A.abs_diff(1) };
    assert_eq!((joined.len(), united), (1, 2));
}

#[test]
fn the_backward_pass_is_quiet() {
    let weights = path();
    let found = ajar! { #[marginals] #[gradient(weights)] sum A, B : weights(A, B), weights(B, 3) };
    let best = ajar! { #[assignment] argmax A, B : weights(A, B), weights(B, 3), weight 2 };
    assert_eq!((found.total, best.map(|it| it.B)), (6, Some(2)));
}

#[test]
#[cfg(feature = "parallel")]
fn parallel_code_is_quiet() {
    let weights = path();
    assert_eq!(ajar! { #[parallel] max A, sum B, C : weights(A, B), weights(B, C) }, 15);
}
