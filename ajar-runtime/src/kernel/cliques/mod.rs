//! Counts cliques: innermost loops with a relation of two columns between each two attributes.
//!
//! This is a generic join that stops early. Once the attributes that are left have few candidates,
//! those are numbered by position, each relation among them becomes a bit matrix, and the rest of
//! the join is `and` and popcount.

mod credit;
mod matrix;
mod neighbourhood;
#[cfg(test)]
mod tests;

pub use credit::credit_cliques;

use super::intersect::{Counted, in_registers};
use super::walk::SKEW;
use crate::error::Fault;
use crate::platform::simd::EIGHT;
use crate::platform::{Cpu, Path, Reservation, Reusable, step, took};
use crate::storage::{ListedIndex, Trie};
use neighbourhood::{MOST_KEYS, Neighbourhood, count_in_matrices};

/// The compiler gives this kernel no more attributes.
const MOST_ATTRIBUTES: usize = 8;

/// With a first row this many times shorter than another, most of the last matrix would go unused.
const IMBALANCE: usize = 4;

/// The keys that each attribute may still take. `None` is any.
type Candidates<'a> = [Option<&'a [u32]>; MOST_ATTRIBUTES];

/// For each attribute in turn, the relation to it from each earlier one.
pub struct Links<'a> {
    tries: &'a [&'a Trie],
    indexes: [ListedIndex<'a>; MOST_ATTRIBUTES * (MOST_ATTRIBUTES - 1) / 2],
    is_one_relation: bool,
    /// Whether no two attributes can have the same key.
    keys_differ: bool,
    longest_row: usize,
}

impl<'a> Links<'a> {
    pub fn new(tries: &'a [&'a Trie]) -> Self {
        let mut indexes = [tries[0].listed_index(); _];
        indexes.iter_mut().zip(tries).for_each(|(index, trie)| *index = trie.listed_index());
        let is_one_relation = tries.iter().all(|&trie| std::ptr::eq(trie, tries[0]));
        let outline = tries[0].outline();
        let keys_differ = is_one_relation && !outline.has_self_loops;
        Self { tries, indexes, is_one_relation, keys_differ, longest_row: outline.longest_row }
    }

    #[inline(always)]
    fn place(from: usize, to: usize) -> usize {
        to * (to - 1) / 2 + from
    }

    #[inline(always)]
    fn index(&self, from: usize, to: usize) -> ListedIndex<'a> {
        self.indexes[Self::place(from, to)]
    }

    #[inline(always)]
    fn is_same(&self, from: usize, first: usize, second: usize) -> bool {
        std::ptr::eq(self.tries[Self::place(from, first)], self.tries[Self::place(from, second)])
    }
}

pub struct Cliques {
    local: Neighbourhood,
    /// Room for the candidates of each attribute, at the start and below each other attribute.
    lists: Vec<Vec<u32>>,
}

impl Reusable for Cliques {
    fn new(reservation: Reservation) -> Self {
        let lists = vec![Vec::new(); MOST_ATTRIBUTES * MOST_ATTRIBUTES];
        Self { local: Neighbourhood::new(reservation), lists }
    }

    fn reset(&mut self) {}
}

impl Cliques {
    /// The assignments that have all `links`, and in which each attribute is in all of its `rows`.
    /// The first must have some. If `any_will_do`, it may stop at a count above zero.
    #[inline(never)]
    pub fn count(
        &mut self,
        cpu: Cpu,
        rows: &[&[&[u32]]],
        links: &Links<'_>,
        any_will_do: bool,
    ) -> Result<u64, Fault> {
        let size = rows.len();
        if links.keys_differ && links.longest_row + 1 < size {
            return Ok(0);
        }
        let (own, deeper) = self.lists.split_at_mut(size);
        let mut candidates = Candidates::default();
        for (place, list) in own.iter_mut().enumerate() {
            let is_as_before = place > 0
                && rows[place].len() == rows[place - 1].len()
                && rows[place]
                    .iter()
                    .zip(rows[place - 1])
                    .all(|(&own, &other)| std::ptr::eq(own, other));
            candidates[place] = match is_as_before {
                true => candidates[place - 1],
                false => common_keys(rows[place], list, &mut self.local.reservation)?,
            };
        }
        Join { cpu, links, size, any_will_do, local: &mut self.local }.count(0, &candidates, deeper)
    }
}

struct Join<'a> {
    cpu: Cpu,
    links: &'a Links<'a>,
    size: usize,
    any_will_do: bool,
    local: &'a mut Neighbourhood,
}

impl Join<'_> {
    /// Counts the attributes from `first` on.
    fn count(
        &mut self,
        first: usize,
        candidates: &Candidates<'_>,
        lists: &mut [Vec<u32>],
    ) -> Result<u64, Fault> {
        let (links, left, keys) =
            (self.links, self.size - first, candidates[first].unwrap_or_default());
        if left == 1 {
            return Ok(keys.len() as u64);
        }
        if let Some(count) = self.count_locally(first, candidates)? {
            return Ok(count);
        }
        step(keys.len());
        let (own, deeper) = lists.split_at_mut(self.size);
        let (second, mut total) = (links.index(first, first + 1), 0);
        let least = if links.keys_differ { left - 1 } else { 1 };
        'keys: for &key in keys.iter().filter(|&&key| second.child(key).len() >= least) {
            let mut next = Candidates::default();
            for (place, list) in (first + 1..self.size).zip(&mut *own) {
                let is_as_before = place > first + 1
                    && links.is_same(first, place - 1, place)
                    && candidates[place].map(std::ptr::from_ref)
                        == candidates[place - 1].map(std::ptr::from_ref);
                next[place] = match (links.index(first, place).child(key).keys, candidates[place]) {
                    _ if is_as_before => next[place - 1],
                    (row, Some(known)) => {
                        common_keys(&[row, known], list, &mut self.local.reservation)?
                    }
                    (row, None) => Some(row),
                };
                if next[place].is_some_and(<[u32]>::is_empty) {
                    continue 'keys;
                }
            }
            total += self.count(first + 1, &next, deeper)?;
            if self.any_will_do && total > 0 {
                break;
            }
        }
        Ok(total)
    }

    /// The same in bit matrices, unless the candidates do not suit them.
    #[cfg_attr(optimized, inline(always))]
    fn count_locally(
        &mut self,
        first: usize,
        candidates: &Candidates<'_>,
    ) -> Result<Option<u64>, Fault> {
        let [Some(firsts), Some(seconds), Some(thirds), ..] = candidates[first..self.size] else {
            return Ok(None);
        };
        let longest = seconds.len().max(thirds.len());
        if firsts.len().max(longest) > MOST_KEYS || longest > IMBALANCE * (firsts.len() + 1) {
            return Ok(None);
        }
        let is_firsts = |other: &Option<&[u32]>| {
            other.is_some_and(|it| std::ptr::eq(it, firsts) || it == firsts)
        };
        let is_uniform =
            self.links.is_one_relation && candidates[first + 1..self.size].iter().all(is_firsts);
        if !is_uniform && self.size - first > 3 {
            return Ok(None);
        }
        let link = self.links.index(first, first + 1);
        if seconds.len() <= EIGHT && has_no_pair(self.cpu, firsts, link, seconds) {
            return Ok(Some(0));
        }
        took(if is_uniform { Path::OneBitMatrix } else { Path::SeveralBitMatrices });
        let others = [first, first + 1].map(|from| self.links.index(from, first + 2));
        let different = (!is_uniform).then_some(([seconds, thirds], others));
        count_in_matrices(self.cpu, self.local, self.size - first, firsts, link, &different)
            .map(Some)
    }
}

/// Whether `link` surely leads from none of `sources` to one of at most eight `targets`. In a
/// sparse graph that is mostly so, and registers can tell.
#[cfg_attr(optimized, inline(always))]
fn has_no_pair(cpu: Cpu, sources: &[u32], link: ListedIndex<'_>, targets: &[u32]) -> bool {
    cpu.has_avx2()
        && in_registers(cpu, sources, &Counted::in_lists(link), link.run_on(targets), targets.len())
            == (0, sources.len())
}

/// The keys that all `rows` have, written into `list` if need be. `None` if there are no rows.
fn common_keys<'a>(
    rows: &[&'a [u32]],
    list: &'a mut Vec<u32>,
    reservation: &mut Reservation,
) -> Result<Option<&'a [u32]>, Fault> {
    let Some(&shortest) = rows.iter().min_by_key(|row| row.len()) else { return Ok(None) };
    let mut others = rows.iter().filter(|&&row| !std::ptr::eq(row, shortest)).peekable();
    if others.peek().is_none() {
        return Ok(Some(shortest));
    }
    list.clear();
    reservation.reserve(list, shortest.len())?;
    list.extend_from_slice(shortest);
    for other in others {
        if other.len() > SKEW / 4 * list.len() {
            step(list.len());
            list.retain(|key| other.binary_search(key).is_ok());
            continue;
        }
        step(list.len() + other.len());
        let (mut read, mut written, mut passed) = (0, 0, 0);
        while read < list.len() && passed < other.len() {
            let (own, theirs) = (list[read], other[passed]);
            list[written] = own;
            written += usize::from(own == theirs);
            read += usize::from(own <= theirs);
            passed += usize::from(own >= theirs);
        }
        list.truncate(written);
    }
    Ok(Some(list))
}
