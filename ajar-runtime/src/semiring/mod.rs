//! Annotations: how a join multiplies them and how an aggregation adds them.

mod arithmetic;
mod class;
mod count;
#[expect(missing_docs, reason = "for generated code")]
mod extremes;
pub mod laws;
mod log_probability;
mod modular;
mod numbers;
pub mod operator;
mod parts;
#[expect(missing_docs, reason = "for generated code")]
mod product;
pub(crate) mod running;
mod tropical;

pub(crate) use arithmetic::Arithmetic;
pub use class::Class;
pub(crate) use class::as_float;
pub use count::Count;
pub use extremes::{Attained, Extremes};
pub use log_probability::LogProb;
pub use modular::Modular;
pub use product::{Annotation, Product, Unit};
pub use tropical::{MaxPlus, MinPlus};

/// A commutative semiring: the type of a relation's annotations.
///
/// `plus` and `times` must be associative and commutative, and `times` must distribute over
/// `plus`, because the planner regroups both. [`check_semiring`](crate::laws::check_semiring)
/// tests that. Either returns `None` where the result does not fit the type, and the query then
/// fails with [`ErrorKind::Overflow`](crate::ErrorKind::Overflow).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot annotate the rows of a query",
    label = "not a `Semiring`",
    note = "use an integer, a float, `bool`, `MinPlus`, `MaxPlus`, `Wrapping`, `Modular` or \
            `LogProb`, or a tuple or array of those, or implement `Semiring`"
)]
pub trait Semiring: Clone + Send + Sync + 'static {
    /// The identity of `plus`, and the value of a scalar query where nothing joins.
    fn zero() -> Self;

    /// The identity of `times`, and the annotation of every row of a `Set`.
    fn one() -> Self;

    /// The addition behind `sum`.
    fn plus(&self, other: &Self) -> Option<Self>;

    /// The multiplication behind a join.
    fn times(&self, other: &Self) -> Option<Self>;

    /// The sum of `count` ones. Override it where there is a faster way than doubling.
    fn from_count(count: u64) -> Option<Self> {
        match count {
            0 => Some(Self::zero()),
            _ => repeat(Self::one(), count, Self::plus),
        }
    }

    /// Whether multiplying by this value reverses the order that `max` and `min` use.
    #[inline(always)]
    fn is_negative(&self) -> bool {
        false
    }

    /// Whether this value has no place in the order that `max` and `min` use.
    #[inline(always)]
    fn is_unordered(&self) -> bool {
        false
    }

    /// Whether no further `plus` can change this value, so that a sum may stop early.
    #[inline(always)]
    fn absorbs(&self) -> bool {
        false
    }

    /// True only if nothing can tell the two values apart. It lets a relation count as symmetric.
    #[doc(hidden)]
    #[inline(always)]
    fn is_same_annotation(&self, _other: &Self) -> bool {
        false
    }

    /// Which of the dense kernels' special methods suit this type.
    #[doc(hidden)]
    const LANE_ARITHMETIC: Arithmetic = Arithmetic::General;

    /// For [`Arithmetic::Checked`]: adds the bits of a finite `cell`'s size to those gathered so
    /// far, which start as `one`.
    #[doc(hidden)]
    #[inline(always)]
    fn or_magnitude(&self, _cell: &Self) -> Self {
        self.clone()
    }

    /// A bound on the absolute value of every cell gathered into `parts`, if the type has one.
    #[doc(hidden)]
    #[inline(always)]
    fn magnitude_bound(_parts: &[Self]) -> Option<Self> {
        None
    }

    /// `times` for vector loops. It need not notice an overflow that `magnitude_bound` foresees.
    #[doc(hidden)]
    #[inline(always)]
    fn lane_times(&self, other: &Self) -> Option<Self> {
        self.times(other)
    }

    /// `self + left × right` on the same terms. Floats may round it only once.
    #[doc(hidden)]
    #[inline(always)]
    fn lane_plus_product(&self, left: &Self, right: &Self) -> Option<Self> {
        self.plus(&left.lane_times(right)?)
    }

    /// For costs and scores of up to 64 bits: a number that is lower for the value that `plus` keeps.
    #[doc(hidden)]
    #[inline(always)]
    fn annotation_rank(&self) -> u64 {
        0
    }

    /// How far apart two costs or scores are, if they are floats that rounding may have parted.
    #[doc(hidden)]
    #[inline(always)]
    fn rounding_gap(&self, _other: &Self) -> Option<f64> {
        None
    }

    /// It has negative values, and `is_lesser_annotation` is the order of its `max` and `min`.
    #[doc(hidden)]
    const HAS_NEGATIVES: bool = false;

    #[doc(hidden)]
    #[inline(always)]
    fn is_lesser_annotation(&self, _other: &Self) -> bool {
        false
    }

    /// `sum` is itself a minimum or maximum.
    #[doc(hidden)]
    const SUM_COMPARES: bool = false;

    /// The operations are single float instructions, worth running in several lanes.
    #[doc(hidden)]
    const VECTORIZES: bool = false;
}

/// Combines `count` ≥ 1 copies of `value` by doubling. No intermediate has more copies than the
/// result, so none overflows needlessly.
pub(crate) fn repeat<K: Clone>(
    value: K,
    count: u64,
    combine: impl Fn(&K, &K) -> Option<K>,
) -> Option<K> {
    let mut result = value.clone();
    for bit in (0..count.ilog2()).rev() {
        result = combine(&result, &result)?;
        if count >> bit & 1 == 1 {
            result = combine(&result, &value)?;
        }
    }
    Some(result)
}
