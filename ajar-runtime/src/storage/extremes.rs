//! Finds the next key of a level that has a child beyond a bound, without visiting those between.
//!
//! For intervals stored as (start, end), that is the next one to end after a point.

use super::Trie;

const FAN_OUT: usize = 8;

/// A tree of maxima. The first layer has a value for each position of the level.
#[derive(Debug)]
pub(crate) struct Extremes(Vec<Vec<u32>>);

impl Trie {
    /// Over each key's greatest child, or else over the complement of its least.
    pub(crate) fn extremes(&self, level: usize, greatest: bool) -> &Extremes {
        let all = || (0..2 * self.levels.len()).map(|_| Default::default()).collect();
        self.layouts().extremes.get_or_init(all)[2 * level + usize::from(greatest)].get_or_init(
            || {
                let (starts, children) = (&self.levels[level].starts, self.keys(level + 1));
                let extreme = |span: &[u32]| match greatest {
                    true => children[span[1] as usize - 1],
                    false => !children[span[0] as usize],
                };
                let coarser = |layer: &Vec<u32>| {
                    let maxima =
                        layer.chunks(FAN_OUT).map(|group| group.iter().copied().fold(0, u32::max));
                    (layer.len() > FAN_OUT).then(|| maxima.collect())
                };
                Extremes(
                    std::iter::successors(Some(starts.windows(2).map(extreme).collect()), coarser)
                        .collect(),
                )
            },
        )
    }
}

impl Extremes {
    /// The first position from `from` on whose value is at least `least`, if it is before `end`.
    pub fn next(&self, from: usize, end: usize, least: u32) -> Option<usize> {
        let (mut layer, mut at) = (0, from);
        // Climb past the groups that have no such value, and then go down into the first that has.
        loop {
            if at << (layer as u32 * FAN_OUT.ilog2()) >= end {
                return None;
            }
            if self.0[layer][at] >= least {
                let Some(finer) = layer.checked_sub(1) else { return Some(at) };
                (layer, at) = (finer, at * FAN_OUT);
                continue;
            }
            at += 1;
            while at % FAN_OUT == 0 && layer + 1 < self.0.len() {
                (layer, at) = (layer + 1, at / FAN_OUT);
            }
        }
    }
}
