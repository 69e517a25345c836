//! A set of numbers as a bitmap that knows how many come before each word. It gives a number's rank
//! with one load, and is far smaller than a table with an entry for each number.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Default)]
struct Word {
    bits: u64,
    /// How many numbers the earlier words have.
    before: u32,
}

#[derive(Debug)]
pub(crate) struct RankedBits {
    least: u32,
    words: Vec<Word>,
}

impl RankedBits {
    /// For ascending `numbers`, unless they would take more than so many `words_each`.
    pub fn new(numbers: &[u32], words_each: usize) -> Option<Self> {
        let least = *numbers.first()?;
        let count = (numbers.last()? - least) as usize / 64 + 1;
        let mut words =
            (count <= words_each * numbers.len()).then(|| vec![Word::default(); count])?;
        // The bits stay in a register, as reading back each word would wait for its write.
        let (mut bits, mut last) = (0_u64, count);
        for (rank, &number) in numbers.iter().enumerate().rev() {
            let (at, bit) = ((number - least) as usize / 64, 1 << ((number - least) % 64));
            bits = std::hint::select_unpredictable(at == last, bits, 0) | bit;
            (words[at], last) = (Word { bits, before: rank as u32 }, at);
        }
        let mut before = 0;
        for word in words.iter_mut().rev() {
            before = std::hint::select_unpredictable(word.bits == 0, before, word.before);
            word.before = before;
        }
        Some(Self { least, words })
    }

    /// The ranks, none or one, of the numbers that equal this one. `None` outside the words.
    #[cfg_attr(optimized, inline(always))]
    pub fn ranks(&self, number: u32) -> Option<Range<u32>> {
        let offset = number.checked_sub(self.least)?;
        let (word, bit) = (self.words.get(offset as usize / 64)?, 1 << (offset % 64));
        let rank = word.before + (word.bits & (bit - 1)).count_ones();
        Some(rank..rank + u32::from(word.bits & bit != 0))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn find(&self, number: u32) -> Option<usize> {
        self.ranks(number).filter(|ranks| !ranks.is_empty()).map(|ranks| ranks.start as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::RankedBits;

    #[test]
    fn ranks_are_those_of_a_search() {
        let numbers = [70, 71, 133, 134, 500, 1029];
        let bits = RankedBits::new(&numbers, 3).unwrap();
        for number in 0..1100 {
            let rank = |limit| numbers.partition_point(|&own| own < limit) as u32;
            let expected = (70..1030).contains(&number).then(|| rank(number)..rank(number + 1));
            assert_eq!(bits.ranks(number), expected);
        }
        assert!(RankedBits::new(&numbers, 2).is_none());
    }
}
