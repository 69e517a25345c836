//! A negated atom of one column, such as `!visited(B)`, as a test of one code.
//!
//! Nothing walks such an atom. So an edited one needs no copy: the test asks its trie and its changes.

use super::held::Held;
use super::{Arranged, Column, Input};
use crate::key::{FIRST_NEW, Key, Tuple};
use crate::storage::Changes;

/// Without changes, the trie is in the attribute's codes. With them, it is in its own.
pub struct Tested<'a, V>(Arranged<'a, V>, Option<&'a Changes>);

#[cfg_attr(optimized, inline(always))]
pub fn tested<'a, T: Tuple, V: Clone>(
    held: &'a Held<'_, T, V>,
    input: &Input<'a, V>,
) -> Tested<'a, V> {
    match held.apart() {
        Some((trie, changes)) => Tested(Arranged::Cached(trie, &[]), Some(changes)),
        None => Tested(input.arrange(&[0]), None),
    }
}

/// Whether the relation lacks a code of `attribute`. `own` is its column in edit codes.
#[cfg_attr(optimized, inline(always))]
pub fn absent<'a, T: Key, V>(
    Tested(rows, changes): &'a Tested<'_, V>,
    own: Column<'a, T>,
    attribute: Column<'a, T>,
) -> impl Fn([u32; 1]) -> bool + Sync {
    let (index, extent, changes) = (rows.trie().index(), rows.trie().root().extent(), *changes);
    let has_same_codes =
        attribute.extent() <= FIRST_NEW && own.domain.agrees_with(attribute.domain);
    #[inline(always)]
    move |[code]| {
        let is_stored = |code: u32| (code as usize) < extent && index.find(code).is_some();
        let Some(changes) = changes else { return !is_stored(code) };
        let code = if has_same_codes { Some(code) } else { translate(own, attribute, code) };
        // A change makes a row the opposite of what it is in the trie.
        code.is_none_or(|code| is_stored(code) == changes.get(&[code]).is_some())
    }
}

#[inline(never)]
fn translate<T: Key>(own: Column<'_, T>, attribute: Column<'_, T>, code: u32) -> Option<u32> {
    own.code(&attribute.key(code))
}
