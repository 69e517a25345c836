//! `+` on relations, `|`, `&` and `-` on sets, and `top`.

use super::snapshot::{Coded, Snapshot};
use super::sum::add_merging;
use super::{Relation, Set};
use crate::error::or_panic;
use crate::key::{Codes, Tuple};
use crate::semiring::Semiring;
use crate::storage::Trie;
use std::cmp::Ordering;
use std::ops::{Add, AddAssign, BitAnd, BitOr, Sub};
use std::sync::Arc;

/// A relation with this many times the rows of another is edited or searched, and not walked.
const MUCH_LARGER: usize = 16;

/// The rows of two ascending lists in one. Of two equal keys, the left one comes first.
pub(crate) fn interleave<T: Ord, V>(
    left: impl Iterator<Item = (T, V)>,
    right: impl Iterator<Item = (T, V)>,
) -> impl Iterator<Item = (T, V)> {
    let (mut left, mut right) = (left.peekable(), right.peekable());
    std::iter::from_fn(move || match (left.peek(), right.peek()) {
        (Some(first), Some(second)) if second.0 < first.0 => right.next(),
        _ => left.next().or_else(|| right.next()),
    })
}

impl<T: Tuple, V: Clone> Snapshot<T, V> {
    pub(crate) fn rows(&self) -> super::Iter<'_, T, V> {
        super::Iter::new(self)
    }

    /// The same keys, which are shared, with each annotation changed.
    pub(crate) fn map<W>(&self, change: impl FnMut(&V) -> W) -> Snapshot<T, W> {
        self.with_values(self.coded.values.iter().map(change).collect())
    }
}

impl<T: Tuple, K: Semiring> Relation<T, K> {
    /// A relation of one column, from its ascending `codes`.
    pub(crate) fn of_vector(domains: T::Domains, codes: Vec<u32>, values: Vec<K>) -> Self {
        let coded = Coded::new(Arc::new(Trie::of_ascending(codes)), values);
        Self(Snapshot { domains, coded }.into())
    }
}

impl<T: Tuple, K: Clone + PartialOrd> Relation<T, K> {
    /// The `count` rows with the greatest annotations, greatest first. Equal ones come by ascending
    /// key, and NaNs last.
    ///
    /// ```
    /// # use ajar_runtime as ajar;
    /// let sales = ajar::Relation::from([(("al",), 7), (("bo",), 9), (("cy",), 7)]);
    /// assert_eq!(sales.top(2), [(("bo",), 9), (("al",), 7)]);
    /// ```
    pub fn top(&self, count: usize) -> Vec<(T, K)> {
        let Snapshot { domains, coded } = self.0.snapshot();
        let values = &coded.values;
        let is_unordered = |value: &K| value.partial_cmp(value).is_none();
        let descending = |left: usize, right: usize| {
            let (left, right) = (&values[left], &values[right]);
            right.partial_cmp(left).unwrap_or_else(|| is_unordered(left).cmp(&is_unordered(right)))
        };
        let decode = |mut position: usize| {
            let mut codes = Codes::default();
            for (depth, level) in coded.trie.levels.iter().enumerate().rev() {
                if depth + 1 < T::ARITY {
                    position =
                        level.starts.partition_point(|&start| start as usize <= position) - 1;
                }
                codes[depth] = coded.trie.keys(depth)[position];
            }
            T::decode(domains, &codes)
        };
        let first = first_rows(values.len(), count, &descending);
        first.into_iter().map(|row| (decode(row), values[row].clone())).collect()
    }
}

/// The first `count` of the numbers below `rows` in this order, in which equal ones ascend.
fn first_rows(rows: usize, count: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let order = |left: &usize, right: &usize| order(*left, *right).then(left.cmp(right));
    let (mut kept, mut first_dropped) = (Vec::new(), None);
    for row in 0..rows {
        if first_dropped.is_none_or(|dropped| order(&row, &dropped).is_lt()) {
            kept.push(row);
        }
        if kept.len() > count.saturating_mul(2) {
            first_dropped = Some(*kept.select_nth_unstable_by(count, order).1);
            kept.truncate(count);
        }
    }
    kept.sort_unstable_by(order);
    kept.truncate(count);
    kept
}

/// The union, with the annotations of equal keys added. It panics on overflow, as `collect` does.
impl<T: Tuple, K: Semiring> Add for &Relation<T, K> {
    type Output = Relation<T, K>;

    #[track_caller]
    fn add(self, other: Self) -> Relation<T, K> {
        if let Some(sum) = add_merging(self.0.snapshot(), other.0.snapshot(), Vec::new) {
            return sum;
        }
        or_panic(Relation::try_from_iter(interleave(self.iter(), other.iter())))
    }
}

/// As `+`. After a panic, some of the rows may have been added.
impl<T: Tuple, K: Semiring> AddAssign<&Self> for Relation<T, K> {
    #[track_caller]
    fn add_assign(&mut self, other: &Self) {
        if self.len() / MUCH_LARGER >= other.len() {
            self.extend(other);
        } else {
            *self = &*self + other;
        }
    }
}

impl<T: Tuple> Set<T> {
    /// Its rows that `other` has, or with `false` those that it lacks.
    fn rows_where(&self, other: &Self, is_in_other: bool) -> Self {
        if other.len() / MUCH_LARGER >= self.len() {
            return self.iter().filter(|row| other.contains(row) == is_in_other).collect();
        }
        let mut others = other.iter().peekable();
        let is_kept = |row: &T| {
            while others.next_if(|other| other < row).is_some() {}
            others.peek().is_some_and(|other| other.cmp(row).is_eq()) == is_in_other
        };
        self.iter().filter(is_kept).collect()
    }
}

/// The union.
impl<T: Tuple> BitOr for &Set<T> {
    type Output = Set<T>;

    fn bitor(self, other: Self) -> Set<T> {
        interleave(self.0.iter(), other.0.iter()).map(|(row, _)| row).collect()
    }
}

/// The intersection.
impl<T: Tuple> BitAnd for &Set<T> {
    type Output = Set<T>;

    fn bitand(self, other: Self) -> Set<T> {
        let (smaller, larger) =
            if self.len() <= other.len() { (self, other) } else { (other, self) };
        smaller.rows_where(larger, true)
    }
}

/// The difference.
impl<T: Tuple> Sub for &Set<T> {
    type Output = Set<T>;

    fn sub(self, other: Self) -> Set<T> {
        self.rows_where(other, false)
    }
}
