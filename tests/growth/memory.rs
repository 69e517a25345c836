use super::{Graph, sparse};
use ajar::{Relation, Set, ajar};
use allocation_counter::measure;

#[track_caller]
fn assert_warm_without_allocating<K: PartialEq + std::fmt::Debug>(query: impl Fn() -> K) {
    let first = query();
    assert_eq!(measure(|| assert_eq!(query(), first)).count_total, 0);
}

fn cycles(e: &Graph) -> u64 {
    ajar! { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A) }
}

fn triangles<N: ajar::Key>(e: &Set<(N, N)>) -> u64 {
    ajar! { sum A, B, C : e(A, B), e(B, C), e(A, C) }
}

#[test]
fn a_warm_scalar_query_allocates_nothing() {
    let e = sparse(2000);
    let m = e.annotate(|(a, b)| f64::from(a % 5 + b % 3));
    let named: Set<(String, String)> =
        e.iter().filter(|(a, b)| a < b).map(|(a, b)| (a.to_string(), b.to_string())).collect();
    let t: Set<(u32, u32, u32)> = e.iter().map(|(a, b)| (a, b, (a + b) % 7)).collect();
    assert_warm_without_allocating(|| triangles(&e));
    assert_warm_without_allocating(|| triangles(&named));
    assert_warm_without_allocating(|| cycles(&e));
    let dense: Graph = (0..40).flat_map(|a| (0..a).map(move |b| (b, a))).collect();
    assert_warm_without_allocating(|| -> u64 {
        ajar! { sum A, B, C, D : dense(A, B), dense(A, C), dense(A, D), dense(B, C), dense(B, D), dense(C, D) }
    });
    assert_warm_without_allocating(|| ajar! { max A, sum B, max C : m(A, B), m(C, B), if A != C });
    assert_warm_without_allocating(
        || ajar! { #[over(u64)] sum B, C, D : e(7, B), e(B, C), e(C, D) },
    );
    assert_warm_without_allocating(|| ajar! { max A, C, D, sum B : m(A, B), t(B, C, D) });
}

#[test]
fn changing_annotations_keeps_the_tries() {
    let mut m: Relation<(u32, u32), u64> =
        sparse(2000).iter().filter(|(a, b)| a < b).map(|edge| (edge, 1)).collect();
    let into_nine = |m: &Relation<_, u64>| ajar! { sum A : m(A, 9) };
    let before = into_nine(&m);
    m.update(|_, weight| *weight = 3);
    m.insert((8, 9), 10);
    assert_eq!(measure(|| assert_eq!(into_nine(&m), 3 * before + 7)).count_total, 0);
}

#[test]
fn a_set_of_pairs_with_two_tries_takes_at_most_24_bytes_a_row() {
    let dense = (0..300).flat_map(|a| (0..200).map(move |b| (a, a + 1 + 3 * b))).collect();
    for edges in [sparse(10_000).iter().filter(|(a, b)| a < b).collect::<Vec<_>>(), dense] {
        let mut kept = None;
        let held = measure(|| {
            let e: &Graph = kept.insert(edges.iter().copied().collect());
            assert!(ajar! { #[over(u64)] sum A : e(A, 1) } > 0);
            triangles(e);
            ajar::release_scratch();
        });
        assert!(held.bytes_current <= 24 * edges.len() as i64, "{held:?} for {} rows", edges.len());
    }
}

#[test]
fn counting_four_cycles_needs_less_than_the_input() {
    let e: Graph =
        (0..2000).flat_map(|a| (1..=20).map(move |k| (a, (a + k * k * 37) % 2000))).collect();
    cycles(&e);
    ajar::release_scratch();
    let used = measure(|| assert_eq!(cycles(&e) % 2000, 0));
    assert!(used.bytes_max < 4 * e.len() as u64, "{used:?}");
}

fn pairs(nodes: u32) -> Relation<(u32, u32), u64> {
    let all: Set<(u32,)> = (0..nodes).map(|node| (node,)).collect();
    ajar! { all(A), all(B) }
}

#[test]
fn a_large_result_that_is_made_again_is_not_copied_as_it_grows() {
    let bytes = 12 * pairs(600).len() as u64;
    let again = measure(|| drop(pairs(600)));
    assert!(again.bytes_total < bytes * 3 / 2, "{again:?}");
    ajar::release_scratch();
    assert!(measure(|| drop(pairs(600))).bytes_total > 2 * bytes);
}

#[test]
fn a_smaller_result_keeps_none_of_the_room_that_was_expected() {
    pairs(600);
    let mut kept = None;
    let held = measure(|| kept = Some(pairs(200)));
    assert!(held.bytes_current < 2 * 12 * 200 * 200, "{held:?}");
}

#[test]
fn a_vector_of_known_length_takes_no_room_for_an_earlier_result() {
    let m = sparse(30_000).annotate(|_| 2_u64);
    let sums = || drop(ajar! { sum B : m(A, B) });
    sums();
    let alone = measure(sums).bytes_total;
    pairs(600);
    assert_eq!(measure(sums).bytes_total, alone);
}
