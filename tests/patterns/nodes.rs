//! A set of nodes as bits. Plain `while` loops keep it quick in a debug build.

const WORDS: usize = 6;

/// Every key of every input stands for a node below this.
pub const NODES: usize = 128 * WORDS;

#[derive(Clone, Copy)]
pub struct Nodes([u128; WORDS]);

impl Nodes {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([u128::MAX; WORDS]);

    pub fn matching(condition: impl Fn(usize) -> bool) -> Self {
        let mut nodes = Self::NONE;
        (0..NODES).filter(|&node| condition(node)).for_each(|node| nodes.insert(node));
        nodes
    }

    pub fn insert(&mut self, node: usize) {
        self.0[node / 128] |= 1 << (node % 128);
    }

    /// Keeps the nodes that are in `other`, or if `negated` those that are not.
    pub fn restrict(&mut self, other: &Self, negated: bool) {
        let (flip, mut at) = (if negated { u128::MAX } else { 0 }, 0);
        while at < WORDS {
            self.0[at] &= other.0[at] ^ flip;
            at += 1;
        }
    }

    pub fn count(&self) -> usize {
        let (mut count, mut at) = (0, 0);
        while at < WORDS {
            count += self.0[at].count_ones();
            at += 1;
        }
        count as usize
    }

    pub fn pop_first(&mut self) -> Option<usize> {
        let mut at = 0;
        while at < WORDS {
            let word = self.0[at];
            if word != 0 {
                self.0[at] = word & (word - 1);
                return Some(128 * at + word.trailing_zeros() as usize);
            }
            at += 1;
        }
        None
    }
}
