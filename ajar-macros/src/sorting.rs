//! Stable sorts that share one copy of the standard library's. Each further copy is thousands of lines
//! of code, and every user waits for this crate to build.

use std::cmp::Ordering;

pub trait Arrange<T> {
    fn arrange_by(&mut self, order: impl Fn(&T, &T) -> Ordering);

    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.arrange_by(|left, right| key(left).cmp(&key(right)));
    }

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, order: impl Fn(&T, &T) -> Ordering) {
        for (first, second) in swaps(self.len(), &|left, right| order(&self[left], &self[right])) {
            self.swap(first, second);
        }
    }
}

/// What sorts a list of this `length`, whose places compare as `order` says.
fn swaps(length: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    if (1..length).all(|at| order(at - 1, at).is_le()) {
        return Vec::new();
    }
    let (mut sources, mut swaps) = (Vec::from_iter(0..length), Vec::new());
    sources.sort_by(|&left, &right| order(left, right));
    for start in 0..length {
        // Follows one cycle of the permutation, and marks its places as done.
        let mut place = start;
        while let source = std::mem::replace(&mut sources[place], place)
            && source != start
            && source != place
        {
            swaps.push((place, source));
            place = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::Arrange;

    #[test]
    fn it_agrees_with_the_standard_sort() {
        for length in 0..60 {
            let mut items = Vec::from_iter((0..length).map(|at| ((at * at * 7 + length) % 11, at)));
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.arrange_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
