//! What a two-column trie is like as a graph. Each finding is kept with the trie.

use super::Trie;

/// The facts that need no memory to find.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub has_self_loops: bool,
    pub longest_row: usize,
}

impl Trie {
    pub(crate) fn outline(&self) -> Outline {
        *self.layouts().outline.get_or_init(|| {
            let has_self_loops =
                self.children().any(|(parent, row)| row.keys.binary_search(&parent).is_ok());
            let longest_row = self.children().map(|(_, row)| row.len()).fold(0, usize::max);
            Outline { has_self_loops, longest_row }
        })
    }

    pub(crate) fn has_self_loops(&self) -> bool {
        self.outline().has_self_loops
    }

    /// Whether each row's mirror image is a row too.
    pub(crate) fn is_symmetric(&self) -> bool {
        *self.layouts().symmetric.get_or_init(|| self.for_each_mirror(|_| ()))
    }

    /// For each row of a symmetric trie, the position of its mirror image.
    pub(crate) fn mirrors(&self) -> &[u32] {
        self.layouts().mirrors.get_or_init(|| {
            let mut mirrors = Vec::with_capacity(self.rows);
            self.for_each_mirror(|position| mirrors.push(position as u32));
            mirrors
        })
    }

    /// Visits the position of each row's mirror image. Gives false at the first row that has none.
    fn for_each_mirror(&self, mut visit: impl FnMut(usize)) -> bool {
        let ([.., parent], [.., child]) = (self.root().keys, self.keys(1)) else { return true };
        // Most directed graphs fail here, before anything is allocated.
        if !self.contains(&[*child, *parent]) {
            return false;
        }
        // Parents come in ascending order, which is the order in which each child must list them.
        let (index, mut met) = (self.index(), vec![0_u32; self.root().extent()]);
        self.children().all(|(parent, row)| {
            row.keys.iter().all(|&child| {
                met.get_mut(child as usize).is_some_and(|met| {
                    let (back, place) = (index.child(child), *met as usize);
                    *met += 1;
                    visit(back.first + place);
                    back.keys.get(place) == Some(&parent)
                })
            })
        })
    }
}
