//! Floats that overflow or underflow are errors, and true zeros and infinities are not.

use crate::hinted;
use ajar::{Error, ErrorKind, Relation, Set, try_ajar};

fn vector(values: [f64; 2]) -> Relation<(u8,), f64> {
    (0..).zip(values).map(|(key, value)| ((key,), value)).collect()
}

/// The total, or the word with which the error says what went wrong.
fn verdict(outcome: Result<f64, Error>) -> Result<f64, &'static str> {
    outcome.map_err(|error| {
        let text = error.to_string();
        assert!(error.kind() == ErrorKind::Overflow && text.contains("LogProb"), "{text}");
        if text.contains("underflows") { "underflows" } else { "overflows" }
    })
}

#[test]
fn every_back_end_tells_rounding_from_the_truth() {
    let (tiny, huge) = ([1e-200, 2e-200], [1e200, 1.0]);
    let equal = Set::from([(0, 0), (1, 1)]);
    let w = Set::from([(0, 0, 0, 0, 0, 0), (1, 1, 1, 1, 1, 1_u8)]);
    for (first, second, expected) in [
        (tiny, tiny, Err("underflows")),
        ([1e-200, 0.0], tiny, Err("underflows")),
        (huge, huge, Err("overflows")),
        ([-1e200, 1.0], [-1e200, 1.0], Err("overflows")),
        ([-1.0, 1.0], [f64::NEG_INFINITY, 1.0], Ok(f64::INFINITY)),
        ([1e-200, 0.0], [0.0, 1e-200], Ok(0.0)),
        ([f64::INFINITY, 1.0], [1.0, 1.0], Ok(f64::INFINITY)),
        ([0.5, 0.0], [0.5, 1e-300], Ok(0.25)),
    ] {
        let (f, g) = (vector(first), vector(second));
        let totals = [
            try_ajar! { #[marginals] sum A, B : f(A), equal(A, B), g(B) }.map(|it| it.total),
            try_ajar! { #[marginals] max A : f(A), weight second[usize::from(A)] }.map(|it| it.total),
            try_ajar! { #[assignment] argmax A, sum B : f(A), equal(A, B), g(B) }.map(|it| it.unwrap().total),
            hinted! { #[marginals] sum A, B, C, D, E, F, G : f(A), w(A, B, C, D, E, F), equal(F, G), g(G) }
                .map(|it| it.total),
            hinted! { #[assignment] argmax A, B, C, D, E, F, G : f(A), w(A, B, C, D, E, F), equal(F, G), g(G) }
                .map(|it| it.unwrap().total),
        ];
        assert_eq!(totals.map(verdict), [expected; 5], "{first:?} {second:?}");
    }
}

#[test]
fn terms_that_cancel_and_a_least_zero_are_true_zeros() {
    let (signed, costs) = (vector([1.0, -1.0]), vector([3.0, 0.0]));
    assert_eq!(try_ajar! { #[marginals] sum A : signed(A) }.unwrap().total, 0.0);
    assert_eq!(try_ajar! { #[assignment] argmin A : costs(A) }.unwrap().unwrap().A, 1);
}

#[test]
fn factors_beside_a_let_are_checked_too() {
    let f = vector([1e-200, 0.0]);
    let best = try_ajar! { #[assignment] argmax A, B : f(A), let B = A + 1, f(A / 2), weight f64::from(B) };
    assert_eq!(verdict(best.map(|it| it.unwrap().total)), Err("underflows"));
}

#[test]
fn singles_underflow_sooner() {
    let f = Relation::from([((0,), 1e-30_f32)]);
    let error = try_ajar! { #[marginals] sum A : f(A), f(A) }.unwrap_err();
    assert!(error.to_string().contains("underflows `f32`"), "{error}");
}

/// The total is 1e-100 or 1e100 on the way up, but the first two factors meet on the way down.
#[test]
fn a_message_on_the_way_down_may_not_leave_the_range_either() {
    let chain = |values: [f64; 4]| {
        let [p, q, r, s] = values.map(|value| Relation::from([((0, 0), value)]));
        let found = try_ajar! {
            #[marginals] #[order(sum A, B, C, D, E)] sum A, B, C, D, E : p(A, B), q(B, C), r(C, D), s(D, E)
        };
        verdict(found.map(|it| it.total))
    };
    assert_eq!(chain([1e-200, 1e-200, 1e200, 1e100]), Err("underflows"));
    assert_eq!(chain([1e200, 1e200, 1e-200, 1e-100]), Err("overflows"));
}
