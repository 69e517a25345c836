//! Bit blocks over a numbering of the leaves by how often they occur.
//!
//! Where codes are in no useful order, as with hashes or names, a row's keys share few blocks. In a
//! skewed relation most keys of most rows are among the frequent ones, so their ranks share many.

use super::blocks::visits;
use super::{Block, BlockRows, Trie};

/// Below this many keys in the row that a typical visit meets, there is little to save.
const LEAST_KEYS: f64 = 12.0;

#[derive(Debug)]
pub struct FrequentFirst {
    /// By code.
    pub(crate) ranks: Vec<u32>,
    /// For every row, in no order within it.
    pub(crate) rows: BlockRows,
}

impl FrequentFirst {
    pub(super) fn of(trie: &Trie) -> Option<Self> {
        let (plain, parents) = (trie.blocks(), trie.root().keys);
        let rows = || (0..parents.len()).map(|at| (parents[at], trie.descent(0).child(at).keys));
        let work = |blocks: &BlockRows| -> f64 {
            rows().map(|(parent, keys)| visits(keys, blocks.of(parent).len())).sum()
        };
        if trie.is_excerpt
            || trie.rows < 4 * parents.len()
            || trie.root().extent().max(trie.leaf_extent()) > trie.rows
        {
            return None;
        }
        let mut counts = vec![0; trie.leaf_extent()];
        trie.keys(1).iter().for_each(|&key| counts[key as usize] += 1);
        if are_grouped(&counts, trie.rows)
            || work(BlockRows::none()) < LEAST_KEYS * trie.rows as f64
        {
            return None;
        }
        let ranks = ranks_by_frequency(counts);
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
        // A block has three times the bytes of a key.
        let pays = 5 * blocks.len() <= 4 * trie.rows && work(&blocks) < 0.7 * work(plain);
        pays.then_some(Self { ranks, rows: blocks })
    }
}

/// Whether neighbouring codes already have similar counts.
fn are_grouped(counts: &[u32], rows: usize) -> bool {
    let jumps: u64 = counts.iter().zip(&counts[1..]).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
    3 * jumps < 2 * rows as u64
}

fn ranks_by_frequency(counts: Vec<u32>) -> Vec<u32> {
    let extent = counts.len();
    let (mut sorter, mut ranks) = (super::Sorter::default(), vec![0; extent]);
    for (rank, &code) in (0..).zip(sorter.order(&[counts], extent).iter().rev()) {
        ranks[code as usize] = rank;
    }
    ranks
}
