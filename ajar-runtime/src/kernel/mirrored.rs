//! Counts the rows of a symmetric relation that have both keys in one set, from half of those rows.

use super::common::count_by_search;
use super::{Counted, Hoisted, Operand, count_marked};
use crate::error::Fault;
use crate::platform::Cpu;
use crate::storage::Trie;

pub struct Mirrored<'a> {
    half: Counted<'a>,
    diagonal: &'a [u32],
}

impl<'a> Mirrored<'a> {
    /// `None` unless `trie` is symmetric.
    #[inline]
    pub fn new(trie: &'a Trie) -> Option<Self> {
        let half = trie.half()?;
        Some(Self { half: Counted::below(&half.trie, true), diagonal: &half.diagonal })
    }
}

/// `count_marked` for one hoisted row, which may turn out to be `parents`.
#[inline(always)]
pub fn count_mirrored(
    cpu: Cpu,
    parents: &[u32],
    whole: &Counted<'_>,
    mirrored: &Option<Mirrored<'_>>,
    against: [(&mut Hoisted, Operand<'_>); 1],
) -> Result<u64, Fault> {
    let (counted, copies, diagonal) = match mirrored {
        Some(Mirrored { half, diagonal }) if std::ptr::eq(parents, against[0].1.keys()) => {
            (half, 2, if diagonal.is_empty() { 0 } else { count_by_search(parents, [diagonal]) })
        }
        _ => (whole, 1, 0),
    };
    Ok(copies * count_marked(cpu, parents, counted, against)? + diagonal)
}
