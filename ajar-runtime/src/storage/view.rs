//! Some of the rows of a two-column trie, chosen by how their two codes compare.

use super::Trie;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Select {
    All,
    Unequal,
    Less,
    Greater,
    /// The self loops, as a trie of one column.
    Equal,
}

impl Select {
    pub(super) const COUNT: usize = 5;

    fn keeps(self, parent: u32, child: u32) -> bool {
        match self {
            Self::All => true,
            Self::Unequal => parent != child,
            Self::Less => parent < child,
            Self::Greater => parent > child,
            Self::Equal => parent == child,
        }
    }
}

#[derive(Debug)]
pub(super) struct Selection {
    pub trie: Arc<Trie>,
    /// For each row, its position in the trie that it was taken from.
    pub origins: Vec<u32>,
}

/// A selection, or a whole trie.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) trie: &'a Trie,
    /// `None` for a whole trie, whose rows are where they were.
    pub(crate) origins: Option<&'a [u32]>,
}

impl Selection {
    /// `renumber` gives each row of `whole` its new codes, which `select` then compares.
    pub fn new(whole: &Trie, select: Select, renumber: impl Fn(u32, u32) -> [u32; 2]) -> Self {
        let (mut columns, mut kept, mut length) =
            (vec![vec![0; whole.rows + 1]; 2], vec![0; whole.rows + 1], 0);
        for (parent, row) in whole.children() {
            for (position, &child) in (row.first as u32..).zip(row.keys) {
                let [first, second] = renumber(parent, child);
                (columns[0][length], columns[1][length], kept[length]) = (first, second, position);
                length += usize::from(select.keeps(first, second));
            }
        }
        columns.truncate(if select == Select::Equal { 1 } else { 2 });
        columns.iter_mut().for_each(|column| column.truncate(length));
        let (trie, order) = Trie::build_distinct(columns, length, true);
        Self {
            trie: Arc::new(trie),
            origins: order.iter().map(|&row| kept[row as usize]).collect(),
        }
    }

    pub fn view(&self) -> View<'_> {
        View { trie: &self.trie, origins: Some(&self.origins) }
    }
}

impl Trie {
    /// For a trie of two columns.
    pub fn view(&self, select: Select) -> View<'_> {
        match self.simplest(select) {
            Select::All => View { trie: self, origins: None },
            select => {
                let cached = &self.layouts().selections[select as usize];
                cached
                    .get_or_init(|| Selection::new(self, select, |parent, child| [parent, child]))
                    .view()
            }
        }
    }

    /// A selection of the same rows that more queries share.
    pub(super) fn simplest(&self, select: Select) -> Select {
        if select == Select::Unequal && !self.has_self_loops() { Select::All } else { select }
    }
}
