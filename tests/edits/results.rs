//! A query in a loop allocates its annotations and nothing else, and each result stays its own.

use crate::graph;
use ajar::{Relation, Set, ajar};
use allocation_counter::measure;

fn ones(length: u32) -> Relation<(u32,), u64> {
    (0..length).map(|key| ((key,), 1)).collect()
}

#[test]
fn complete_vectors_of_any_length_share_their_keys() {
    let square = |x: &Relation<(u32,), u64>| ajar! { x(A), x(A) };
    square(&ones(4_000));
    for length in [2_100, 4_090, 3_000] {
        let (x, mut kept) = (ones(length), None);
        let held = measure(|| kept = Some(square(&x)));
        assert!(held.bytes_current < 8 * i64::from(length) + 500, "{held:?}");
        assert_eq!(kept, Some(x));
    }
}

#[test]
fn a_dropped_result_leaves_its_memory_to_the_next() {
    let (e, short, long) = (graph(1_000, |node| node), ones(5), ones(700));
    let queries: [&dyn Fn() -> usize; 4] = [
        &|| ajar! { short(A), short(A) }.len(),
        &|| ajar! { long(A), long(A) }.len(),
        &|| ajar! { #[over(u64)] e(7, B) }.len(),
        &|| ajar! { #[over(u64)] e(7, B), e(B, C) }.len(),
    ];
    for query in queries {
        let rows = [query(), query()];
        let used = measure(|| assert_eq!(query(), rows[0]));
        assert_eq!(used.count_total, 1, "for {rows:?} rows");
    }
}

#[test]
fn results_of_any_shape_can_follow_one_another() {
    let (e, mut random) = (graph(300, |node| node), fastrand::Rng::with_seed(1));
    let from = |a: u32| e.iter().filter(move |edge| edge.0 == a).map(|edge| edge.1);
    let mut kept = Vec::new();
    for _ in 0..300 {
        let u = random.u32(..320);
        let hops = || from(u).flat_map(|b| from(b).map(move |c| (b, c)));
        match random.u8(..4) {
            0 => assert_eq!(ajar! { #[over(u64)] e(u, B), e(B, C) }.keys(), hops().collect()),
            1 => assert_eq!(
                ajar! { #[over(u64)] e(u, B), e(B, C), e(C, D) }.keys(),
                hops().flat_map(|(b, c)| from(c).map(move |d| (b, c, d))).collect()
            ),
            2 => assert_eq!(ajar! { { ones(u) }(A) }, ones(u)),
            _ => kept.push((u, ajar! { #[over(u64)] e(u, B) }.keys())),
        }
        if kept.len() > 3 {
            let (u, row) = kept.swap_remove(random.usize(..4));
            assert_eq!(row, Set::from_iter(from(u).map(|b| (b,))));
        }
    }
}

#[test]
fn get_finds_the_keys_of_any_vector_and_no_others() {
    let strides = [(0, 1), (0, 3), (40, 1), (-9, 2), (0, 1 << 33)];
    for (length, (first, stride)) in [0, 5, 400].into_iter().flat_map(|n| strides.map(|it| (n, it)))
    {
        let stored: Relation<(i64,), i64> =
            (0..length).map(|at| ((first + at * stride,), at)).collect();
        let mut x = ajar! { stored(A) };
        for removed in [None, Some(2)] {
            removed.map(|at| x.remove(&(first + at * stride,)));
            for key in (-20..1_300).chain([1 << 32, 1 << 33, i64::MAX]) {
                let at = (i128::from(key) - i128::from(first)) / i128::from(stride);
                let at = i64::try_from(at).ok().filter(|at| (0..length).contains(at));
                let expected = at.filter(|&at| first + at * stride == key && Some(at) != removed);
                assert_eq!(x.get(&(key,)), expected);
            }
        }
    }
}
