//! Sorts short lists, such as the columns of an atom. Each use of the standard sorts compiles to
//! several kilobytes, which every build of this crate would wait for.

/// A stable sort by insertion.
pub(crate) fn sort_few<T, K: PartialOrd>(items: &mut [T], key: impl Fn(&T) -> K) {
    for mut at in 1..items.len() {
        while at > 0 && key(&items[at]) < key(&items[at - 1]) {
            items.swap(at - 1, at);
            at -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_keys_keep_their_order() {
        let mut items = [31, 12, 30, 5, 11, 29];
        super::sort_few(&mut items, |item| item / 10);
        assert_eq!(items, [5, 12, 11, 29, 31, 30]);
    }
}
