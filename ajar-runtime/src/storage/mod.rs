//! Flat tries over codes: one array of keys and one of offsets for each level.

mod blocks;
mod build;
mod check;
mod complete;
mod edits;
mod extremes;
mod frequent;
mod grid;
mod lengths;
mod pairs;
#[cfg(feature = "parallel")]
mod parallel;
mod ranks;
mod row;
mod shared;
mod sort;
mod sparse_index;
mod statistics;
mod symmetry;
mod view;
mod walk;

pub use blocks::{Block, BlockRows};
pub(crate) use complete::same_keys;
pub(crate) use edits::{Change, Changes, Piece, Work, sort_distinct};
pub(crate) use extremes::Extremes;
pub use frequent::FrequentFirst;
pub(crate) use lengths::WINDOW;
pub use ranks::Ranks;
pub(crate) use row::search;
pub use row::{Descent, Index, ListedIndex, Row, run_on};
pub(crate) use shared::{SharedTrie, Spare};
pub use sort::Sorter;
pub(crate) use statistics::DegreeHistogram;
pub use view::{Select, View};
pub use walk::Walk;

use std::borrow::Cow;
use std::sync::OnceLock;

/// The most attributes that a bag holds, and so the most levels of a message.
pub(crate) const MAX_LEVELS: usize = 32;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Level {
    /// Ascending within each parent. A complete last level has those of one parent only, and a
    /// vector with the keys `0..n` borrows them.
    pub keys: Cow<'static, [u32]>,
    /// Key `i`'s children are `starts[i]..starts[i + 1]` of the next level. The last has none.
    pub starts: Vec<u32>,
}

/// A set of rows in lexicographic order. What it computes on demand it keeps, so only the tries of
/// relations, which never change, are asked for that. A row's number is its position in the last level.
#[derive(Debug, Default)]
pub struct Trie {
    pub(crate) levels: Vec<Level>,
    pub(crate) rows: usize,
    /// Whether it has several levels, and all rows of the last share their keys.
    pub(crate) is_complete: bool,
    /// For each code of the first level, where its children start; empty where that is not worth it.
    by_code: OnceLock<Vec<u32>>,
    leaf_range: OnceLock<[u32; 2]>,
    /// It serves one query, so a layout that only pays when it is used again is not built.
    is_excerpt: bool,
    /// Apart, since a small query makes and drops a trie in every call.
    layouts: OnceLock<Box<Layouts>>,
}

#[derive(Debug, Default)]
struct Layouts {
    listed_leaves: OnceLock<Vec<u32>>,
    blocks: OnceLock<BlockRows>,
    symmetric: OnceLock<bool>,
    mirrors: OnceLock<Vec<u32>>,
    outline: OnceLock<symmetry::Outline>,
    selections: [OnceLock<view::Selection>; Select::COUNT],
    /// With one side, and with two.
    numberings: [OnceLock<ranks::Numbering>; 2],
    /// For each level, of its least and of its greatest children.
    extremes: OnceLock<Vec<OnceLock<Extremes>>>,
    frequent_first: OnceLock<Option<FrequentFirst>>,
    by_length: OnceLock<Vec<u32>>,
    histograms: OnceLock<Vec<DegreeHistogram>>,
    sparse_index: OnceLock<Option<crate::key::RankedBits>>,
}

impl PartialEq for Trie {
    fn eq(&self, other: &Self) -> bool {
        self.rows == other.rows && self.levels == other.levels
    }
}

impl Trie {
    pub(crate) fn new(levels: Vec<Level>, rows: usize) -> Self {
        Self { levels, rows, ..Self::default() }.finished()
    }

    fn finished(mut self) -> Self {
        self.assert_well_formed();
        self.drop_repeated_keys();
        if self.is_complete {
            self.levels.last_mut().into_iter().for_each(|last| last.keys.to_mut().shrink_to_fit());
        }
        self
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The keys of the first level.
    #[inline(always)]
    pub fn root(&self) -> Row<'_> {
        Row { keys: &self.levels[0].keys, first: 0 }
    }

    /// The key at each position of `level`. A complete level has to list them first.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn keys(&self, level: usize) -> &[u32] {
        match self.key_mask(level) {
            0 => self.layouts().listed_leaves.get_or_init(|| self.listed_leaves()),
            _ => &self.levels[level].keys,
        }
    }

    /// The memory that the keys of all rows of `level` lie in.
    #[inline(always)]
    pub fn stored_keys(&self, level: usize) -> &[u32] {
        &self.levels[level].keys
    }

    /// The way from positions of `level` to their children.
    #[inline(always)]
    pub fn descent(&self, level: usize) -> Descent<'_> {
        let (starts, keys) = (&self.levels[level].starts, &self.levels[level + 1].keys);
        Descent { starts, keys, mask: self.key_mask(level + 1) }
    }

    /// Each key of the first level, with the row below it.
    #[inline]
    pub(crate) fn children(&self) -> impl Iterator<Item = (u32, Row<'_>)> {
        let below = self.descent(0);
        self.root()
            .keys
            .iter()
            .enumerate()
            .map(move |(position, &key)| (key, below.child(position)))
    }

    /// Looks up first-level keys in constant time, unless they are few and far apart.
    #[cfg_attr(optimized, inline(always))]
    pub fn index(&self) -> Index<'_> {
        let level = &self.levels[0];
        let complete = self.root().extent() == level.keys.len();
        Index {
            trie: self,
            complete: if complete { level.keys.len() } else { 0 },
            by_code: if complete {
                &level.starts
            } else {
                self.by_code.get_or_init(|| self.offsets_by_code())
            },
            children: self.levels.get(1).map_or(&[], |next| &next.keys[..]),
            mask: self.key_mask(1),
        }
    }

    /// For a trie of two levels.
    #[inline(always)]
    pub(crate) fn listed_index(&self) -> ListedIndex<'_> {
        let Index { trie, complete, by_code, .. } = self.index();
        Index { trie, complete, by_code, children: self.keys(1), mask: u32::MAX }
    }

    fn offsets_by_code(&self) -> Vec<u32> {
        let (level, extent) = (&self.levels[0], self.root().extent());
        if extent > 16 * self.rows + 1024 {
            return Vec::new();
        }
        let mut by_code = vec![0; extent + 1];
        for (position, &key) in level.keys.iter().enumerate() {
            by_code[key as usize + 1] = level.span(position).1;
        }
        let mut end = 0;
        for offset in &mut by_code {
            end = end.max(*offset);
            *offset = end;
        }
        by_code
    }

    #[inline(always)]
    fn layouts(&self) -> &Layouts {
        self.layouts.get_or_init(Box::default)
    }

    /// The second level of a binary trie as bit blocks; none where its rows are too sparse.
    #[cfg_attr(optimized, inline(always))]
    pub fn blocks(&self) -> &BlockRows {
        if self.is_excerpt {
            return BlockRows::none();
        }
        self.layouts().blocks.get_or_init(|| BlockRows::new(self))
    }

    /// Only where it makes far fewer blocks than the codes do.
    #[inline(always)]
    pub(crate) fn frequent_first(&self) -> Option<&FrequentFirst> {
        self.layouts().frequent_first.get_or_init(|| FrequentFirst::of(self)).as_ref()
    }

    /// The positions of the level before the last, by the length of their rows within each `WINDOW`, or none.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn by_length(&self) -> &[u32] {
        let starts = &self.levels[self.levels.len() - 2].starts;
        if starts.len() <= lengths::FEW_ROWS {
            return &[];
        }
        self.layouts().by_length.get_or_init(|| lengths::by_length(starts))
    }

    /// The least and the greatest key of the last level.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn leaf_range(&self) -> [u32; 2] {
        *self.leaf_range.get_or_init(|| {
            if let [only] = &self.levels[..]
                && let (Some(&least), Some(&most)) = (only.keys.first(), only.keys.last())
            {
                return [least, most];
            }
            let keys = self.levels.last().map_or(&[][..], |last| &last.keys[..]).iter();
            keys.fold([u32::MAX, 0], |[least, most], &key| [least.min(key), most.max(key)])
        })
    }

    /// One more than the greatest key of the last level.
    #[inline(always)]
    pub fn leaf_extent(&self) -> usize {
        self.leaf_range()[1] as usize + 1
    }

    /// The position, in the level of the last code, of the rows that start with `codes`.
    #[inline]
    pub fn position(&self, codes: &[u32]) -> Option<usize> {
        match codes {
            [] => (!self.is_empty()).then_some(0),
            [above @ .., last] => self.below(above).find(*last),
        }
    }

    /// The keys that follow `codes`.
    #[cfg_attr(optimized, inline(always))]
    pub fn below(&self, codes: &[u32]) -> Row<'_> {
        let [first, rest @ ..] = codes else { return self.root() };
        let mut row = self.index().child(*first);
        for (level, &code) in (1..).zip(rest) {
            let Some(position) = row.find(code) else { return Row::EMPTY };
            row = self.descent(level).child(position);
        }
        row
    }

    /// Whether some row starts with `codes`.
    #[cfg_attr(optimized, inline(always))]
    pub fn contains(&self, codes: &[u32]) -> bool {
        match codes {
            [only] => self.index().find(*only).is_some(),
            _ => self.position(codes).is_some(),
        }
    }
}
