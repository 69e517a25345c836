//! An ordered set of codes, whose operations cost its members and not the range of the codes.

/// A bit for each code, a bit for each word of those that is not 0, and the same once more.
#[derive(Debug, Default)]
pub struct NodeSet {
    levels: [Vec<u64>; 3],
}

/// The first set bit from `start` on, within the word that holds `start`.
#[inline(always)]
fn next_in_word(words: &[u64], start: usize) -> Option<usize> {
    let rest = words.get(start / 64)? >> (start % 64);
    (rest != 0).then(|| start + rest.trailing_zeros() as usize)
}

/// The places of the set bits of `word`, which is number `index` of its array.
#[cfg_attr(optimized, inline(always))]
pub fn set_bits(index: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(index * 64 + bit)
    })
}

impl NodeSet {
    /// Makes room for the codes below `extent`.
    pub fn allow(&mut self, mut extent: usize) {
        for words in &mut self.levels {
            extent = extent.div_ceil(64);
            words.resize(extent.max(words.len()), 0);
        }
    }

    #[inline(always)]
    pub fn contains(&self, node: u32) -> bool {
        self.levels[0][node as usize / 64] >> (node % 64) & 1 == 1
    }

    /// Returns whether `node` is new.
    #[cfg_attr(optimized, inline(always))]
    pub fn insert(&mut self, node: u32) -> bool {
        let (index, bit) = (node as usize / 64, 1 << (node % 64));
        let word = self.levels[0][index];
        self.levels[0][index] = word | bit;
        if word == 0 {
            self.levels[1][index / 64] |= 1 << (index % 64);
            self.levels[2][index / 4096] |= 1 << (index / 64 % 64);
        }
        word & bit == 0
    }

    /// The least member from `start` on.
    #[cfg_attr(optimized, inline(always))]
    pub fn next(&self, start: usize) -> Option<u32> {
        let found = next_in_word(&self.levels[0], start)
            .or_else(|| next_in_word(&self.levels[0], 64 * self.next_word(start / 64 + 1)?));
        found.map(|node| node as u32)
    }

    /// The first word from number `start` on that has a member.
    fn next_word(&self, start: usize) -> Option<usize> {
        let [_, middle, top] = &self.levels;
        next_in_word(middle, start).or_else(|| {
            let next = start / 64 + 1;
            let later = || (next / 64 + 1..top.len()).find_map(|at| next_in_word(top, 64 * at));
            next_in_word(middle, 64 * next_in_word(top, next).or_else(later)?)
        })
    }

    /// The words that have members, with their numbers.
    #[inline(always)]
    fn words(&self) -> impl Iterator<Item = (usize, u64)> {
        let indices = std::iter::successors(self.next_word(0), |index| self.next_word(index + 1));
        indices.map(|index| (index, self.levels[0][index]))
    }

    /// The members, ascending.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.words().flat_map(|(index, word)| set_bits(index, word)).map(|node| node as u32)
    }

    pub fn len(&self) -> usize {
        self.words().map(|(_, word)| word.count_ones() as usize).sum()
    }

    pub fn clear(&mut self) {
        let [bottom, middle, top] = &mut self.levels;
        for (index, word) in top.iter_mut().enumerate() {
            for index in set_bits(index, std::mem::take(word)) {
                set_bits(index, std::mem::take(&mut middle[index])).for_each(|at| bottom[at] = 0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_found_across_the_borders_of_every_level() {
        let members = [0, 63, 64, 4_095, 4_096, 20_000, 262_143, 262_144, 900_000, 1_048_575];
        let mut set = NodeSet::default();
        set.allow(1 << 20);
        for skipped in 0..members.len() {
            let members = &members[skipped..];
            assert!(members.iter().rev().all(|&node| set.insert(node) && !set.insert(node)));
            assert_eq!((Vec::from_iter(set.iter()), set.len()), (members.to_vec(), members.len()));
            for (place, &node) in members.iter().enumerate() {
                assert_eq!(set.next(node as usize + 1), members.get(place + 1).copied());
            }
            set.clear();
            assert_eq!(set.next(0), None);
        }
    }
}
