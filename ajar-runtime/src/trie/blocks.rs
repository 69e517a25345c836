//! Rows as 64-bit words, so that one `and` and one popcount intersect up to 64 keys.

use super::Trie;

/// The keys `64 * index + bit` for each set bit.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub struct Block {
    pub bits: u64,
    pub index: u32,
}

#[derive(Debug, Default)]
pub(super) struct Blocks {
    /// By the code of the parent, not its position.
    starts: Vec<u32>,
    blocks: Vec<Block>,
}

impl Blocks {
    /// Gives none unless they hold two keys each on average: sparser ones cost more than they save.
    pub fn new(trie: &Trie) -> Self {
        let [parents, children] = &trie.levels[..] else { return Self::default() };
        let keys = &children.keys;
        let changes = keys.iter().zip(keys.iter().skip(1)).filter(|&(a, b)| a ^ b >= 64).count();
        let extent = trie.root().extent();
        if 2 * changes.max(parents.keys.len()) > keys.len() || extent > keys.len() {
            return Self::default();
        }
        let mut blocks = vec![Block { bits: 0, index: 0 }; changes + parents.keys.len() + 1];
        let mut starts = Vec::with_capacity(extent + 1);
        let mut length = 0;
        for (position, &parent) in parents.keys.iter().enumerate() {
            starts.resize(parent as usize + 1, length as u32);
            let (mut bits, mut index) = (0, u32::MAX);
            for &key in trie.descent(0).child(position).keys {
                let same = key / 64 == index;
                length += usize::from(!same);
                bits = (bits * u64::from(same)) | 1 << (key % 64);
                index = key / 64;
                blocks[length - 1] = Block { bits, index };
            }
        }
        starts.push(length as u32);
        blocks.truncate(length);
        blocks.shrink_to_fit();
        Self { starts, blocks }
    }

    #[inline(always)]
    pub fn rows(&self) -> BlockRows<'_> {
        BlockRows { starts: &self.starts, blocks: &self.blocks }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct BlockRows<'a> {
    starts: &'a [u32],
    blocks: &'a [Block],
}

impl<'a> BlockRows<'a> {
    pub const NONE: Self = Self { starts: &[], blocks: &[] };

    /// The blocks of the row below `parent`, if the trie has blocks.
    #[inline(always)]
    pub fn of(self, parent: u32) -> Option<&'a [Block]> {
        let bounds = self.starts.get(parent as usize..parent as usize + 2)?;
        self.blocks.get(bounds[0] as usize..bounds[1] as usize)
    }
}
