//! A numbering of a two-column relation's keys by ascending degree, and its rows in that numbering.
//!
//! A key then has at most √(2N) neighbours of higher rank, and the keys that most rows mention are
//! close together. Queries run in these ranks and translate only their results.

use super::view::{Select, Selection, View};
use super::{Sorter, Trie};
use std::sync::OnceLock;

/// The rank of a key that is in no row.
const UNRANKED: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Numbering {
    /// The rank of each code, and where the two columns are apart, then of each code of the second.
    ranks: Vec<u32>,
    /// Where the second column's codes start in `ranks`, or 0.
    second: usize,
    count: usize,
    /// As stored, and transposed.
    selections: [[OnceLock<Selection>; Select::COUNT]; 2],
    upward_positions: OnceLock<Vec<u32>>,
}

impl Numbering {
    fn new(graph: &Trie, two_sided: bool) -> Self {
        let (parents, children) = (graph.root().extent(), graph.leaf_extent());
        let second = if two_sided { parents } else { 0 };
        let mut degrees = vec![0_u32; parents.max(second + children)];
        graph.children().for_each(|(parent, row)| degrees[parent as usize] = row.len() as u32);
        for &child in graph.keys(1) {
            let degree = &mut degrees[second + child as usize];
            *degree = degree.saturating_add(1);
        }
        let (unused, length) =
            (degrees.iter().filter(|&&degree| degree == 0).count(), degrees.len());
        let (mut sorter, mut ranks) = (Sorter::default(), vec![UNRANKED; length]);
        for (rank, &key) in (0..).zip(&sorter.order(&[degrees], length)[unused..]) {
            ranks[key as usize] = rank;
        }
        let (selections, upward_positions) = Default::default();
        Self { ranks, second, count: length - unused, selections, upward_positions }
    }
}

#[derive(Clone, Copy)]
pub struct Ranks<'a> {
    pub(crate) graph: &'a Trie,
    numbering: &'a Numbering,
}

impl Trie {
    /// If `two_sided`, the columns hold different things, and equal codes of the two get two ranks.
    pub fn ranks(&self, two_sided: bool) -> Ranks<'_> {
        let cached = &self.layouts().numberings[usize::from(two_sided)];
        Ranks { graph: self, numbering: cached.get_or_init(|| Numbering::new(self, two_sided)) }
    }
}

impl<'a> Ranks<'a> {
    /// One more than the greatest rank.
    pub(crate) fn count(self) -> usize {
        self.numbering.count
    }

    /// The rank of each code of one column. A key that is in no row has one past `count`.
    pub(crate) fn of_column(self, column: usize) -> &'a [u32] {
        let Numbering { ranks, second, .. } = self.numbering;
        match (*second, column) {
            (0, _) => ranks,
            (_, 0) => &ranks[..*second],
            _ => &ranks[*second..],
        }
    }

    /// The rows in ranks, with the columns swapped if `transposed`, that `select` then keeps.
    pub fn view(self, transposed: bool, select: Select) -> View<'a> {
        self.selection(transposed, self.graph.simplest(select)).view()
    }

    fn selection(self, transposed: bool, select: Select) -> &'a Selection {
        self.numbering.selections[usize::from(transposed)][select as usize].get_or_init(|| {
            if transposed && self.numbering.second == 0 && self.graph.is_symmetric() {
                // One trie for both directions lets twins share their work.
                let (Selection { trie, origins }, mirrors) =
                    (self.selection(false, select), self.graph.mirrors());
                let origins = origins.iter().map(|&row| mirrors[row as usize]).collect();
                return Selection { trie: trie.clone(), origins };
            }
            let (parents, children) = (self.of_column(0), self.of_column(1));
            Selection::new(self.graph, select, |parent, child| {
                let (parent, child) = (parents[parent as usize], children[child as usize]);
                if transposed { [child, parent] } else { [parent, child] }
            })
        })
    }

    /// For each row of a symmetric graph, the position of its edge among those that lead to a higher
    /// rank. A self loop gets the position after the last.
    pub(crate) fn upward_positions(self) -> &'a [u32] {
        self.numbering.upward_positions.get_or_init(|| {
            let (origins, mirrors) =
                (&self.selection(false, Select::Less).origins, self.graph.mirrors());
            let mut positions = vec![origins.len() as u32; self.graph.rows];
            for (position, &row) in (0..).zip(origins) {
                (positions[row as usize], positions[mirrors[row as usize] as usize]) =
                    (position, position);
            }
            positions
        })
    }
}
