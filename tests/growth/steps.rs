use super::{Graph, sparse, undirected};
use ajar::{Relation, Set, ajar};
use std::collections::BTreeMap;

fn steps(work: impl FnOnce()) -> f64 {
    let before = ajar::__private::steps();
    work();
    (ajar::__private::steps() - before) as f64
}

/// Asserts that ten times the input takes `10^exponent` times the steps, or at most a third more.
#[track_caller]
fn assert_growth(exponent: f64, size: u32, steps_at: impl Fn(u32) -> f64) {
    let (small, large) = (steps_at(size), steps_at(10 * size));
    assert!(small > 0.0, "no step was counted");
    assert!(large / small <= 1.33 * 10_f64.powf(exponent), "{small} steps, then {large}");
}

/// The hub is in the middle, so that no order of keys avoids it.
fn star(leaves: u32) -> Graph {
    undirected((0..=leaves).filter(|&leaf| leaf != leaves / 2).map(|leaf| (leaves / 2, leaf)))
}

fn neighbours(graph: &Graph) -> BTreeMap<u32, Vec<u32>> {
    let mut rows = BTreeMap::<u32, Vec<u32>>::new();
    graph.iter().for_each(|(a, b)| rows.entry(a).or_default().push(b));
    rows
}

/// The closed walks of a length from each node, by multiplying a vector that many times.
fn closed_walks(graph: &Graph, length: usize) -> BTreeMap<u32, u64> {
    let rows = neighbours(graph);
    let step = |walks: BTreeMap<u32, u64>, _| {
        let mut next = BTreeMap::new();
        for (node, count) in walks {
            rows.get(&node)
                .into_iter()
                .flatten()
                .for_each(|&b| *next.entry(b).or_default() += count);
        }
        next
    };
    let closed = |&a| Some((a, *(0..length).fold(BTreeMap::from([(a, 1)]), step).get(&a)?));
    rows.keys().filter_map(closed).collect()
}

fn cycles4(e: &Graph) -> u64 {
    ajar! { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A) }
}

fn cycles5(e: &Graph) -> u64 {
    ajar! { sum A, B, C, D, E : e(A, B), e(B, C), e(C, D), e(D, E), e(E, A) }
}

fn cycles6(e: &Graph) -> u64 {
    ajar! { sum A, B, C, D, E, F : e(A, B), e(B, C), e(C, D), e(D, E), e(E, F), e(F, A) }
}

fn cycles4_at(e: &Graph) -> Relation<(u32,), u64> {
    ajar! { sum B, C, D : e(A, B), e(B, C), e(C, D), e(D, A) }
}

#[test]
fn triangles_on_a_star_take_linear_time() {
    assert_growth(1.0, 1000, |leaves| {
        let e = star(leaves);
        let weighted = e.annotate(|_| 2_u64);
        steps(|| {
            assert_eq!(ajar! { #[over(u64)] sum A, B, C : e(A, B), e(B, C), e(A, C) }, 0);
            assert_eq!(ajar! { sum A, B, C : weighted(A, B), weighted(B, C), e(A, C) }, 0);
        })
    });
}

#[test]
fn cycles_on_a_star_take_linear_time() {
    assert_growth(1.0, 1000, |leaves| {
        let (e, n) = (star(leaves), u64::from(leaves));
        steps(|| {
            assert_eq!([cycles4(&e), cycles5(&e), cycles6(&e)], [2 * n * n, 0, 2 * n * n * n]);
            let each = cycles4_at(&e);
            assert_eq!([each.get(&(0,)), each.get(&(leaves / 2,))], [Some(n), Some(n * n)]);
        })
    });
}

/// Hubs among ordinary nodes, some joined to each other, and with edges that go one way only.
#[test]
fn split_parts_add_up_to_the_answer() {
    let hubs =
        (0..900).flat_map(|leaf| [(5, leaf), (leaf, 5), (leaf * 7 % 900, 400), (400, leaf / 2)]);
    let e: Graph = hubs.chain((0..900).map(|a| (a, (a * a + 1) % 900))).collect();
    let expected = closed_walks(&e, 4);
    let split = steps(|| assert_eq!(cycles4(&e), expected.values().sum()));
    assert!(split < 900.0 * 900.0 / 4.0, "{split} steps: the hubs were not split off");
    assert_eq!(cycles4_at(&e), expected.into_iter().map(|(a, count)| ((a,), count)).collect());
    assert_eq!(cycles5(&e), closed_walks(&e, 5).values().sum());
}

#[test]
fn four_cycles_through_many_hubs_stay_within_the_three_halves_bound() {
    assert_growth(1.5, 1000, |edges| {
        let hubs = f64::from(edges).powf(0.15) as u32;
        let leaves = edges / hubs;
        let e =
            undirected((0..leaves).flat_map(|leaf| (0..hubs).map(move |hub| (leaves + hub, leaf))));
        steps(|| assert_eq!(cycles4(&e), 2 * u64::from(hubs * leaves).pow(2)))
    });
}

/// Every edge keeps the parity but the last, so nothing joins, though a path of five has N³ rows.
#[test]
fn the_parity_cycle_takes_its_width_and_not_the_size_of_a_path() {
    assert_growth(2.0, 32, |rows| {
        let values = f64::from(2 * rows).sqrt() as u32;
        let pairs = || (0..values).flat_map(|a| (0..values).map(move |b| (a, b)));
        let same: Graph = pairs().filter(|(a, b)| a % 2 == b % 2).collect();
        let other: Graph = pairs().filter(|(a, b)| a % 2 != b % 2).collect();
        steps(|| {
            let joined = ajar! {
                #[over(bool)] same(A, B), same(B, C), same(C, D), same(D, E), same(E, F), other(F, A)
            };
            assert!(joined.is_empty());
        })
    });
}

/// |A| = √N, |B| = |D| = 2 and |C| = N. The other plan of this width takes N^1.5.
#[test]
fn statistics_find_the_plan_through_the_small_domains() {
    assert_growth(1.0, 900, |n| {
        let complete = |a: u32, b: u32| -> Graph {
            (0..a).flat_map(|a| (0..b).map(move |b| (a, b))).collect()
        };
        let (r, s, t, u) =
            (complete(n.isqrt(), 2), complete(2, n), complete(n, 2), complete(2, n.isqrt()));
        steps(|| {
            let sums = ajar! { sum B, C, D : r(A, B), s(B, C), t(C, D), u(D, A) };
            assert_eq!(sums, (0..n.isqrt()).map(|a| ((a,), 4 * n)).collect());
        })
    });
}

/// The product removes every A, after a join of R and S would have made N² rows.
#[test]
fn a_product_is_finished_before_the_outputs_are_joined() {
    assert_growth(1.0, 500, |n| {
        let (r, s): (Graph, Graph) = (0..n).map(|a| ((a, 0), (0, a))).unzip();
        let t: Set<(u32, u32, u32)> = (0..n).map(|a| (a, 0, 0)).collect();
        steps(|| {
            let joined =
                ajar! { #[over(u64)] prod P in 0..2, max D : r(A, B), s(B, C), t(A, P, D) };
            assert!(joined.is_empty());
        })
    });
}

#[test]
fn an_acyclic_join_has_no_dead_ends() {
    assert_growth(1.0, 500, |n| {
        let (r, s): (Graph, Graph) = (0..n).map(|a| ((a, 0), (0, a))).unzip();
        let (t, u): (Graph, Graph) = (0..n).map(|c| ((c, c), (c + n - 1, 0))).unzip();
        steps(|| {
            assert_eq!(ajar! { #[over(u8)] r(A, B), s(B, C), t(C, D), u(D, E) }.len(), n as usize)
        })
    });
}

#[test]
fn constants_and_small_inputs_cost_what_they_touch() {
    assert_growth(0.0, 6000, |nodes| {
        let (e, u) = (sparse(nodes), 100);
        let rows = neighbours(&e);
        let row = |a: u32| rows[&a].iter().copied();
        let walks = row(u).flat_map(row).flat_map(row).count() as u64;
        let (most, ends) =
            (row(u).flat_map(row).map(|c| row(c).count() as u64).max(), row(u).flat_map(row));
        let (start, ends): (Set<(u32,)>, Relation<(u32,), u64>) =
            ([(u,)].into(), ends.map(|c| ((c,), 1)).collect());
        steps(|| {
            assert_eq!(ajar! { #[over(u64)] sum B, C, D : e(u, B), e(B, C), e(C, D) }, walks);
            assert_eq!(Some(ajar! { max B, max C, sum D : e(u, B), e(B, C), e(C, D) }), most);
            assert_eq!(
                ajar! { #[over(u64)] sum A, B, C, D : start(A), e(A, B), e(B, C), e(C, D) },
                walks
            );
            assert_eq!(ajar! { sum A, B : start(A), e(A, B), e(B, C) }, ends);
        })
    });
}

#[test]
fn exists_and_bool_stop_at_the_first_row() {
    assert_growth(0.0, 300, |nodes| {
        let e = sparse(nodes);
        steps(|| {
            assert!(ajar! { #[over(bool)] sum A, B, C : e(A, B), e(B, C), e(A, C) });
            assert_eq!(ajar! { #[over(u8)] exists A, B, C : e(A, B), e(B, C), e(A, C) }, 1);
        })
    });
}
