//! The number of distinct keys in several rows of a binary trie, found without listing them.

use crate::error::Fault;
use crate::platform::{Cpu, Path, Reservation, Reusable, dispatched, step, took};
use crate::storage::{BlockRows, ListedIndex, Trie};

pub struct Union {
    /// By code, the last `turn` in which it was met.
    turns: Vec<u32>,
    turn: u32,
    /// All zero between calls.
    words: Vec<u64>,
    reservation: Reservation,
}

impl Reusable for Union {
    fn new(reservation: Reservation) -> Self {
        Self { turns: Vec::new(), turn: 0, words: Vec::new(), reservation }
    }

    fn reset(&mut self) {}
}

/// A trie's rows, in the layout that suits a union.
#[derive(Clone, Copy)]
pub struct United<'a> {
    index: ListedIndex<'a>,
    extent: usize,
    /// With whether every row has its blocks.
    blocks: (&'a BlockRows, bool),
}

impl<'a> United<'a> {
    pub fn new(trie: &'a Trie) -> Self {
        let blocks = trie.frequent_first().map_or((trie.blocks(), false), |it| (&it.rows, true));
        Self { index: trie.listed_index(), extent: trie.leaf_extent(), blocks }
    }
}

impl Union {
    #[cfg_attr(optimized, inline(always))]
    pub fn count(&mut self, cpu: Cpu, parents: &[u32], rows: &United<'_>) -> Result<u64, Fault> {
        step(parents.len());
        match parents {
            [only] => Ok(rows.index.child(*only).len() as u64),
            _ if rows.blocks.0.is_empty() => self.count_keys(parents, rows),
            _ => count_bits(cpu, self, parents, rows),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn count_keys(&mut self, parents: &[u32], rows: &United<'_>) -> Result<u64, Fault> {
        took(Path::UnionOfKeys);
        if self.turns.len() < rows.extent || self.turn == u32::MAX {
            self.start_again(rows.extent)?;
        }
        self.turn += 1;
        let (turns, turn, mut count) = (&mut self.turns[..], self.turn, 0);
        for &parent in parents {
            let keys = rows.index.child(parent).keys;
            step(keys.len());
            for &key in keys {
                count += u64::from(std::mem::replace(&mut turns[key as usize], turn) != turn);
            }
        }
        Ok(count)
    }

    #[cold]
    fn start_again(&mut self, extent: usize) -> Result<(), Fault> {
        self.turn = 0;
        self.turns.clear();
        self.reservation.lengthen(&mut self.turns, extent, 0)
    }
}

dispatched! {
    pub fn count_bits(union: &mut Union, parents: &[u32], rows: &United<'_>) -> Result<u64, Fault> = or_rows;
}

#[cfg_attr(optimized, inline(always))]
fn or_rows(_: Cpu, union: &mut Union, parents: &[u32], rows: &United<'_>) -> Result<u64, Fault> {
    took(Path::UnionOfBits);
    union.reservation.lengthen(&mut union.words, rows.extent.div_ceil(64), 0)?;
    let (words, mut count) = (&mut union.words[..rows.extent.div_ceil(64)], 0);
    let visited = each_word(
        parents,
        rows,
        #[inline(always)]
        |index, bits| words[index] |= bits,
    );
    let mut take = |word: &mut u64| count += u64::from(std::mem::take(word).count_ones());
    if 4 * visited > words.len() {
        words.iter_mut().for_each(take);
    } else {
        each_word(
            parents,
            rows,
            #[inline(always)]
            |index, _| take(&mut words[index]),
        );
    }
    Ok(count)
}

/// Visits the keys of the rows as the place of a word and bits in it, and says how often it did.
#[cfg_attr(optimized, inline(always))]
fn each_word(parents: &[u32], rows: &United<'_>, mut visit: impl FnMut(usize, u64)) -> usize {
    let ((blocks, has_all), mut visited) = (rows.blocks, 0);
    for &parent in parents {
        let own = blocks.of(parent);
        let keys = if own.is_empty() && !has_all { rows.index.child(parent).keys } else { &[] };
        for block in own {
            visit(block.index as usize, block.bits);
        }
        for &key in keys {
            visit(key as usize / 64, 1 << (key % 64));
        }
        visited += own.len() + keys.len();
    }
    step(visited);
    visited
}
