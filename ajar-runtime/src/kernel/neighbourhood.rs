//! Counts three innermost loops whose attributes are linked in a triangle, each within a short row.
//!
//! Those rows' keys are numbered by position, so a link becomes a list of pairs of small numbers or
//! a bit matrix. The innermost loop is then one `and` and one popcount for every 64 keys. Listing a
//! link is the Generic Join of its two attributes, so it stays within the bag's bound.

use super::Operand;
use super::count::{Counted, in_registers};
use super::marks::Marks;
use super::walk::SKEW;
use crate::error::Fault;
use crate::platform::simd::EIGHT;
use crate::platform::{Cpu, Reservation, Reusable, dispatched, step};
use crate::storage::{Index, Row, Trie};

/// Bounds the matrices, and lets two positions share a `u32`.
const MOST_KEYS: usize = 1024;

/// With a first row this many times shorter than another, most of the last link would go unused.
const IMBALANCE: usize = 4;

/// The relations from the first attribute to the second and third, and from the second to the third.
pub struct Links<'a> {
    tries: [&'a Trie; 3],
    indexes: [Index<'a>; 3],
    first: Counted<'a>,
}

impl<'a> Links<'a> {
    #[inline]
    pub fn new(tries: [&'a Trie; 3]) -> Self {
        let indexes = [tries[0].index(), tries[1].index(), tries[2].index()];
        Self { tries, indexes, first: Counted::below(tries[0], false) }
    }
}

pub struct Neighbourhood {
    marks: Marks,
    /// The rows of one link, as `source << 16 | target`. Only the first `length` count.
    pairs: Vec<u32>,
    length: usize,
    /// The links to the third attribute: for each 64 of its keys, a word for each source.
    matrices: [Vec<u64>; 2],
    reservation: Reservation,
}

impl Reusable for Neighbourhood {
    fn new(reservation: Reservation) -> Self {
        let (marks, pairs, matrices) = Default::default();
        Self { marks, pairs, length: 0, matrices, reservation }
    }

    fn reset(&mut self) {}
}

impl Neighbourhood {
    /// The triples, one key from each of `rows`, that have all `links`; `None` if the rows are unfit.
    #[inline(always)]
    pub fn count(
        &mut self,
        cpu: Cpu,
        rows: [Operand<'_>; 3],
        links: &Links<'_>,
    ) -> Result<Option<u64>, Fault> {
        let (firsts, seconds) = (rows[0].keys(), rows[1].run);
        let longest = seconds.length.max(rows[2].run.length);
        if firsts.len().max(longest) > MOST_KEYS || longest > IMBALANCE * (firsts.len() + 1) {
            return Ok(None);
        }
        // In a sparse graph the first link mostly has no row here, which registers can tell.
        if seconds.length <= EIGHT
            && cpu.has_avx2()
            && in_registers(cpu, firsts, &links.first, seconds.tail, seconds.length)
                == (0, firsts.len())
        {
            return Ok(Some(0));
        }
        in_matrices(cpu, self, &[firsts, rows[1].keys(), rows[2].keys()], links).map(Some)
    }

    #[inline(always)]
    fn list(&mut self, sources: &[u32], link: Index<'_>, targets: &[u32]) -> Result<(), Fault> {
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

    /// Writes the listed pairs into a matrix.
    #[inline(always)]
    fn plot(&mut self, matrix: usize, sources: usize, targets: usize) -> Result<(), Fault> {
        let words = &mut self.matrices[matrix];
        words.clear();
        self.reservation.lengthen(words, sources * targets.div_ceil(64), 0)?;
        let words = &mut words[..];
        for &pair in &self.pairs[..self.length] {
            let (source, target) = unpack(pair);
            words[target / 64 * sources + source] |= 1 << (target % 64);
        }
        Ok(())
    }
}

#[inline(always)]
fn unpack(pair: u32) -> (usize, usize) {
    (pair as usize >> 16, pair as usize & 0xFFFF)
}

dispatched! {
    pub fn in_matrices(local: &mut Neighbourhood, rows: &[&[u32]; 3], links: &Links<'_>) -> Result<u64, Fault> = count_triples;
}

#[inline(always)]
fn count_triples(
    _: Cpu,
    local: &mut Neighbourhood,
    rows: &[&[u32]; 3],
    links: &Links<'_>,
) -> Result<u64, Fault> {
    let [firsts, seconds, thirds] = *rows;
    if firsts.is_empty() || seconds.is_empty() {
        return Ok(0);
    }
    // Among the neighbours of one node in one graph, all three links are the same.
    let is_one_link = links.tries.iter().all(|&trie| std::ptr::eq(trie, links.tries[0]))
        && rows.iter().all(|&row| std::ptr::eq(row, firsts) || row == firsts);
    let wanted = [(firsts, 1, thirds), (seconds, 2, thirds), (firsts, 0, seconds)];
    for (turn, &(sources, link, targets)) in
        wanted[..if is_one_link { 1 } else { 3 }].iter().enumerate()
    {
        local.list(sources, links.indexes[link], targets)?;
        if local.length == 0 {
            return Ok(0);
        }
        if turn < 2 {
            local.plot(turn, sources.len(), targets.len())?;
        }
    }
    let (left, right) = (&local.matrices[0], &local.matrices[usize::from(!is_one_link)]);
    let mut total = 0;
    for (left, right) in left.chunks(firsts.len()).zip(right.chunks(seconds.len())) {
        step(local.length);
        for &pair in &local.pairs[..local.length] {
            let (first, second) = unpack(pair);
            total += u64::from((left[first] & right[second]).count_ones());
        }
    }
    Ok(total)
}
