//! An edit and a query that reads little take as many steps in a large relation as in a small one.

use crate::{graph, name};
use ajar::{Key, MinPlus, Set, ajar};

const TURNS: u32 = 200;

/// `prepare` gets the number of nodes, and gives what is to be done in each turn.
#[track_caller]
fn assert_flat<F: FnMut(u32)>(prepare: impl Fn(u32) -> F) {
    let [small, large] = [2_000, 16_000].map(|nodes| {
        let mut turn = prepare(nodes);
        turn(0);
        let before = ajar::__private::steps();
        let used = allocation_counter::measure(|| (1..=TURNS).for_each(&mut turn));
        [ajar::__private::steps() - before, used.bytes_total]
    });
    assert!(
        small[0] > 0 && (0..2).all(|at| large[at] <= 2 * small[at]),
        "{small:?}, then {large:?}"
    );
}

fn reads_little_after_each_edit<N: Key>(key: fn(u32) -> N) {
    assert_flat(|nodes| {
        let mut e = graph(nodes, key);
        move |turn| {
            let (new, old) = (key(1_000_000 + turn), key(7 * turn + 5));
            e.extend([(new.clone(), old.clone()), (old.clone(), new.clone())]);
            e.remove(&(key(7 * turn + 4), old.clone()));
            assert!(ajar! { #[over(u64)] sum B, C : e(&new, B), e(B, C) } >= 4);
            assert!(ajar! { #[over(u64)] e(A, &old) }.get(&(new.clone(),)).is_some());
            assert_eq!(ajar! { #[over(u64)] sum W : e(&new, W), e(W, &new) }, 1);
            assert_eq!(ajar! { #[over(u64)] sum B, C : e(&new, B), e(B, C), e(C, &new) }, 0);
        }
    });
}

#[test]
fn constants_read_only_their_rows_in_any_order_and_with_any_keys() {
    reads_little_after_each_edit(|node| node);
    reads_little_after_each_edit(|node| u64::from(node) << 35);
    reads_little_after_each_edit(name);
}

#[test]
fn a_small_vector_reads_only_its_rows_of_an_annotated_matrix() {
    assert_flat(|nodes| {
        let mut m = graph(nodes, |node| node).annotate(|_| MinPlus(5_u32));
        move |turn| {
            m.insert((turn, turn + 1), MinPlus(2));
            m.insert((turn, turn + 50), MinPlus(1));
            let x = Set::from([(turn,), (turn + 900,)]).annotate(|_| MinPlus(10));
            let reached = ajar! { min A : x(A), m(A, B) };
            assert_eq!(reached.get(&(turn + 50,)), Some(MinPlus(11)));
        }
    });
}

#[test]
fn a_search_pays_for_its_frontier_and_not_for_all_that_it_has_visited() {
    assert_flat(|nodes| {
        let path: Set<_> = (0..2 * nodes).flat_map(|a| [(a, a + 1), (a + 1, a)]).collect();
        let mut visited: Set<_> = (0..nodes).map(|node| (node,)).collect();
        let mut frontier = Set::from([(nodes,)]);
        move |turn| {
            visited.extend(&frontier);
            frontier =
                ajar! { #[over(bool)] exists A : frontier(A), path(A, B), !visited(B) }.keys();
            assert_eq!(frontier.to_vec(), [(nodes + turn + 1,)]);
        }
    });
}

#[test]
fn a_large_negated_set_is_not_recoded_for_a_new_key() {
    assert_flat(|nodes| {
        let mut e = graph(nodes, name);
        let banned: Set<_> = (0..nodes).step_by(2).map(|node| (name(node),)).collect();
        move |turn| {
            let new = name(1_000_000 + turn);
            e.insert((name(turn), new.clone()));
            assert_eq!(ajar! { e(name(turn), B), !banned(B) }.get(&(new,)), Some(1_u64));
        }
    });
}

#[test]
fn a_long_row_is_not_copied_to_meet_a_short_one() {
    assert_flat(|nodes| {
        let mut e = graph(nodes, |node| node);
        e = e.iter().chain((0..nodes).map(|node| (0, node))).collect();
        move |turn| {
            e.remove(&(0, 1_500 - turn));
            e.insert((turn + 1, 1_000));
            assert!(ajar! { #[over(u64)] sum W : e(0, W), e(turn + 1, W) } >= 4);
        }
    });
}

#[test]
fn a_relation_that_is_no_longer_edited_gets_as_fast_as_a_new_one() {
    let steps = |e: &Set<(u32, u32)>| {
        let before = ajar::__private::steps();
        assert!(ajar! { #[over(u64)] sum B, C : e(7, B), e(B, C) } > 0);
        ajar::__private::steps() - before
    };
    let mut e = graph(2_000, |node| node);
    let (unedited, _) = (steps(&e), e.insert((500, 7)));
    assert!(steps(&e) > unedited);
    assert_eq!((0..1_000).map(|_| steps(&e)).last(), Some(unedited));
}

/// Listing the walks through the hub would take four million steps.
#[test]
fn a_directed_graph_is_rewritten_whatever_its_ids() {
    fn steps<N: Key>(key: fn(u32) -> N) -> u64 {
        let edges = (1..=2_000).flat_map(|node| [(node, 0), (0, node + 1_000)]);
        let e: Set<_> = edges.map(|(a, b)| (key(a), key(b))).collect();
        let before = ajar::__private::steps();
        let walks = ajar! { #[over(u64)] sum A, B, C : e(A, B), e(B, C), if A != C };
        assert_eq!(walks, 2_000 * 2_000 - 1_000);
        ajar::__private::steps() - before
    }
    let all = [steps(|node| node), steps(|node| u64::from(node) << 35), steps(name)];
    assert!(all.iter().all(|&steps| steps < 100_000), "{all:?}");
}
