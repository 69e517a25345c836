//! Faults in the data are errors, and only those.

use ajar::ErrorKind::{self, EmptyDomain, Memory, Negative, NotANumber, Overflow};
use ajar::{Error, MaxPlus, MinPlus, Relation, Semiring, Set, Wrapping, ajar, try_ajar};
use std::fmt::Debug;

#[track_caller]
fn fails<T: Debug>(outcome: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

fn vector<K: Semiring>(values: impl IntoIterator<Item = K>) -> Relation<(u32,), K> {
    (0..).zip(values).map(|(key, value)| ((key,), value)).collect()
}

fn dot<K: Semiring>(left: &[K], right: &[K]) -> Result<K, Error> {
    let (left, right) = (vector(left.to_vec()), vector(right.to_vec()));
    try_ajar! { sum A : left(A), right(A) }
}

#[test]
fn sums_and_products_overflow() {
    assert_eq!(dot(&[200_u8, 55], &[1, 1]), Ok(255));
    fails(dot(&[200_u8, 56], &[1, 1]), Overflow, "`left` and `right`");
    fails(dot(&[i64::MIN], &[-1]), Overflow, "{A}");
    fails(dot(&[1_u8; 256], &[1; 256]), Overflow, "{A}");
    assert_eq!(dot(&[Wrapping(200_u8); 2], &[Wrapping(1); 2]), Ok(Wrapping(144)));
}

#[test]
fn tropical_integers_overflow_but_infinity_absorbs() {
    fails(dot(&[MinPlus(200_u8)], &[MinPlus(100)]), Overflow, "`left`");
    fails(dot(&[MinPlus(200_u8)], &[MinPlus(55)]), Overflow, "`left`");
    fails(dot(&[MaxPlus(-100_i8)], &[MaxPlus(-100)]), Overflow, "`left`");
    assert_eq!(dot(&[MinPlus(i8::MAX)], &[MinPlus(-5)]), Ok(MinPlus(i8::MAX)));
    assert_eq!(dot::<MinPlus<f64>>(&[], &[]), Ok(MinPlus(f64::INFINITY)));
}

#[test]
fn counts_overflow() {
    let common = |size: u32| {
        let e: Set<_> = (0..size).map(|node| (0, node)).collect();
        try_ajar! { #[over(u8)] sum B : e(A, B), e(C, B) }.map(|counts| counts.to_vec())
    };
    assert_eq!(common(255), Ok(vec![((0, 0), 255)]));
    fails(common(256), Overflow, "`e`");
}

#[test]
fn powers_overflow_and_domains_must_have_values() {
    let twos = vector([2_u8]);
    let power = |size: u32| try_ajar! { sum A, prod P in 0..size : twos(A) };
    assert_eq!(power(7), Ok(128));
    fails(power(8), Overflow, "`twos`");
    fails(power(0), EmptyDomain, "`prod P`");
    let none = Set::<(u32,)>::new();
    fails(try_ajar! { #[over(bool)] forall X in 0..0 : none(X) }, EmptyDomain, "`forall X`");
    assert_eq!(try_ajar! { sum A in 0..0 : twos(A) }, Ok(0));
}

#[test]
fn a_row_that_joins_nothing_does_not_overflow() {
    let r = Relation::from([((0, 0), 200_u8), ((0, 1), 200), ((1, 0), 3)]);
    assert_eq!(try_ajar! { sum B : r(1, B) }, Ok(3));
}

#[test]
fn negative_values_fail_where_extremes_cannot_carry_them() {
    let (signs, sizes) = (vector([-1, 1]), vector([1, 2]));
    let keys = sizes.keys();
    fails(try_ajar! { sum A, max B : signs(A), sizes(B) }, Negative, "`signs`");
    fails(try_ajar! { max A, prod P in 0..2 : signs(A), keys(P) }, Negative, "`signs`");
    fails(try_ajar! { max A, min B : sizes(A), keys(B), weight -1 }, Negative, "`weight`");
    assert_eq!(try_ajar! { max B : signs(A), sizes(B) }.unwrap().to_vec(), [((0,), -1), ((1,), 2)]);
    assert_eq!(try_ajar! { min A : sizes(A), weight -1 }, Ok(-2));
    assert_eq!(try_ajar! { min A : keys(A), weight A.cast_signed() - 5 }, Ok(-5));
    assert_eq!(
        try_ajar! { argmin A, exists B : signs(A), keys(B) }.unwrap().to_vec(),
        [((0,), -1)]
    );
}

#[test]
fn a_verdict_on_the_values_follows_their_changes() {
    let square = |r: &Relation<(u32,), i32>| try_ajar! { max A, min B in [0] : r(A), r(A) };
    let mut r = vector([1, 2]);
    assert_eq!(square(&r), Ok(4));
    r.insert((0,), -3);
    fails(square(&r), Negative, "`r`");
    r.update(|_, value| *value = value.abs());
    assert_eq!(square(&r), Ok(9));
    r.insert((7,), -1);
    fails(square(&r), Negative, "`r`");
    r.remove(&(7,));
    assert_eq!(square(&r), Ok(9));
}

#[test]
fn nan_cannot_be_compared() {
    let r = vector([1.0, f64::NAN, 2.0]);
    fails(try_ajar! { max A : r(A) }, NotANumber, "`r`");
    fails(dot(&[MinPlus(f32::NAN), MinPlus(1.0)], &[MinPlus(1.0); 2]), NotANumber, "`left`");
    assert!(dot(&[f64::NAN], &[1.0]).unwrap().is_nan());
    let keys = r.keys();
    fails(try_ajar! { max A : keys(A), weight f64::NAN }, NotANumber, "`weight`");
}

#[test]
fn a_memory_limit_names_the_bag() {
    let star: Set<_> = (0..300_u32).map(|leaf| (leaf, 0_u32)).collect();
    let pairs = |bytes| {
        try_ajar! { #[max_memory(bytes)] #[over(u64)] sum Hub : star(Left, Hub), star(Right, Hub) }
    };
    fails(pairs(50_000), Memory, "the bag {Left, Hub, Right} over `star`");
    assert_eq!(pairs(50_000_000).unwrap().len(), 90_000);
}

#[test]
#[should_panic(expected = "integer overflow in the bag {A} over `r`")]
fn ajar_panics_with_the_message() {
    let r = vector([200_u8, 100]);
    ajar! { sum A : r(A) };
}
