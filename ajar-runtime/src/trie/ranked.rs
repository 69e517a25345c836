//! Bit blocks over a numbering of the leaves by how often they occur.
//!
//! Where codes are in no useful order, as with hashes or names, a row's keys share few blocks. In a
//! skewed relation most keys of most rows are among the frequent ones, so their ranks share many.

use super::blocks::visits;
use super::{Block, BlockRows, Trie};

/// Below this many keys in the row that a typical visit meets, there is little to save.
const LEAST_KEYS: f64 = 12.0;

#[derive(Debug)]
pub struct Ranked {
    /// By code.
    pub(crate) ranks: Vec<u32>,
    /// For every row, in no order within it.
    pub(crate) rows: BlockRows,
}

impl Ranked {
    pub(super) fn of(trie: &Trie) -> Option<Box<Self>> {
        let (plain, parents) = (trie.blocks(), trie.root().keys);
        let rows = || (0..parents.len()).map(|at| (parents[at], trie.descent(0).child(at).keys));
        let work = |blocks: &BlockRows| -> f64 {
            rows().map(|(parent, keys)| visits(keys, blocks.of(parent).len())).sum()
        };
        if trie.rows < 4 * parents.len() || trie.root().extent().max(trie.leaf_extent()) > trie.rows
        {
            return None;
        }
        let (by_keys, by_codes) = (work(BlockRows::none()), work(plain));
        if by_keys < LEAST_KEYS * trie.rows as f64 || 2.0 * by_codes < by_keys {
            return None;
        }
        let ranks = ranks_by_frequency(trie.keys(1), trie.leaf_extent());
        let (mut words, mut blocks) = (vec![0_u64; ranks.len().div_ceil(64)], BlockRows::default());
        for (parent, keys) in rows() {
            let ranks = || keys.iter().map(|&key| ranks[key as usize]);
            ranks().for_each(|rank| words[rank as usize / 64] |= 1 << (rank % 64));
            let take = |rank: u32| Block {
                bits: std::mem::take(&mut words[rank as usize / 64]),
                index: rank / 64,
            };
            blocks.push(parent, ranks().map(take).filter(|block| block.bits != 0));
        }
        blocks.close();
        (work(&blocks) < 0.7 * by_codes).then(|| Box::new(Self { ranks, rows: blocks }))
    }
}

fn ranks_by_frequency(keys: &[u32], extent: usize) -> Vec<u32> {
    let mut counts = vec![0; extent];
    keys.iter().for_each(|&key| counts[key as usize] += 1);
    let (mut sorter, mut ranks) = (super::Sorter::default(), vec![0; extent]);
    for (rank, &code) in (0..).zip(sorter.order(&[counts], extent).iter().rev()) {
        ranks[code as usize] = rank;
    }
    ranks
}
