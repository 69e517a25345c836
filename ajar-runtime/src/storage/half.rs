//! A symmetric relation with each pair of mirrored rows once, from the key that has fewer rows.
//!
//! No key then has more than √(2N) rows, and what is counted over both directions can be counted
//! over one and doubled.

use super::Trie;

#[derive(Debug)]
pub(crate) struct Half {
    pub trie: Trie,
    /// The keys that are paired with themselves, which `trie` leaves out.
    pub diagonal: Vec<u32>,
}

impl Half {
    pub(super) fn of(whole: &Trie) -> Self {
        let index = whole.index();
        let rank = |key: u32| (index.child(key).len(), key);
        let (mut parents, mut children, mut diagonal) = (Vec::new(), Vec::new(), Vec::new());
        for &parent in whole.root().keys {
            let (row, own) = (index.child(parent), rank(parent));
            children.extend(row.keys.iter().filter(|&&child| own < rank(child)));
            parents.resize(children.len(), parent);
            diagonal.extend(row.find(parent).map(|_| parent));
        }
        let rows = children.len();
        Self { trie: Trie::build(vec![parents, children], rows), diagonal }
    }
}

pub(super) fn is_symmetric(trie: &Trie) -> bool {
    let (parents, extent) = (trie.root().keys, trie.root().extent());
    let ([_, below], [.., last]) = (&trie.levels[..], parents) else { return false };
    // Most directed graphs fail here, before anything is allocated.
    if extent > 4 * trie.rows + 1024 || !trie.contains(&[below.keys[trie.rows - 1], *last]) {
        return false;
    }
    // Parents come in ascending order, which is the order in which each child must list them.
    let (index, mut met) = (trie.index(), vec![0_u32; extent]);
    parents.iter().all(|parent| {
        index.child(*parent).keys.iter().all(|&child| {
            met.get_mut(child as usize).is_some_and(|met| {
                *met += 1;
                index.child(child).keys.get(*met as usize - 1) == Some(parent)
            })
        })
    })
}
