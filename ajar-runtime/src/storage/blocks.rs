//! Rows as 64-bit words, so that one `and` and one popcount intersect up to 64 keys.

use super::Trie;

/// A shorter row is compared whole, in one vector.
const LEAST_KEYS: usize = 9;

/// The keys `64 * index + bit` for each set bit.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub struct Block {
    pub bits: u64,
    pub index: u32,
}

/// The second level of a binary trie, for the rows whose blocks hold enough keys to pay for them.
#[derive(Debug, Default)]
pub struct BlockRows {
    /// By the code of the parent, not its position.
    starts: Vec<u32>,
    blocks: Vec<Block>,
}

/// The steps that a join spends on a row, which it visits about as often as the row has keys. With no
/// `blocks` it goes key by key.
pub(super) fn visits(keys: &[u32], blocks: usize) -> f64 {
    keys.len() as f64 * if blocks == 0 { keys.len() } else { blocks } as f64
}

impl BlockRows {
    #[inline(always)]
    pub fn none() -> &'static Self {
        static NONE: BlockRows = BlockRows { starts: Vec::new(), blocks: Vec::new() };
        &NONE
    }

    pub(super) fn new(trie: &Trie) -> Self {
        let mut rows = Self::default();
        if trie.levels.len() != 2 || trie.root().extent() > trie.rows {
            return rows;
        }
        let (mut work, mut saved) = (0.0, 0.0);
        for (position, &parent) in trie.root().keys.iter().enumerate() {
            let keys = trie.descent(0).child(position).keys;
            work += visits(keys, 0);
            if keys.len() < LEAST_KEYS {
                continue;
            }
            let count = 1 + keys.iter().zip(&keys[1..]).filter(|&(a, b)| a ^ b >= 64).count();
            if 3 * count <= 2 * keys.len() {
                rows.starts.resize(parent as usize + 1, rows.blocks.len() as u32);
                rows.append(keys, count);
                saved += visits(keys, 0) - visits(keys, count);
            }
        }
        // The other rows are counted more slowly against a bitmap than against stamps.
        if 4.0 * saved < work {
            return Self::default();
        }
        rows.close();
        rows
    }

    /// Adds the row of a parent that is greater than those so far.
    pub(super) fn push(&mut self, parent: u32, blocks: impl Iterator<Item = Block>) {
        self.starts.resize(parent as usize + 1, self.blocks.len() as u32);
        self.blocks.extend(blocks);
    }

    pub(super) fn close(&mut self) {
        self.starts.push(self.blocks.len() as u32);
        self.starts.shrink_to_fit();
        self.blocks.shrink_to_fit();
    }

    fn append(&mut self, keys: &[u32], count: usize) {
        let mut length = self.blocks.len();
        self.blocks.resize(length + count, Block { bits: 0, index: 0 });
        let (mut bits, mut index) = (0, u32::MAX);
        for &key in keys {
            let same = key / 64 == index;
            length += usize::from(!same);
            bits = std::hint::select_unpredictable(same, bits, 0) | 1 << (key % 64);
            index = key / 64;
            self.blocks[length - 1] = Block { bits, index };
        }
    }

    pub(super) fn len(&self) -> usize {
        self.blocks.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// The blocks of the row below `parent`, if it has any.
    #[cfg_attr(optimized, inline(always))]
    pub fn of(&self, parent: u32) -> &[Block] {
        match self.starts.get(parent as usize..parent as usize + 2) {
            Some(&[start, end]) => self.blocks.get(start as usize..end as usize).unwrap_or(&[]),
            _ => &[],
        }
    }
}
