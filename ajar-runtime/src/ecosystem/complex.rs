//! Complex numbers as annotations. They have no order, so `sum` is their only operator.

use crate::Semiring;
use num_complex::Complex;

macro_rules! complex {
    ($($type:ty)*) => {$(
        impl Semiring for Complex<$type> {
            #[inline]
            fn zero() -> Self { Self::new(0.0, 0.0) }
            #[inline]
            fn one() -> Self { Self::new(1.0, 0.0) }
            #[inline]
            fn plus(&self, other: &Self) -> Option<Self> { Some(self + other) }
            #[inline]
            fn times(&self, other: &Self) -> Option<Self> { Some(self * other) }
            #[inline]
            fn from_count(count: u64) -> Option<Self> { Some(Self::new(count as $type, 0.0)) }
        }
    )*};
}
complex!(f32 f64);
