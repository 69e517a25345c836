//! The sum of the squared entries in one row of a product of two `Set`s, without listing the entries.

use crate::platform::step;
use crate::storage::Index;

/// Raises a cell of `hits` above `floor` for each key below `count` of `parents`, from `least` on.
#[inline(never)]
pub(crate) fn count_squares(
    parents: &[u32],
    count: usize,
    index: &Index<'_>,
    least: u32,
    hits: &mut [u32],
    floor: u32,
) -> u64 {
    let (index, mut heights, mut keys) = (*index, 0, 0);
    let mut raise = |key: u32| {
        let before = hits[key as usize].max(floor);
        hits[key as usize] = before + 1;
        heights += u64::from(before);
    };
    for (turn, &parent) in parents[..count].iter().enumerate() {
        index.prefetch_row::<()>(parents, turn, &[]);
        let whole = index.child(parent).keys;
        let mut row = whole;
        while let Some((rest, group)) = row.split_last_chunk::<4>()
            && group[0] >= least
        {
            group.iter().for_each(|&key| raise(key));
            row = rest;
        }
        while let [rest @ .., key] = row
            && *key >= least
        {
            raise(*key);
            row = rest;
        }
        step(whole.len() - row.len() + 1);
        keys += (whole.len() - row.len()) as u64;
    }
    // A step from k to k + 1 adds 2k + 1 to the square.
    2 * (heights - keys * u64::from(floor)) + keys
}
