//! The manual's finer points: guards, the order of columns, borrowing, and what is evaluated once.

use ajar::{ErrorKind, Relation, Set, ajar, try_ajar};

#[test]
fn conditions_guard_weights_lets_and_terms() {
    let r = Relation::from([((0_u32,), 5_u32), ((1,), 7), ((2,), 9)]);
    let e = Set::from([(0_u32, 0_u32), (0, 2), (1, 1), (2, 1)]);
    assert_eq!(ajar! { sum A, B : e(A, B), if A > 0, weight 12 / A + B }, 13 + 7);
    assert_eq!(ajar! { sum A, B : e(A, B), if A != B, weight 12 / A.abs_diff(B) }, 6 + 12);
    assert_eq!(ajar! { prod A in 0..3 : if A > 0, weight 12 / A }, 0_u32);
    assert_eq!(ajar! { sum A : r(A), r(A - 1), if A > 0 }, 7 * 5 + 9 * 7);
    assert_eq!(ajar! { sum A : r(A), r(A - 1), A in 1..9 }, 7 * 5 + 9 * 7);
    assert_eq!(ajar! { sum A : r(A), let B = A - 1, if A > 0 }.to_vec(), [((0,), 7), ((1,), 9)]);
    assert_eq!(ajar! { sum A, B : r(A), r(B), if B < A && B >= A - 1 }, 7 * 5 + 9 * 7);
}

#[test]
fn outputs_come_as_items_bind_them() {
    let r = Set::from([(1_u8,)]);
    let found: Relation<_, u8> =
        ajar! { if Late > 0, let Early = A == 1, r(A), let Late = u32::from(A), I in ['x'] };
    assert_eq!(found.to_vec(), [((true, 1_u8, 1_u32, 'x'), 1)]);
    assert_eq!(ajar! { let X = 2 + 3, weight X }.to_vec(), [((5,), 5)]);
}

#[test]
fn a_result_may_borrow_from_rows() {
    fn by_name(rows: &[(String, u32)]) -> Relation<(&str,), u32> {
        ajar! { sum R : for R in rows, let Name = R.0.as_str(), weight R.1 }
    }
    let rows = [("al", 1), ("bo", 2), ("al", 4)].map(|(name, amount)| (name.to_owned(), amount));
    assert_eq!(by_name(&rows).to_vec(), [(("al",), 5), (("bo",), 2)]);
    assert_eq!(ajar! { prod R : for R in rows, weight R.1 + 1 }, 2 * 3 * 5);
}

#[test]
fn conditions_compile_for_types_without_digests_or_known_only_later() {
    let (r, mut halves) = (Set::from([(1_u8,), (2,), (3,)]), Vec::new());
    for turn in 0..2 {
        let pairs: u32 = ajar! { sum A, B : r(A), r(B), if halves.get(usize::from(A)) == Some(&(f64::from(B) / 2.0)) };
        assert_eq!(pairs, 2 * turn);
        halves.extend([0.0, 0.5, 1.5, 9.0]);
    }
    let widened: u32 = ajar! { sum A, B : r(A), r(B), if u64::from(A) == <_>::from(B + 1) };
    let trimmed: u32 =
        ajar! { sum A, B : r(A), r(B), if format!(" {A}").trim() == B.to_string().as_str() };
    let band: u32 =
        ajar! { sum A, B : r(A), r(B), if f64::from(A) < f64::from(B) && f64::from(A) > 1.5 };
    assert_eq!([widened, trimmed, band], [2, 3, 1]);
}

#[test]
fn relations_terms_and_domains_are_evaluated_once() {
    let (r, calls) = (Relation::from([((1, 1), -2), ((1, 2), 3)]), std::cell::Cell::new(0));
    let once = |value| {
        calls.set(calls.get() + 1);
        value
    };
    let least =
        ajar! { min A, B in [once(1), 2] : { [&r][once(0) as usize] }(once(1), A), r(1, B) };
    assert_eq!((least, calls.get()), (-6, 3));
}

#[test]
fn the_sum_of_a_union_may_overflow() {
    let (r, s) = (Relation::from([((1,), 200_u8)]), Set::from([(1,)]));
    assert_eq!(try_ajar! { sum A : r(A) + s(A) }, Ok(201));
    assert_eq!(try_ajar! { sum A : r(A) + r(A) }.unwrap_err().kind(), ErrorKind::Overflow);
    assert_eq!(
        try_ajar! { sum A : s(A), r(A) + r(A) or 0 }.unwrap_err().kind(),
        ErrorKind::Overflow
    );
}

#[test]
fn one_refund_does_not_break_the_best_city() {
    let amount = Relation::from([((1,), 9.0), ((2,), -4.0), ((3,), 6.0)]);
    let city = Set::from([(1, "Oslo"), (2, "Oslo"), (3, "Rome")]);
    let best = ajar! { argmax City, sum Sale : amount(Sale), city(Sale, City) };
    assert_eq!(best.to_vec(), [(("Rome",), 6.0)]);
}
