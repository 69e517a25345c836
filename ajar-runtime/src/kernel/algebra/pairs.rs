//! The total over pairs of keys of one row that pass a comparison, as in the wedges at a node.
//!
//! Each key meets the running total of those before it, so one pass does it and nothing is subtracted.

use crate::error::Fault;
use crate::platform::{Path, step, took};
use crate::semiring::operator::Operator;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::Total;
use crate::storage::Row;

/// Whether two rows are one and the same.
#[inline(always)]
pub fn is_same_row(left: Row<'_>, right: Row<'_>) -> bool {
    std::ptr::eq(left.keys, right.keys)
}

/// The flags say whether a first key may be less than the second, equal to it, and greater.
#[cfg_attr(optimized, inline(always))]
pub fn fold_pairs<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    (first, first_values): (Row<'_>, &[V]),
    (second, second_values): (Row<'_>, &[W]),
    [less, equal, greater]: [bool; 3],
) -> Result<Total<K, O>, Fault> {
    took(Path::Pairs);
    step(first.len());
    let (lefts, rights) = (first.annotations(first_values), second.annotations(second_values));
    let (mut total, mut before) = (Total::empty(), [Total::<K, O>::empty(), Total::empty()]);
    for (at, (left, right)) in lefts.iter().zip(rights).enumerate() {
        if at > 0 && less {
            before[0].add(Product::ONE.times_one(&lefts[at - 1])?.value())?;
            total.add(Product::ONE.times(before[0].so_far())?.times_one(right)?.value())?;
        }
        if at > 0 && greater {
            before[1].add(Product::ONE.times_one(&rights[at - 1])?.value())?;
            total.add(Product::ONE.times(before[1].so_far())?.times_one(left)?.value())?;
        }
        if equal {
            total.add(Product::ONE.times_one(left)?.times_one(right)?.value())?;
        }
    }
    Ok(total)
}
