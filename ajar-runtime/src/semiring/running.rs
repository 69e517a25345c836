//! Totals in the making, for the two sums that an annotation alone would hold badly.
//!
//! | Sum of | Its value holds | Its `extra` holds | Because |
//! |---|---|---|---|
//! | `f32` | Nothing | The sum, as `f64` | Ten million additions in `f32` drift by 1% |
//! | `LogProb` | The greatest term | The sum of the probabilities, relative to that | Only the end takes a logarithm |

use super::operator::Operator;
use super::{Arithmetic, LogProb, Semiring};

pub const fn sums_singles<K: Semiring, O: Operator<K>>() -> bool {
    O::IS_SUM && matches!(K::LANE_ARITHMETIC, Arithmetic::Single)
}

pub const fn sums_logarithms<K: Semiring, O: Operator<K>>() -> bool {
    O::IS_SUM && matches!(K::LANE_ARITHMETIC, Arithmetic::Logarithmic)
}

/// The other functions here are only for these sums.
pub const fn has_extra<K: Semiring, O: Operator<K>>() -> bool {
    sums_singles::<K, O>() || sums_logarithms::<K, O>()
}

/// Converts between two names for one type, such as `K` and `f32`.
#[inline(always)]
pub fn retype<A: 'static, B: 'static>(value: A) -> B {
    castaway::cast!(value, B).ok().expect("`LANE_ARITHMETIC` names the type")
}

/// The `extra` of a total whose only term is `value`.
#[cfg_attr(optimized, inline(always))]
pub fn extra_of<K: Semiring>(value: &K) -> f64 {
    match K::LANE_ARITHMETIC {
        Arithmetic::Single => retype::<K, f32>(value.clone()).into(),
        _ => 1.0,
    }
}

/// A total without terms has the value zero and the `extra` 0.
#[cfg_attr(optimized, inline(always))]
pub fn add<K: Semiring>(value: &mut K, extra: &mut f64, term: K) {
    if matches!(K::LANE_ARITHMETIC, Arithmetic::Single) {
        return *extra += extra_of(&term);
    }
    let [peak, next] = [value.clone(), term.clone()].map(|it| retype::<K, LogProb>(it).0);
    if next > peak {
        (*value, *extra) = (term, *extra * (peak - next).exp() + 1.0);
    } else if !next.is_infinite() {
        *extra += (next - peak).exp();
    }
}

#[cfg_attr(optimized, inline(always))]
pub fn finish<K: Semiring>(value: K, extra: f64) -> K {
    match K::LANE_ARITHMETIC {
        Arithmetic::Single => retype(extra as f32),
        _ if extra == 1.0 => value,
        _ => retype(LogProb(retype::<K, LogProb>(value).0 + extra.ln())),
    }
}
