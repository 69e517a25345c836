//! Joins by conditions take about as many steps as their inputs have rows. Only debug builds count.

use ajar::__private::steps;
use ajar::{Relation, Set, ajar, explain};

const ROWS: u32 = 4000;

/// Trying all pairs would take `ROWS` steps for each row.
#[track_caller]
fn in_linear_steps<R>(query: impl FnOnce() -> R) -> R {
    let (before, result) = (steps(), query());
    let per_row = (steps() - before) / u64::from(ROWS);
    assert!((1..150).contains(&per_row), "{per_row} steps for each row");
    result
}

#[test]
fn equalities_are_lookups() {
    let r: Set<_> = (0..ROWS).map(|key| (key,)).collect();
    let rows = u64::from(ROWS);
    let near: u64 = in_linear_steps(|| ajar! { sum A, B : r(A), r(B), if A / 4 == B / 4 });
    let texts: u64 = in_linear_steps(
        || ajar! { sum A, B : r(A), r(B), if A.to_string() == (B + 1).to_string() },
    );
    let any_key: u64 = in_linear_steps(
        || ajar! { sum A, B, K : r(A), r(B), let K = Some(A), let K = B.checked_sub(2) },
    );
    assert_eq!([near, texts, any_key], [4 * rows, rows - 1, rows - 2]);
}

#[test]
fn repeated_keys_are_aggregated_before_the_join() {
    let rows = Vec::from_iter((0..ROWS).map(|at| (at % 2, format!("{}", at % 4))));
    let walks: u64 = in_linear_steps(|| {
        ajar! {
            sum A, B, C : for A in rows, for B in rows, for C in rows, if A.0 == B.0 && B.1 == C.1
        }
    });
    assert_eq!(walks, u64::from(ROWS).pow(3) / 8);
}

#[test]
fn bounds_are_ranges_whichever_side_is_kept() {
    let r: Set<_> = (0..ROWS as i32).map(|key| (3 * key,)).collect();
    let (pairs, total) =
        (3 * u64::from(ROWS) - 2, |groups: Relation<_, u64>| groups.iter().map(|it| it.1).sum());
    let all: u64 = in_linear_steps(|| ajar! { sum X, Y : r(X), r(Y), if Y >= X - 3 && Y <= X + 3 });
    let by_x = in_linear_steps(|| ajar! { sum Y : r(X), r(Y), if Y >= X - 3 && Y <= X + 3 });
    let by_y = in_linear_steps(|| ajar! { sum X : r(X), r(Y), if Y >= X - 3 && Y <= X + 3 });
    assert_eq!([all, total(by_x), total(by_y)], [pairs; 3]);

    let (times, spans) = (Vec::from_iter(0..ROWS), Vec::from_iter((0..ROWS).map(|at| at..at + 2)));
    let total = |groups: Relation<(usize,), u64>| groups.iter().map(|it| it.1).sum::<u64>();
    let by_time = in_linear_steps(
        || ajar! { sum S : for T in times, for S in spans, if S.start <= *T && *T < S.end },
    );
    let by_span = in_linear_steps(
        || ajar! { sum T : for T in times, for S in spans, if S.start <= *T && *T < S.end },
    );
    assert_eq!([total(by_time), total(by_span)], [2 * u64::from(ROWS) - 1; 2]);
}

#[test]
fn a_short_range_reads_few_keys() {
    let r: Set<_> = (0..ROWS).map(|key| (key,)).collect();
    let before = steps();
    assert_eq!(ajar! { #[over(u32)] sum A : r(A), A in 7..=9 }, 3);
    assert!(steps() - before < 20);
}

#[test]
fn plans_know_what_conditions_and_rows_determine() {
    let widths = [
        explain! { sum A, B : r(A), s(B), if f(A) == g(B) },
        explain! { sum A, B : r(A), s(B), if A == B },
        explain! { sum A, B : r(A, B), s(A, B), let M = f(A), let N = g(B) },
        explain! { sum O, L : for O in orders, for L in lines, if L.order == O.key, let Day = O.day },
        explain! { sum A, B, C : for A in e, for B in e, for C in e, if A.1 == B.0 && B.1 == C.0 && C.1 == A.0 },
        explain! { sum I, J : a(I), b(J), let K = I + J },
    ];
    assert_eq!(widths.map(|plan| plan.width().to_string()), ["1", "1", "1", "1", "3/2", "2"]);
    let plan = explain! { sum A, max B, sum C : r(A), s(B), for C in rows, if f(A) == g(B) };
    assert!(plan.precedes("A", "B") && !plan.precedes("B", "C"));
    assert!(plan.to_string().contains("sum C of a scan of for C in rows"), "{plan}");
}
