//! Tuples and arrays as semirings, and the operators of relations and sets.

use ajar::laws::check_semiring;
use ajar::{ErrorKind, MinPlus, Relation, Set, ajar, try_ajar};
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn tuples_and_arrays_are_semirings() {
    check_semiring(&[(2_u8, MinPlus(3_i64), true), (200, MinPlus(-1), false)], PartialEq::eq)
        .unwrap();
    check_semiring(&[[2_i8, -3], [100, 0]], PartialEq::eq).unwrap();
    let rows = [1.0, f64::NAN];
    assert!(ajar! { sum R : for R in rows, weight (*R, MinPlus(1)) }.0.is_nan());
    let least = try_ajar! { sum R : for R in rows, weight (1, MinPlus(*R)) };
    assert_eq!(least.unwrap_err().kind(), ErrorKind::NotANumber);
    assert_eq!(
        try_ajar! { sum I : I in 0..99_u8, weight [1, I] }.unwrap_err().kind(),
        ErrorKind::Overflow
    );
}

#[test]
fn operators_agree_with_the_standard_collections() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for sizes in [[0, 9], [40, 40], [300, 5], [5, 300]] {
        let [mut r, s]: [Relation<(u8, String), i32>; 2] = sizes.map(|size| {
            (0..size).map(|_| ((rng.u8(..20), rng.u8(..9).to_string()), rng.i32(-3..4))).collect()
        });
        let (a, b) = (r.keys(), s.keys());
        let (left, right) = (BTreeSet::from_iter(&a), BTreeSet::from_iter(&b));
        assert_eq!(
            [&a | &b, &a & &b, &a - &b],
            [&left | &right, &left & &right, &left - &right].map(Set::from_iter)
        );
        let mut sums = BTreeMap::new();
        r.iter().chain(&s).for_each(|(key, value)| *sums.entry(key).or_insert(0) += value);
        let mut rows = Vec::from_iter(sums);
        assert_eq!((&r + &s).to_vec(), rows);
        r += &s;
        assert_eq!(r.to_vec(), rows);
        rows.sort_by_key(|row| -row.1);
        for count in [0, 1, 7, usize::MAX] {
            assert_eq!(r.top(count), rows[..count.min(rows.len())]);
        }
    }
}

#[test]
fn top_puts_nan_last() {
    let r = Relation::from([((1,), f64::NAN), ((2,), -1.0), ((3,), f64::NAN), ((4,), 2.0)]);
    assert_eq!(Vec::from_iter(r.top(3).into_iter().map(|row| row.0.0)), [4, 2, 1]);
}

#[test]
fn top_decodes_the_rows_of_a_full_matrix() {
    let m: Relation<_, u32> = (0..40 * 30).map(|at| ((at / 30, at % 30), at % 1000)).collect();
    assert_eq!(m.top(2), [((33, 9), 999), ((33, 8), 998)]);
}

#[test]
#[should_panic(expected = "overflow")]
fn adding_relations_panics_on_overflow() {
    let r = Relation::from([((1,), 200_u8)]);
    let _ = &r + &r;
}
