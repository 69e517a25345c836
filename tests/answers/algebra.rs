//! The annotation types of the random tests, with arithmetic written out again for the evaluator.

use ajar::{MaxPlus, MinPlus, Modular, Operator, Semiring};
use std::fmt::Debug;

pub trait Sample: Semiring + PartialEq + Debug {
    /// A value small enough that sums and products of floats are exact.
    fn sample(seed: u32) -> Self;

    /// Combines two values as the named step does.
    fn apply(&self, operator: &str, other: &Self) -> Self;
}

macro_rules! samples {
    ($($type:ty, |$seed:ident| $sample:expr, |$a:pat_param, $b:pat_param| { $($arms:tt)* })*) => {$(
        impl Sample for $type {
            fn sample($seed: u32) -> Self {
                $sample
            }

            fn apply(&self, operator: &str, other: &Self) -> Self {
                let ($a, $b) = (*self, *other);
                samples!(@match operator.trim_start_matches("arg"), $($arms)*)
            }
        }
    )*};
    (@match $operator:expr, $($name:pat => $value:expr),*) => {
        match $operator {
            $($name => $value,)*
            other => panic!("no operator {other}"),
        }
    };
}

pub type Residue = Modular<1_000_000_007>;

samples! {
    u64, |seed| u64::from(seed % 4), |a, b| {
        "prod" => a * b, "sum" => a + b, "max" => a.max(b), "min" => a.min(b), "Gcd" => gcd(a, b)
    }
    i64, |seed| i64::from(seed % 7) - 3, |a, b| {
        "prod" => a * b, "sum" => a + b, "max" => a.max(b), "min" => a.min(b)
    }
    f64, |seed| f64::from(seed % 8) / 4.0, |a, b| {
        "prod" => a * b, "sum" => a + b, "max" => a.max(b), "min" => a.min(b)
    }
    bool, |seed| !seed.is_multiple_of(3), |a, b| {
        "prod" | "min" => a && b, "sum" | "max" => a || b
    }
    MinPlus<i64>, |seed| MinPlus(i64::from(seed % 50) - 10), |MinPlus(a), MinPlus(b)| {
        "prod" => MinPlus(a + b), "sum" | "min" => MinPlus(a.min(b))
    }
    MaxPlus<f32>, |seed| MaxPlus((seed % 50) as f32 - 40.0), |MaxPlus(a), MaxPlus(b)| {
        "prod" => MaxPlus(a + b), "sum" | "max" => MaxPlus(a.max(b))
    }
    Residue, |seed| Residue::new(seed.into()), |a, b| {
        "prod" => Residue::new(a.get() * b.get()), "sum" => Residue::new(a.get() + b.get())
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A user's operator.
pub struct Gcd;

impl Operator<u64> for Gcd {
    fn combine(left: &u64, right: &u64) -> Option<u64> {
        Some(gcd(*left, *right))
    }
}

/// A user's semiring that is not `Copy`: a polynomial's coefficients, lowest power first.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial(Vec<u64>);

impl Semiring for Polynomial {
    fn zero() -> Self {
        Self(vec![])
    }

    fn one() -> Self {
        Self(vec![1])
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        let at = |power| self.0.get(power).unwrap_or(&0) + other.0.get(power).unwrap_or(&0);
        Some(Self((0..self.0.len().max(other.0.len())).map(at).collect()))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut product = vec![0; self.0.len() + other.0.len()];
        for (shift, left) in self.0.iter().enumerate() {
            product[shift..].iter_mut().zip(&other.0).for_each(|(sum, right)| *sum += left * right);
        }
        while product.pop_if(|last| *last == 0).is_some() {}
        Some(Self(product))
    }
}

impl Sample for Polynomial {
    fn sample(seed: u32) -> Self {
        Self(vec![u64::from(seed % 3), 1])
    }

    fn apply(&self, operator: &str, other: &Self) -> Self {
        if operator == "prod" { self.times(other) } else { self.plus(other) }.unwrap()
    }
}
