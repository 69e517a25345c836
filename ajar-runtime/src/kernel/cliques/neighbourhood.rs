//! Renumbers a few keys by their positions, and lists or plots a relation's rows among them.
//!
//! Listing a link is the generic join of its two attributes, so it stays within the bag's bound.

use super::matrix::{Bits, both, cliques_within, with_width};
use crate::error::Fault;
use crate::kernel::intersect::Marks;
use crate::kernel::walk::SKEW;
use crate::platform::{Cpu, Reservation, dispatched, step};
use crate::storage::{ListedIndex, Row};

/// Bounds the matrices, and lets two positions share a `u32`.
pub const MOST_KEYS: usize = 1024;

pub struct Neighbourhood {
    marks: Marks,
    /// The rows of one link, as `source << 16 | target`. Only the first `length` count.
    pairs: Vec<u32>,
    length: usize,
    matrices: [Vec<u64>; 2],
    pub reservation: Reservation,
}

#[inline(always)]
pub fn unpack(pair: u32) -> (usize, usize) {
    (pair as usize >> 16, pair as usize & 0xFFFF)
}

impl Neighbourhood {
    pub fn new(reservation: Reservation) -> Self {
        let (marks, pairs, matrices) = Default::default();
        Self { marks, pairs, length: 0, matrices, reservation }
    }

    /// What `list` found last, by source and then by target.
    #[inline(always)]
    pub fn pairs(&self) -> &[u32] {
        &self.pairs[..self.length]
    }

    /// Finds the rows of `link` from `sources` to `targets`.
    #[cfg_attr(optimized, inline(always))]
    pub fn list(
        &mut self,
        sources: &[u32],
        link: ListedIndex<'_>,
        targets: &[u32],
    ) -> Result<(), Fault> {
        self.marks.fill(targets, &mut self.reservation)?;
        let (probe, mut length) = (self.marks.probe(Row { keys: targets, first: 0 }), 0);
        for (source, &key) in (0_u32..).zip(sources) {
            if self.pairs.len() <= length + targets.len() {
                self.reservation.lengthen(&mut self.pairs, 2 * (length + targets.len()) + 1, 0)?;
            }
            let (keys, pairs) = (link.child(key).keys, &mut self.pairs[..]);
            if keys.len() > SKEW * (targets.len() + 1) {
                std::hint::cold_path();
                step(targets.len() + 1);
                for (target, key) in (0..).zip(targets) {
                    pairs[length] = source << 16 | target;
                    length += usize::from(keys.binary_search(key).is_ok());
                }
                continue;
            }
            step(keys.len() + 1);
            let mut keep = |target: u32| {
                pairs[length] = source << 16 | target;
                length += usize::from((target as usize) < targets.len());
            };
            let (groups, rest) = keys.as_chunks::<8>();
            for group in groups {
                group.map(|key| probe.index(key)).into_iter().for_each(&mut keep);
            }
            rest.iter().for_each(|&key| keep(probe.index(key)));
        }
        self.length = length;
        Ok(())
    }

    /// Writes the listed pairs into a matrix with `rows` rows, and if `mirrored` their mirror images.
    #[cfg_attr(optimized, inline(always))]
    pub fn plot<const W: usize>(
        &mut self,
        matrix: usize,
        rows: usize,
        mirrored: bool,
    ) -> Result<(), Fault> {
        let words = &mut self.matrices[matrix];
        words.clear();
        self.reservation.lengthen(words, rows * W, 0)?;
        let words = &mut words[..];
        for &pair in &self.pairs[..self.length] {
            let (source, target) = unpack(pair);
            words[source * W + target / 64] |= 1 << (target % 64);
            if mirrored {
                words[target * W + source / 64] |= 1 << (source % 64);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn matrix<const W: usize>(&self, matrix: usize) -> &[Bits<W>] {
        self.matrices[matrix].as_chunks().0
    }
}

/// The candidates of the second and the third attribute, and the links to the third.
type Different<'a> = Option<([&'a [u32]; 2], [ListedIndex<'a>; 2])>;

dispatched! {
    /// Counts cliques of `size` among `keys` along one `link`. If the attributes are `different`
    /// there are three, and `keys` are the first one's and `link` leads to the second.
    pub fn count_in_matrices(local: &mut Neighbourhood, size: usize, keys: &[u32], link: ListedIndex<'_>, different: &Different<'_>) -> Result<u64, Fault> = by_width;
}

#[cfg_attr(optimized, inline(always))]
fn by_width(
    _: Cpu,
    local: &mut Neighbourhood,
    size: usize,
    keys: &[u32],
    link: ListedIndex<'_>,
    different: &Different<'_>,
) -> Result<u64, Fault> {
    let ([seconds, thirds], to_third) = different.unwrap_or(([keys; 2], [link; 2]));
    local.list(keys, to_third[0], thirds)?;
    if local.length == 0 {
        return Ok(0);
    }
    with_width!(thirds.len(), W => {
        local.plot::<W>(0, keys.len(), false)?;
        if different.is_some() {
            local.list(seconds, to_third[1], thirds)?;
            local.plot::<W>(1, seconds.len(), false)?;
            local.list(keys, link, seconds)?;
        }
        let (left, right) = (local.matrix::<W>(0), local.matrix::<W>(different.is_some().into()));
        step(local.length);
        let mut total = 0;
        if size == 3 {
            for &pair in local.pairs() {
                let (first, second) = unpack(pair);
                total += cliques_within(left, both(left[first], &right[second]), 1);
            }
        } else {
            for &pair in local.pairs() {
                let (first, second) = unpack(pair);
                total += cliques_within(left, both(left[first], &right[second]), size - 2);
            }
        }
        Ok(total)
    })
}
