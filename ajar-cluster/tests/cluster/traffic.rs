//! Plans, and how many rows reach the busiest worker.

use crate::compare::Random;
use ajar::{Relation, Set};
use ajar_cluster::{Config, Report, Worker, cluster, execute, explain};

const ROWS: u32 = 6000;

fn share(worker: &Worker, mut row: impl FnMut(u32) -> (u32, u32)) -> Set<(u32, u32)> {
    let all: Vec<_> = (0..ROWS).map(&mut row).collect();
    all.into_iter().skip(worker.index()).step_by(worker.peers()).collect()
}

fn report(peers: usize, query: fn(&mut Worker)) -> Report {
    let reports = execute(Config::threads(peers), move |worker| {
        query(worker);
        worker.report().clone()
    });
    let mut reports = reports.unwrap();
    reports.dedup();
    let [report] = <[Report; 1]>::try_from(reports).expect("all workers have one report");
    for round in report.rounds() {
        let sent: u64 = round.iter().map(|worker| worker.sent).sum();
        assert_eq!(sent, round.iter().map(|worker| worker.received).sum::<u64>());
    }
    report
}

/// The most rows that a worker received in a round, as a multiple of `ROWS`.
fn load(report: &Report) -> f64 {
    let most = report.rounds().iter().flatten().map(|worker| worker.received).max();
    most.unwrap() as f64 / f64::from(ROWS)
}

#[test]
fn a_row_that_three_atoms_read_arrives_once() {
    // Apart, the atoms would bring 3, 3/4 and 3/9 of the rows.
    for (peers, ideal) in [(1, 1.0), (8, 1.0 / 2.0), (27, 7.0 / 27.0)] {
        let found = load(&report(peers, |worker| {
            let mut random = Random(1);
            let e = share(worker, |_| (random.below(2000), random.below(2000)));
            let _: u64 = cluster!(worker, sum A, B, C : e(A, B), e(B, C), e(A, C));
        }));
        assert!((0.95..1.2).contains(&(found / ideal)), "{peers} workers: {found}");
    }
}

fn pairs(
    worker: &mut Worker,
    r: &Set<(u32, u32)>,
    s: &Set<(u32, u32)>,
) -> Relation<(u32, u32, u32), u64> {
    cluster!(worker, r(A, B), s(B, C))
}

#[test]
fn a_heavy_key_is_spread() {
    let report = report(8, |worker| {
        let (r, s) = (share(worker, |n| (n, n % 4 / 3 * n)), share(worker, |n| (n, n)));
        let part = pairs(worker, &r, &s);
        assert_eq!(worker.gather(&part).unwrap().len(), ROWS as usize);
    });
    // Hashing alone would send three quarters of `r` to one worker. An even split is 2/8.
    assert!(load(&report) < 0.35, "{report}");
}

#[test]
fn a_small_relation_is_copied_so_that_a_large_one_is_not() {
    let report = report(8, |worker| {
        let (r, s) = (share(worker, |n| (n, 0)), share(worker, |n| (0, n % 2)));
        pairs(worker, &r, &s);
    });
    assert!(load(&report) < 0.15, "{report}");
}

#[test]
fn partial_aggregates_are_combined_before_they_are_sent() {
    let report = report(4, |worker| {
        let r = share(worker, |n| (n % 2, n));
        let best: u64 = cluster!(worker, max A, sum B : r(A, B));
        assert_eq!(best, u64::from(ROWS / 2));
    });
    assert!(load(&report) < 0.3, "{report}");
    assert!(report.rounds()[1].iter().all(|worker| worker.sent <= 2), "{report}");
}

#[test]
fn outputs_without_a_result_are_not_joined() {
    let report = report(4, |worker| {
        let (inward, outward) = (share(worker, |n| (n, 0)), share(worker, |n| (0, n)));
        let none: Set<(u32, u32)> = Set::new();
        let part: Relation<_, u64> =
            cluster!(worker, inward(A, B), outward(B, C), inward(C, D), outward(D, E), none(E, F));
        assert!(part.is_empty());
    });
    assert!(report.totals().iter().all(|worker| worker.sent < 4 * u64::from(ROWS)), "{report}");
}

#[test]
fn a_constant_narrows_the_bags_below_it() {
    let report = report(4, |worker| {
        let e = share(worker, |n| (n / 2, (7 * n + 1) % (ROWS / 2)));
        let walks: u64 = cluster!(worker, sum B, C, D : e(5, B), e(B, C), e(C, D));
        assert_eq!(walks, 8);
    });
    assert!(report.totals().iter().all(|worker| worker.received < 30), "{report}");
}

#[test]
fn the_rows_of_a_for_are_reduced_before_they_are_sent() {
    let plan = explain! {
        sum O, L : for O in orders, for L in lines, if L.order == O.key, let Day = O.day, weight L.price
    };
    let expected = "\
2 rounds, width 1
on each worker's own rows
  orders(Day, Key__3) = the total of the rows
  lines(Key__3) = the total of the rows
round 1
  m0(Day) = sum Key__3 : orders(Day, Key__3), lines(Key__3)  [by Day, Key__3]
round 2
  result(Day) = m0(Day)  [by Day]";
    assert_eq!(plan.to_string(), expected);
}

#[test]
fn independent_subtrees_share_a_round() {
    let plan = explain! { sum A, max B, min C : r(A, B), s(A, C) };
    let expected = "\
3 rounds, width 1
round 1
  m0(A) = max B : r(A, B)  [by A, B]
  m1(A) = min C : s(A, C)  [by A, C]
round 2
  m2() = sum A : m0(A), m1(A)  [by A]
round 3
  result() = m2()  [on every worker]";
    assert_eq!(plan.to_string(), expected);
}

#[test]
fn deep_plans_are_shortened_unless_the_query_forbids_it() {
    macro_rules! path {
        ($($option:tt)*) => {
            explain! { $($option)* sum B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U :
                e(A, B), e(B, C), e(C, D), e(D, E), e(E, F), e(F, G), e(G, H), e(H, I), e(I, J),
                e(J, K), e(K, L), e(L, M), e(M, N), e(N, O), e(O, P), e(P, Q), e(Q, R), e(R, S),
                e(S, T), e(T, U)
            }
        };
    }
    let short = path!();
    assert!(short.is_shortened() && short.rounds().len() <= 8, "{short}");
    assert!(short.width().to_f64() <= 3.0);
    for deep in [path!(#[max_rounds(21)]), path!(#[max_width(1)])] {
        assert_eq!((deep.rounds().len(), deep.width().to_string()), (21, "1".into()));
    }
}
