//! Copies a trie with its changes applied: all of it, or only the rows below some keys.
//!
//! What lies between two changes is copied in one piece on every level.

use super::changes::{Change, Changes, Node};
use crate::platform::step;
use crate::storage::{Level, Row, Trie};
use std::mem::take;
use std::ops::Range;

/// Copying this many keys costs about as much as looking one up.
const COPIES_PER_LOOKUP: usize = 64;

/// Where the annotations of consecutive rows of the copy are.
#[derive(Debug)]
pub(crate) enum Piece {
    /// With these rows of the trie.
    Stored(Range<usize>),
    /// In this slot.
    Added(u32),
}

struct Splice<'a> {
    trie: &'a Trie,
    changes: Option<&'a Changes>,
    /// For the first levels, the ascending codes that are asked for. Others may be copied too.
    wanted: &'a [&'a [u32]],
    levels: &'a mut [Level],
    pieces: Option<&'a mut Vec<Piece>>,
    /// The steps after which it gives up.
    limit: usize,
    work: Work,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    /// The keys that were looked up or copied.
    pub steps: usize,
    /// The removed rows that were stepped over.
    pub skipped: usize,
}

impl Trie {
    /// This trie with `changes` applied, of which so many are `added` rows. `pieces` is for rows with
    /// annotations. The trie has at least one level.
    pub(crate) fn merged(
        &self,
        changes: &Changes,
        added: usize,
        pieces: Option<&mut Vec<Piece>>,
    ) -> Self {
        let room = |own: &[u32]| Vec::with_capacity(own.len() + added);
        let level = |own: &Level| Level::new(room(&own.keys), room(&own.starts));
        let mut levels = Vec::from_iter(self.levels.iter().map(level));
        Splice::run((self, Some(changes)), &[], usize::MAX, &mut levels, pieces);
        for Level { keys, starts } in &mut levels {
            keys.to_mut().shrink_to_fit();
            starts.shrink_to_fit();
        }
        let rows = levels[levels.len() - 1].keys.len();
        Self::new(levels, rows)
    }

    /// Overwrites this trie with at least those of `rows` whose first levels have `wanted` codes,
    /// which ascend. Gives up, with `None` and a trie that is not to be read, after `limit` steps.
    #[inline]
    pub(crate) fn copy_excerpt(
        &mut self,
        rows: (&Self, Option<&Changes>),
        wanted: &[&[u32]],
        limit: usize,
        pieces: Option<&mut Vec<Piece>>,
    ) -> Option<Work> {
        let (mut levels, by_code) = (take(&mut self.levels), take(&mut self.by_code));
        if levels.len() != rows.0.levels.len() {
            levels.resize_with(rows.0.levels.len(), Level::default);
        }
        let work = Splice::run(rows, wanted, limit, &mut levels, pieces);
        // A table by code would cost more than the excerpt.
        let has_no_table = by_code.get().is_some_and(Vec::is_empty);
        let by_code = if has_no_table { by_code } else { Vec::new().into() };
        let rows = levels[levels.len() - 1].keys.len();
        *self = Self { levels, rows, by_code, is_excerpt: true, ..Self::default() };
        work
    }
}

impl Splice<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn run(
        (trie, changes): (&Trie, Option<&Changes>),
        wanted: &[&[u32]],
        limit: usize,
        levels: &mut [Level],
        mut pieces: Option<&mut Vec<Piece>>,
    ) -> Option<Work> {
        for Level { keys, starts } in &mut *levels {
            keys.to_mut().clear();
            starts.clear();
        }
        pieces.iter_mut().for_each(|pieces| pieces.clear());
        let mut splice =
            Splice { trie, changes, wanted, levels, pieces, limit, work: Work::default() };
        let outcome = splice.root().map(|()| splice.work);
        step(splice.work.steps.min(limit));
        for depth in 1..levels.len() {
            let end = levels[depth].keys.len() as u32;
            levels[depth - 1].starts.push(end);
        }
        outcome
    }
}

impl<'a> Splice<'a> {
    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.work.steps += steps;
        (self.work.steps <= self.limit).then_some(())
    }

    #[inline(always)]
    fn node(&self, number: Option<u32>) -> &'a Node {
        self.changes.zip(number).map_or(Node::EMPTY, |(changes, number)| changes.node(number))
    }

    /// Whether to look `wanted` up among `keys` keys of level `depth`, and not to copy them all.
    #[inline(always)]
    fn looks_up(&self, depth: usize, wanted: &[u32], keys: usize) -> bool {
        let is_last = depth + 1 == self.levels.len();
        if is_last { wanted.len() * COPIES_PER_LOOKUP <= keys } else { wanted.len() <= keys }
    }

    /// As `siblings`, but with the first level's index for the lookups.
    fn root(&mut self) -> Option<()> {
        let (root, node) = (self.trie.root(), self.node(Some(0)));
        let Some(&wanted) = self.wanted.first() else { return self.all(0, root, node) };
        self.spend(wanted.len())?;
        let index = self.trie.index();
        match (&mut *self.levels, &self.pieces) {
            // Tests of membership are unpredictable, so a set's are made without a branch.
            ([Level { keys, .. }], None) => {
                let keys = keys.to_mut();
                keys.resize(wanted.len(), 0);
                let mut length = 0;
                for &key in wanted {
                    keys[length] = key;
                    // A change makes a row the opposite of what it is in the trie.
                    length += usize::from(
                        (!root.is_empty() && index.find(key).is_some()) != node.has(key),
                    );
                }
                keys.truncate(length);
            }
            ([_], _) => {
                wanted.iter().for_each(|&key| self.leaf(key, index.find(key), node.get(key)))
            }
            _ => {
                for (turn, &key) in wanted.iter().enumerate() {
                    index.prefetch_row::<()>(wanted, turn, &[]);
                    self.parent(0, key, index.child(key), node.get(key))?;
                }
            }
        }
        Some(())
    }

    /// Copies the children of one node, which are `row` in the trie and `node` in the changes.
    #[cfg_attr(optimized, inline(always))]
    fn siblings(&mut self, depth: usize, row: Row<'a>, node: &Node) -> Option<()> {
        match self.wanted.get(depth) {
            Some(wanted) if self.looks_up(depth, wanted, row.len() + node.len()) => {
                self.some(depth, row, node)
            }
            _ if node.len() == 0 => self.copy(depth, row),
            _ => self.all(depth, row, node),
        }
    }

    fn some(&mut self, depth: usize, mut row: Row<'a>, node: &Node) -> Option<()> {
        let wanted = self.wanted[depth];
        self.spend(wanted.len())?;
        wanted.iter().try_for_each(|&key| self.entry(depth, key, row.advance(key), node.get(key)))
    }

    fn all(&mut self, depth: usize, mut row: Row<'a>, node: &Node) -> Option<()> {
        self.spend(node.len())?;
        for &(key, change) in node.sorted().iter() {
            let rest = row.skip_to(key);
            self.copy(depth, row.slice(0..rest.first - row.first))?;
            let position = (rest.keys.first() == Some(&key)).then_some(rest.first);
            self.entry(depth, key, position, Some(change))?;
            row = rest.slice(usize::from(position.is_some())..rest.len());
        }
        self.copy(depth, row)
    }

    /// Copies `key`, which may have a `position` in the trie and an entry in the changes.
    #[cfg_attr(optimized, inline(always))]
    fn entry(
        &mut self,
        depth: usize,
        key: u32,
        position: Option<usize>,
        change: Option<u32>,
    ) -> Option<()> {
        if depth + 1 == self.levels.len() {
            self.leaf(key, position, change);
            return Some(());
        }
        let children = position.map_or(Row::EMPTY, |at| self.trie.descent(depth).child(at));
        self.parent(depth, key, children, change)
    }

    #[cfg_attr(optimized, inline(always))]
    fn parent(
        &mut self,
        depth: usize,
        key: u32,
        children: Row<'a>,
        node: Option<u32>,
    ) -> Option<()> {
        let start = self.levels[depth + 1].keys.len();
        self.siblings(depth + 1, children, self.node(node))?;
        if self.levels[depth + 1].keys.len() > start {
            self.levels[depth].keys.to_mut().push(key);
            self.levels[depth].starts.push(start as u32);
        }
        Some(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn leaf(&mut self, key: u32, position: Option<usize>, change: Option<u32>) {
        let piece = match (change.map(Change::unpack), position) {
            (Some(Change::Added(slot)), _) => Piece::Added(slot),
            (Some(Change::Removed), _) => return self.work.skipped += 1,
            (None, Some(row)) => Piece::Stored(row..row + 1),
            (None, None) => return,
        };
        self.levels[self.levels.len() - 1].keys.to_mut().push(key);
        if let Some(pieces) = &mut self.pieces {
            pieces.push(piece);
        }
    }

    /// Copies unchanged siblings and all that is below them.
    #[cfg_attr(optimized, inline(always))]
    fn copy(&mut self, depth: usize, row: Row<'a>) -> Option<()> {
        if row.is_empty() {
            return Some(());
        }
        let (mut span, last) = (row.first..row.first + row.len(), self.levels.len() - 1);
        for level in depth..last {
            self.spend(span.len())?;
            let Level { keys, starts } = &self.trie.levels[level];
            let shift = (self.levels[level + 1].keys.len() as u32).wrapping_sub(starts[span.start]);
            let copy = &mut self.levels[level];
            copy.keys.to_mut().extend_from_slice(&keys[span.clone()]);
            copy.starts.extend(starts[span.clone()].iter().map(|start| start.wrapping_add(shift)));
            span = starts[span.start] as usize..starts[span.end] as usize;
        }
        self.spend(span.len())?;
        let copy = self.levels[last].keys.to_mut();
        self.trie.leaf_keys(span.clone()).for_each(|keys| copy.extend_from_slice(keys));
        if let Some(pieces) = &mut self.pieces {
            pieces.push(Piece::Stored(span));
        }
        Some(())
    }
}
