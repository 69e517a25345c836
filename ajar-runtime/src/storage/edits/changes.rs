//! The rows in which a relation differs from its trie, as a second trie that is cheap to change.

use super::code_map::CodeMap;
use crate::key::{Codes, MAX_COLUMNS};
use std::borrow::Cow;

/// Up to so many entries a node is a sorted list. The root is mostly looked up in, and the other
/// nodes are mostly read in order.
const LISTED_IN_ROOT: usize = 16;
const LISTED_BELOW: usize = 256;

/// What has happened to one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    /// The trie has the row, and the relation does not.
    Removed,
    /// The trie lacks the row. Its annotation is in this slot.
    Added(u32),
}

impl Change {
    #[cfg_attr(optimized, inline(always))]
    fn pack(self) -> u32 {
        match self {
            Self::Removed => 0,
            Self::Added(slot) => slot + 1,
        }
    }

    #[inline(always)]
    pub(super) fn unpack(packed: u32) -> Self {
        packed.checked_sub(1).map_or(Self::Removed, Self::Added)
    }
}

/// Maps codes to the numbers of child nodes, or in the last level to packed changes.
#[derive(Debug)]
pub(super) enum Node {
    Listed(Vec<(u32, u32)>),
    Mapped(Box<CodeMap>),
}

impl Node {
    pub const EMPTY: &Self = &Self::Listed(Vec::new());

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Listed(entries) => entries.len(),
            Self::Mapped(map) => map.len(),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(&self, code: u32) -> Option<u32> {
        match self {
            Self::Listed(entries) => {
                entries.binary_search_by_key(&code, |entry| entry.0).ok().map(|at| entries[at].1)
            }
            Self::Mapped(map) => map.get(code),
        }
    }

    #[inline(always)]
    pub fn has(&self, code: u32) -> bool {
        self.get(code).is_some()
    }

    /// The entries by ascending code.
    #[inline]
    pub fn sorted(&self) -> Cow<'_, [(u32, u32)]> {
        match self {
            Self::Listed(entries) => entries.into(),
            Self::Mapped(map) => map.sorted().into(),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn insert(&mut self, code: u32, value: u32, most_listed: usize) {
        match self {
            Self::Listed(entries) if entries.len() < most_listed => {
                entries.insert(entries.partition_point(|entry| entry.0 < code), (code, value));
            }
            Self::Listed(entries) => {
                *self = Self::Mapped(Box::new(entries.drain(..).chain([(code, value)]).collect()));
            }
            Self::Mapped(map) => map.insert(code, value),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn remove(&mut self, code: u32, is_root: bool) {
        match self {
            Self::Listed(entries) => _ = entries.remove(entries.partition_point(|it| it.0 < code)),
            Self::Mapped(map) => {
                map.remove(code);
                // Only a merge reads the root in order, and that frees it.
                if !is_root && map.is_wasteful() {
                    self.shrink();
                }
            }
        }
    }

    #[cold]
    fn shrink(&mut self) {
        let entries = self.sorted().into_owned();
        *self = match entries.len() {
            ..=LISTED_BELOW => Self::Listed(entries),
            _ => Self::Mapped(Box::new(entries.into_iter().collect())),
        };
    }
}

/// Its rows have one or more codes each, all equally many.
#[derive(Debug)]
pub(crate) struct Changes {
    /// The root is the first.
    nodes: Vec<Node>,
    /// The nodes that have no parent. They are empty, and keep a little memory for the next use.
    free: Vec<u32>,
}

impl Default for Changes {
    fn default() -> Self {
        Self { nodes: vec![Node::Listed(Vec::new())], free: Vec::new() }
    }
}

impl Changes {
    #[inline(always)]
    pub(super) fn node(&self, number: u32) -> &Node {
        &self.nodes[number as usize]
    }

    /// The number of the node below `codes`, or the packed change if they are a whole row.
    #[cfg_attr(optimized, inline(always))]
    fn follow(&self, codes: &[u32]) -> Option<u32> {
        let mut number = 0;
        for &code in codes {
            number = self.node(number).get(code)?;
        }
        Some(number)
    }

    #[inline(always)]
    pub fn get(&self, row: &[u32]) -> Option<Change> {
        self.follow(row).map(Change::unpack)
    }

    /// How many codes follow `prefix`, which is shorter than a row.
    #[inline]
    pub fn count_below(&self, prefix: &[u32]) -> usize {
        self.follow(prefix).map_or(0, |node| self.node(node).len())
    }

    /// Records the change of a row that has none, or with `None` forgets that of a row that has one.
    #[cfg_attr(optimized, inline(always))]
    pub fn set(&mut self, row: &[u32], change: Option<Change>) {
        match change {
            Some(change) => self.insert(row, change),
            None => self.remove(row),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn insert(&mut self, row: &[u32], change: Change) {
        let (mut node, mut most_listed) = (0, LISTED_IN_ROOT);
        for &code in &row[..row.len() - 1] {
            node = self.node(node).get(code).unwrap_or_else(|| {
                let child = self.free.pop().unwrap_or_else(|| {
                    self.nodes.push(Node::Listed(Vec::new()));
                    self.nodes.len() as u32 - 1
                });
                self.nodes[node as usize].insert(code, child, most_listed);
                child
            });
            most_listed = LISTED_BELOW;
        }
        self.nodes[node as usize].insert(row[row.len() - 1], change.pack(), most_listed);
    }

    #[cfg_attr(optimized, inline(always))]
    fn remove(&mut self, row: &[u32]) {
        let mut path = [0; MAX_COLUMNS];
        for depth in 1..row.len() {
            path[depth] = self.node(path[depth - 1]).get(row[depth - 1]).expect("a changed row");
        }
        for (&number, &code) in path.iter().zip(row).rev() {
            let node = &mut self.nodes[number as usize];
            node.remove(code, number == 0);
            if node.len() > 0 || number == 0 {
                return;
            }
            if matches!(node, Node::Listed(entries) if entries.capacity() > LISTED_IN_ROOT) {
                *node = Node::Listed(Vec::new());
            }
            self.free.push(number);
        }
    }

    /// The same changes, with level `i` holding what level `order[i]` holds here.
    pub fn reordered(&self, order: &[u8]) -> Self {
        let mut reordered = Self::default();
        self.visit(0, 0, order.len(), &mut Codes::default(), &mut |row, change| {
            reordered.insert(&Self::permute(row, order)[..order.len()], change);
        });
        reordered
    }

    #[inline]
    pub fn permute(row: &[u32], order: &[u8]) -> Codes {
        let mut codes = Codes::default();
        codes.iter_mut().zip(order).for_each(|(code, &column)| *code = row[usize::from(column)]);
        codes
    }

    fn visit(
        &self,
        node: u32,
        depth: usize,
        arity: usize,
        row: &mut Codes,
        each: &mut dyn FnMut(&Codes, Change),
    ) {
        for &(code, value) in self.node(node).sorted().iter() {
            row[depth] = code;
            if depth + 1 == arity {
                each(row, Change::unpack(value));
            } else {
                self.visit(value, depth + 1, arity, row, each);
            }
        }
    }
}
