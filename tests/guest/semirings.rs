//! The shipped semirings obey their laws, and the helper that says so can fail.

use ajar::laws::{check_operator, check_semiring};
use ajar::{
    LogProb, Max, MaxPlus, Min, MinPlus, Modular, Operator, Relation, Semiring, Wrapping, ajar,
};

macro_rules! lawful {
    ($samples:expr $(, $operator:ty)*) => {
        assert_eq!(check_semiring(&$samples, PartialEq::eq), Ok(()));
        $(assert_eq!(check_operator::<$operator, _>(&$samples, PartialEq::eq), Ok(()));)*
    };
}

#[test]
fn exact_semirings_are_lawful() {
    lawful!([0_u8, 1, 2, 15, 16, 255], Max, Min);
    lawful!([i64::MIN, -3, 0, 7, i64::MAX]);
    lawful!([0.0, 0.25, 3.0_f64], Max, Min);
    lawful!([false, true], Max, Min);
    lawful!([i8::MIN, -3, 0, 100, 126, i8::MAX].map(MinPlus), Min);
    lawful!([i8::MIN, -127, -3, 0, i8::MAX].map(MaxPlus), Max);
    lawful!([-2.5, 0.0, f32::INFINITY].map(MinPlus), Min);
    lawful!([f64::NEG_INFINITY, -2.5, 4.0].map(MaxPlus), Max);
    lawful!([-128_i8, -1, 3, 127].map(Wrapping));
    lawful!([0, 5].map(Modular::<1>::new));
    lawful!([2, u32::MAX.into()].map(Modular::<{ 1 << 32 }>::new));
    lawful!([2, 1 << 63, u64::MAX - 1].map(Modular::<{ u64::MAX }>::new));
}

#[test]
fn log_probabilities_are_lawful_and_do_not_underflow() {
    let samples = [0.0, 1e-300, 0.3, 1.0].map(LogProb::from_probability);
    let near = |a: &LogProb, b: &LogProb| a == b || (a.0 - b.0).abs() < 1e-9;
    assert_eq!(check_semiring(&samples, near), Ok(()));
    assert_eq!(check_operator::<Max, _>(&samples, near), Ok(()));
    let r = Relation::from([((0,), LogProb(-1000.0)), ((1,), LogProb(-1000.0))]);
    assert!(near(&ajar! { sum A : r(A), r(A) }, &LogProb(2_f64.ln() - 2000.0)));
}

/// Its product is a maximum, which does not distribute over its sum.
#[derive(Clone, Debug, PartialEq)]
struct Broken(u32);

impl Semiring for Broken {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(1)
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 + other.0))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(Self(if self.0.min(other.0) == 0 { 0 } else { self.0.max(other.0) }))
    }
}

struct Difference;

impl Operator<i32> for Difference {
    fn combine(left: &i32, right: &i32) -> Option<i32> {
        Some(left - right)
    }
}

#[test]
fn the_helper_names_the_broken_law() {
    let outcomes = [
        (check_semiring(&[Broken(3)], PartialEq::eq), "a × (b + c)"),
        (check_operator::<Max, _>(&[-1, 1, 2], PartialEq::eq), "a × (b + c)"),
        (check_operator::<Difference, _>(&[0, 1], PartialEq::eq), "(a + b) + c"),
    ];
    for (outcome, law) in outcomes {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(law), "{message}");
    }
}

#[test]
fn a_lawless_semiring_still_gets_the_right_keys() {
    let r = crate::path().map(|value| Broken(value as u32));
    assert_eq!(ajar! { sum B, C : r(A, B), r(B, C) }.keys().to_vec(), [(1,), (2,)]);
}
