//! Sets of small numbers, as bits.
//!
//! A procedural macro runs this crate unoptimized. There an iterator adaptor costs several calls
//! for each item and indexing a slice costs none, so the inner loops here and in the simplex
//! method are `while` loops.

/// A subset of `0..capacity`. Sets that meet in an operation have equal capacities.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Set {
    words: Box<[u64]>,
}

/// Defines a method that combines each word with the other set's.
macro_rules! in_place {
    ($name:ident, |$ours:ident, $theirs:ident| $word:expr) => {
        pub fn $name(&mut self, other: &Self) {
            let mut at = self.words.len();
            while at > 0 {
                at -= 1;
                let ($ours, $theirs) = (self.words[at], other.words[at]);
                self.words[at] = $word;
            }
        }
    };
}

impl Set {
    pub fn new(capacity: usize) -> Self {
        Self { words: vec![0; capacity.div_ceil(64)].into() }
    }

    pub fn of(capacity: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::new(capacity);
        for member in members {
            set.insert(member);
        }
        set
    }

    pub fn insert(&mut self, member: usize) {
        self.words[member / 64] |= 1 << (member % 64);
    }

    pub fn remove(&mut self, member: usize) {
        self.words[member / 64] &= !(1 << (member % 64));
    }

    pub fn contains(&self, member: usize) -> bool {
        self.words[member / 64] >> (member % 64) & 1 == 1
    }

    in_place!(add_all, |ours, theirs| ours | theirs);
    in_place!(remove_all, |ours, theirs| ours & !theirs);
    in_place!(retain_all, |ours, theirs| ours & theirs);
    in_place!(copy_from, |_ours, theirs| theirs);

    pub fn with(&self, member: usize) -> Self {
        let mut set = self.clone();
        set.insert(member);
        set
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut set = self.clone();
        set.remove_all(other);
        set
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut set = self.clone();
        set.retain_all(other);
        set
    }

    pub fn len(&self) -> usize {
        let (mut at, mut count) = (self.words.len(), 0);
        while at > 0 {
            at -= 1;
            count += self.words[at].count_ones();
        }
        count as usize
    }

    /// How many members `other` lacks.
    pub fn count_outside(&self, other: &Self) -> usize {
        let (mut at, mut count) = (self.words.len(), 0);
        while at > 0 {
            at -= 1;
            if self.words[at] != 0 {
                count += (self.words[at] & !other.words[at]).count_ones();
            }
        }
        count as usize
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.count_outside(other) == 0
    }

    pub fn first(&self) -> Option<usize> {
        self.iter().next()
    }

    /// The members, ascending.
    pub fn iter(&self) -> Members<'_> {
        Members { words: &self.words, next_word: 0, bits: 0 }
    }

    pub fn to_vec(&self) -> Vec<usize> {
        self.iter().collect()
    }

    /// The sum of `weights` over the members.
    pub fn weight(&self, weights: &[f64]) -> f64 {
        let (mut at, mut sum) = (self.words.len(), 0.0);
        while at > 0 {
            at -= 1;
            let mut bits = self.words[at];
            while bits != 0 {
                sum += weights[at * 64 + bits.trailing_zeros() as usize];
                bits &= bits - 1;
            }
        }
        sum
    }
}

pub(crate) struct Members<'a> {
    words: &'a [u64],
    next_word: usize,
    bits: u64,
}

impl Iterator for Members<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            if self.next_word == self.words.len() {
                return None;
            }
            self.bits = self.words[self.next_word];
            self.next_word += 1;
        }
        let bit = self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some((self.next_word - 1) * 64 + bit)
    }
}
