//! Checks, in debug builds, each trie that is built. One that is out of order would not fail its
//! readers. They would miss rows in silence.

use super::Trie;

impl Trie {
    #[track_caller]
    pub(crate) fn assert_well_formed(&self) {
        if !cfg!(debug_assertions) {
            return;
        }
        let listed = self.is_complete.then(|| self.listed_levels());
        let levels = listed.as_ref().unwrap_or(&self.levels);
        let rows = levels.last().map_or(self.rows.min(1), |last| last.keys.len());
        assert_eq!(rows, self.rows, "a trie has another number of rows than it says");
        let whole = [0, self.levels.first().map_or(0, |first| first.keys.len() as u32)];
        let mut starts = &whole[..if self.rows == 0 { 1 } else { 2 }];
        for level in levels {
            assert_eq!(
                starts.last(),
                Some(&(level.keys.len() as u32)),
                "a trie has keys below no key"
            );
            assert!(
                ascend_within(&level.keys, starts),
                "a trie has a row that is empty or out of order"
            );
            starts = &level.starts;
        }
    }
}

/// Plain loops, since this only runs unoptimized.
fn ascend_within(keys: &[u32], starts: &[u32]) -> bool {
    let (mut row, mut at) = (1, 0);
    while row < starts.len() {
        let end = starts[row] as usize;
        while at + 1 < end && keys[at] < keys[at + 1] {
            at += 1;
        }
        if at + 1 != end {
            return false;
        }
        (row, at) = (row + 1, end);
    }
    true
}

#[cfg(test)]
mod tests {
    use super::super::Level;
    use super::*;

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "out of order"]
    fn a_row_out_of_order_is_caught() {
        let level = |keys: &[u32], starts: &[u32]| Level::new(keys.to_vec(), starts.to_vec());
        Trie::new(vec![level(&[0, 1], &[0, 1, 3]), level(&[7, 4, 3], &[])], 3);
    }
}
