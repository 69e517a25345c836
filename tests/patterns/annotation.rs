//! The annotation types under test. The evaluator computes all of them in `f64`, which is exact for
//! the whole numbers that occur here.

use ajar::{MinPlus, Semiring};
use std::num::Wrapping;

pub struct Arithmetic {
    /// The weights that rows draw from.
    pub palette: &'static [f64],
    /// What the step `sum` does: `sum`, `max` or `min`.
    pub sum: &'static str,
    /// True if a join adds weights, and false if it multiplies them.
    pub is_tropical: bool,
    /// The exact value as the type holds it, or `None` if it overflows.
    pub fit: fn(f64) -> Option<f64>,
    /// The relative error that rounding may cause.
    pub tolerance: f64,
}

impl Arithmetic {
    pub fn weight(&self, draw: usize) -> f64 {
        self.palette[draw % self.palette.len()]
    }
}

pub trait Annotation: Semiring {
    const REFERENCE: Arithmetic;

    fn from_number(number: f64) -> Self;
    fn to_number(self) -> f64;
}

/// A stored 0 must keep its group in the result, though the group's total is 0.
const COUNTS: Arithmetic = Arithmetic {
    palette: &[0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 5.0],
    sum: "sum",
    is_tropical: false,
    fit: Some,
    tolerance: 0.0,
};

macro_rules! annotations {
    ($($type:ty: $from:expr, $to:expr, $arithmetic:expr;)*) => {$(
        impl Annotation for $type {
            const REFERENCE: Arithmetic = $arithmetic;

            fn from_number(number: f64) -> Self {
                $from(number)
            }

            fn to_number(self) -> f64 {
                $to(self)
            }
        }
    )*};
}

annotations! {
    u64: |x| x as u64, |x| x as f64, COUNTS;
    u16: |x| x as u16, f64::from, Arithmetic { fit: |x| (x < 65536.0).then_some(x), ..COUNTS };
    u8: |x| x as u8, f64::from, Arithmetic { fit: |x| (x < 256.0).then_some(x), ..COUNTS };
    // A wrapped count cannot be divided by the number of symmetries.
    Wrapping<u8>: |x| Wrapping(x as u8), |Wrapping(x)| f64::from(x),
        Arithmetic { fit: |x| Some(x % 256.0), ..COUNTS };
    i64: |x| x as i64, |x| x as f64, Arithmetic { palette: &[-2.0, -1.0, 0.0, 1.0, 2.0], ..COUNTS };
    // Subtracting a term with the huge weight from a total would lose all the other terms.
    f64: |x| x, |x| x, Arithmetic {
        palette: &[0.1, 0.25, 0.3, 0.5, 0.7, 1.0, 1.1, 1.5, 1.9, 2.0, 3.0, 7.0, 1e15],
        tolerance: 1e-9,
        ..COUNTS
    };
    bool: |x| x > 0.0, f64::from, Arithmetic { palette: &[0.0, 1.0, 1.0], sum: "max", ..COUNTS };
    MinPlus<i64>: |x| MinPlus(x as i64), |MinPlus(x)| x as f64, Arithmetic {
        palette: &[-30.0, -7.0, 0.0, 1.0, 4.0, 9.0, 23.0, 57.0, 110.0, 260.0, 999.0],
        sum: "min",
        is_tropical: true,
        ..COUNTS
    };
}
