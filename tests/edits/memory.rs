//! Memory follows the rows that a relation has, however many have come and gone.

use crate::{graph, name};
use ajar::{Key, Set, ajar};
use allocation_counter::measure;

/// The most memory that a window of 500 edges takes while it slides for so many `turns`.
fn peak<N: Key>(turns: u32, key: fn(u32) -> N, is_queried: bool) -> u64 {
    let edge = |at: u32| (key(at), key(at + 1));
    let slide = || {
        let mut window: Set<_> = (0..500).map(edge).collect();
        for turn in 0..turns {
            assert!(window.insert(edge(turn + 500)) && window.remove(&edge(turn)));
            if is_queried {
                let last = key(turn + 501);
                assert_eq!(ajar! { #[over(u64)] sum A, B : window(A, B), window(B, &last) }, 1);
            }
        }
    };
    measure(slide).bytes_max
}

/// The early window has already slid past the integers that are their own codes.
fn stays_bounded<N: Key>(key: fn(u32) -> N) {
    for is_queried in [false, true] {
        let [early, late] = [12_000, 24_000].map(|turns| peak(turns, key, is_queried));
        assert!(late < early * 5 / 4, "{early} bytes, then {late}");
    }
}

#[test]
fn a_sliding_window_takes_bounded_memory() {
    stays_bounded(|node| node);
    stays_bounded(|node| u64::from(node) << 35);
    stays_bounded(name);
}

#[test]
fn a_relation_that_loses_its_rows_gives_their_memory_back() {
    let mut kept = None;
    let held = measure(|| {
        let e = kept.insert(graph(5_000, name));
        e.extend((5_000..10_000).map(|node| (name(node), name(0))));
        graph(5_000, name).iter().for_each(|edge| assert!(e.remove(&edge)));
        (5_010..10_000).for_each(|node| assert!(e.remove(&(name(node), name(0)))));
        ajar::release_scratch();
    });
    assert!(held.bytes_current < 50_000, "{held:?}");
}

#[test]
fn a_warm_scalar_query_after_an_edit_of_a_set_allocates_little() {
    let mut e = graph(5_000, |node| node);
    let mut toggle_and_count = || {
        let _ = e.insert((3_000, 3_004)) || e.remove(&(3_000, 3_004));
        e.insert((9, 4_000));
        assert!(ajar! { #[over(u64)] sum W : e(3_000, W), e(3_001, W) } >= 2);
    };
    (0..4).for_each(|_| toggle_and_count());
    let used = measure(toggle_and_count);
    assert!(used.bytes_total < 2_000, "{used:?}");
}
