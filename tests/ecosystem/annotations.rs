use ajar::laws::{check_operator, check_semiring};
use ajar::{Max, Min, Operator, Semiring};
use num_bigint::{BigInt, BigUint};
use num_complex::Complex;

#[test]
fn big_integers_are_ordered_semirings() {
    let signed = [0, 3, i128::MAX, -7].map(BigInt::from);
    check_semiring(&signed, PartialEq::eq).unwrap();
    check_operator::<Max, _>(&signed[..3], PartialEq::eq).unwrap();
    assert_eq!(signed.each_ref().map(Semiring::is_negative), [false, false, false, true]);
    assert_eq!(Max::combine(&signed[3], &signed[1]), Some(3.into()));
    assert_eq!(Min::combine(&signed[3], &signed[1]), Some((-7).into()));

    let unsigned = [0, 3, u128::MAX].map(BigUint::from);
    check_semiring(&unsigned, PartialEq::eq).unwrap();
    check_operator::<Min, _>(&unsigned, PartialEq::eq).unwrap();
}

#[test]
fn big_integers_are_fields() {
    use ajar::io::{FromField, ToField};
    let big = -BigInt::from(10).pow(50);
    assert_eq!(BigInt::from_field(&big.to_field()), Ok(big));
    assert!(BigUint::from_field("-1").is_err() && BigUint::from_field("1_0").is_err());
}

#[test]
fn complex_numbers_are_a_semiring() {
    let i = Complex::new(0.0, 1.0);
    check_semiring(&[i, Complex::new(2.0, -0.5)], PartialEq::eq).unwrap();
    assert_eq!(i.times(&i), Some(Complex::new(-1.0f64, 0.0)));
}

#[test]
fn queries_run_over_them() {
    let ring = ajar::Set::from([(0, 1), (1, 0)]);
    let huge = ring.annotate(|_| BigInt::from(u64::MAX));
    let expected = 2 * BigInt::from(u64::MAX).pow(2);
    assert_eq!(ajar::ajar! { sum A, B, max C : huge(A, B), huge(B, C) }, expected);
    let turn = ring.annotate(|_| Complex::new(0.0, 1.0));
    let twice = ajar::ajar! { sum A, B, C : turn(A, B), turn(B, C) };
    assert_eq!(twice, Complex::new(-2.0, 0.0));
}
