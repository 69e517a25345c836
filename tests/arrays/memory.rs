//! Arrays are borrowed, and places are reused.

use ajar::{Relation, ajar};
use allocation_counter::measure;

#[test]
fn fixed_sizes_allocate_nothing() {
    let (a, x, mut c) = ([[1.0; 4]; 4], [2.0; 4], [[0.0; 4]; 4]);
    let allocations = measure(|| {
        ajar! { #[into(&mut c)] sum K, L : a(I, K), a(K, L), a(L, J) };
        assert_eq!(ajar! { max I, sum J : c(I, J), x(J) }, 128.0);
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn a_small_query_on_relations_allocates_only_its_result() {
    let step: Relation<_, u32> = (0..16_u8).map(|at| ((at / 4, at % 4), 2)).collect();
    let start: Relation<_, u32> = (0..4).map(|at| ((at,), 1)).collect();
    let query = || ajar! { sum P, Q : start(P), step(P, Q), step(Q, S) };
    assert_eq!(query().get(&(3,)), Some(64));
    assert_eq!(measure(|| drop(query())).count_total, 1);
}

#[test]
fn a_warm_query_into_a_place_allocates_nothing() {
    let edges: Relation<_, u64> = (0..900_usize).map(|at| ((at / 3 * 2, at % 301), 1)).collect();
    let (weights, mut array, mut relation) = (vec![2; 301], vec![0; 600], Relation::new());
    let mut fill = || {
        ajar! { #[into(&mut array)] sum J : edges(I, J), weights(J) };
        ajar! { #[into(&mut relation)] sum J : edges(I, J), weights(J) };
    };
    (0..3).for_each(|_| fill());
    assert_eq!(measure(&mut fill).count_total, 0);
    assert_eq!((&array[..3], relation.get(&(2,))), (&[6, 0, 6][..], Some(6)));
}
