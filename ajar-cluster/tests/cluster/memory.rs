//! `#[max_memory]` covers the shuffled rows, and a cell that would pass it is cut into passes.

use crate::compare::Random;
use ajar::{ErrorKind::Memory, Relation, ajar};
use ajar_cluster::{Config, ErrorKind, Worker, execute, try_cluster};

/// With a heavy key, and with equal keys on several workers.
fn edges(index: usize, peers: usize) -> Relation<(u32, u32), u64> {
    let mut random = Random(3);
    let mut edge = |n| ((if n % 8 == 0 { 0 } else { random.below(300) }, random.below(300)), 2);
    Vec::from_iter((0..3000).map(&mut edge)).into_iter().skip(index).step_by(peers).collect()
}

#[test]
fn a_tight_cap_takes_more_passes_and_gives_the_same_answer() {
    let e = edges(0, 1);
    let expected = ajar! { sum B, C : e(A, B), e(B, C), e(A, C), weight u64::from(B + C) };
    for peers in [1, 3] {
        let work = move |worker: &mut Worker| {
            let e = edges(worker.index(), peers);
            // The rows alone take 100 kB in a cell that has them all.
            [1 << 20, 60_000, 100].map(|cap| {
                let part = try_cluster!(worker, #[max_memory(cap)]
                    sum B, C : e(A, B), e(B, C), e(A, C), weight u64::from(B + C));
                let sent: u64 = worker.report().totals().iter().map(|it| it.sent).sum();
                Ok((worker.gather(&part?)?, sent))
            })
        };
        for [loose, tight, hopeless] in execute(Config::threads(peers), work).unwrap() {
            let [loose, tight] = [loose, tight].map(Result::unwrap);
            assert_eq!([&loose.0, &tight.0], [&expected; 2]);
            assert!(tight.1 > 3 * loose.1 / 2, "{} and {} rows", loose.1, tight.1);
            let error: ajar_cluster::Error = hopeless.unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Data(Memory));
            assert!(error.to_string().contains("the bag {A, B, C} over"), "{error}");
        }
    }
}

#[test]
fn rows_arrive_in_order_over_many_waves() {
    let row = |n: usize| ((format!("{n:04}").repeat(250),), 1_u64);
    let work = move |worker: &mut Worker| {
        // Interleaved keys, a range of keys, and nothing.
        let rows = [(0..1500).step_by(2), (700..1500).step_by(1), (0..0).step_by(1)];
        worker.gather(&rows[worker.index()].clone().map(row).collect())
    };
    let expected: Relation<_, _> = (0..1500).step_by(2).chain(700..1500).map(row).collect();
    assert!(
        execute(Config::threads(3), work).unwrap().iter().all(|it| *it == Ok(expected.clone()))
    );
}
