//! The operators that aggregate an attribute away.

use super::{Semiring, repeat};

/// A further addition on annotations of type `K`.
///
/// It must be associative and commutative, and [`Semiring::times`] must distribute over it;
/// [`check_operator`](crate::laws::check_operator) tests that. It needs no identity, since a group
/// without rows is absent. Implement it for a type of your own to name that type in an ordering, or
/// for [`Max`] and [`Min`] to give `max` and `min` to your own semiring.
#[diagnostic::on_unimplemented(
    message = "annotations of type `{K}` have no operator `{Self}`",
    label = "not available for `{K}`",
    note = "numbers and `bool` have `sum`, `max` and `min`; `MinPlus` has `min`, `MaxPlus` and \
            `LogProb` have `max`, and every semiring has `sum`",
    note = "to add an operator, implement `Operator<{K}>` for it"
)]
pub trait Operator<K: Semiring>: 'static {
    /// Combines two annotations, or gives `None` on overflow.
    fn combine(left: &K, right: &K) -> Option<K>;

    /// It is [`Semiring::plus`].
    #[doc(hidden)]
    const IS_SUM: bool = false;

    /// It keeps one of its operands, and so cannot overflow.
    #[doc(hidden)]
    const SELECTS: bool = false;

    /// With an identity, loops need not branch on a group's first row.
    #[doc(hidden)]
    #[inline(always)]
    fn identity() -> Option<K> {
        None
    }

    /// Whether no further `combine` can change `total`.
    #[doc(hidden)]
    #[inline(always)]
    fn absorbs(_total: &K) -> bool {
        false
    }

    /// Combines `count` ones, giving the identity for none, if there is one.
    #[doc(hidden)]
    #[cfg_attr(optimized, inline(always))]
    fn ones(count: u64) -> Option<K> {
        match count {
            0 => Some(Self::identity().unwrap_or_else(K::zero)),
            _ => repeat(K::one(), count, Self::combine),
        }
    }
}

/// The operator `sum`: [`Semiring::plus`].
#[derive(Clone, Copy, Debug)]
pub struct Sum;

/// The operator `max`, and the comparison behind `argmax`.
#[derive(Clone, Copy, Debug)]
pub struct Max;

/// The operator `min`, and the comparison behind `argmin`.
#[derive(Clone, Copy, Debug)]
pub struct Min;

impl<K: Semiring> Operator<K> for Sum {
    const IS_SUM: bool = true;

    #[inline(always)]
    fn combine(left: &K, right: &K) -> Option<K> {
        left.plus(right)
    }

    #[inline(always)]
    fn identity() -> Option<K> {
        Some(K::zero())
    }

    #[inline(always)]
    fn absorbs(total: &K) -> bool {
        total.absorbs()
    }

    #[inline(always)]
    fn ones(count: u64) -> Option<K> {
        K::from_count(count)
    }
}

/// Implements an operator that keeps the better of two values. `$beats` compares the new value
/// with the old one, in the form that compiles to one `max` or `min` instruction.
macro_rules! selection {
    ($operator:ty, $type:ty, $beats:tt, $worst:expr $(, $best:expr)?) => {
        impl $crate::semiring::operator::Operator<$type> for $operator {
            const SELECTS: bool = true;

            #[cfg_attr(optimized, inline(always))]
            fn combine(left: &$type, right: &$type) -> Option<$type> {
                // Copied first: a choice between the references would not vectorize.
                let (left, right) = (*left, *right);
                Some(if right $beats left { right } else { left })
            }

            #[inline(always)]
            fn identity() -> Option<$type> {
                Some($worst)
            }

            $(
                #[inline(always)]
                fn absorbs(total: &$type) -> bool {
                    *total == $best
                }
            )?

            #[inline(always)]
            fn ones(count: u64) -> Option<$type> {
                Some(if count == 0 { $worst } else { $crate::Semiring::one() })
            }
        }
    };
}
pub(super) use selection;
