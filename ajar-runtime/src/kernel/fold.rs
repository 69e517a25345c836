//! Aggregates a long row of floats in several lanes, where no key of it can fail to join.
//!
//! The lanes break the chain of dependent additions, and a complete level becomes vector
//! instructions. Which lane takes which value depends only on the data, so results repeat.

use super::{Annotation, Product, Total, step};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::trie::Row;

const LANES: usize = 8;

/// `whole` takes a group of `LANES` and a lane, `single` an index after the last whole group.
#[inline(always)]
fn fold<K: Semiring, O: Operator<K>, G>(
    groups: impl Iterator<Item = G>,
    whole: impl Fn(&G, usize) -> Option<K>,
    length: usize,
    single: impl Fn(usize) -> Option<K>,
) -> Option<Total<K, O>> {
    step(length);
    let identity = O::identity()?;
    let mut lanes: [K; LANES] = std::array::from_fn(|_| identity.clone());
    for group in groups {
        for (lane, total) in lanes.iter_mut().enumerate() {
            *total = O::combine(total, &whole(&group, lane)?)?;
        }
    }
    for width in [4, 2, 1] {
        for lane in 0..width {
            lanes[lane] = O::combine(&lanes[lane], &lanes[lane + width])?;
        }
    }
    let [mut total, ..] = lanes;
    for index in length - length % LANES..length {
        total = O::combine(&total, &single(index)?)?;
    }
    Some(Total::of(total))
}

#[inline(always)]
fn product<K: Semiring>(
    (left, i): (&[impl Annotation<K>], usize),
    (right, j): (&[impl Annotation<K>], usize),
) -> Option<K> {
    Some(Product::ONE.times_row(left, i).ok()?.times_row(right, j).ok()?.value())
}

/// The total of one row's annotations, or `None` where the ordinary loop should run.
#[inline(always)]
pub fn fold_one<K: Semiring, O: Operator<K>, V: Annotation<K>>(
    row: Row<'_>,
    values: &[V],
) -> Option<Total<K, O>> {
    if !K::VECTORIZES || row.len() < LANES {
        return None;
    }
    let values = &values[row.first..][..row.len()];
    let groups = values.as_chunks::<LANES>().0.iter();
    fold(groups, |group, lane| group[lane].get().cloned(), row.len(), |i| values[i].get().cloned())
}

/// The total of the products of two rows, if `other` has every key in the range of `driver`.
#[inline(always)]
pub fn fold_two<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    (driver, values): (Row<'_>, &[V]),
    (other, factors): (Row<'_>, &[W]),
) -> Option<Total<K, O>> {
    let length = driver.len();
    if !K::VECTORIZES || length < LANES || !other.is_contiguous() {
        return None;
    }
    let least = other.keys[0];
    let skipped =
        driver.keys[0].checked_sub(least).filter(|_| driver.extent() <= other.extent())?;
    let values = &values[driver.first..][..length];
    let factors = &factors[other.first..][..other.len()];
    let groups = values.as_chunks::<LANES>().0.iter();
    if driver.is_contiguous() {
        let factors = &factors[skipped as usize..][..length];
        return fold(
            groups.zip(factors.as_chunks::<LANES>().0),
            |(values, factors), lane| product((*values, lane), (*factors, lane)),
            length,
            |i| product((values, i), (factors, i)),
        );
    }
    fold(
        groups.zip(driver.keys.as_chunks::<LANES>().0),
        |(values, keys), lane| product((*values, lane), (factors, (keys[lane] - least) as usize)),
        length,
        |i| product((values, i), (factors, (driver.keys[i] - least) as usize)),
    )
}
