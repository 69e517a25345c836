//! Sorts a few distinct codes by counting, for each, how many are less. That is quadratic, but
//! eight comparisons are one instruction and none is a branch.

use super::Cpu;
use super::cpu::dispatched;
use super::eight::EIGHT;

pub const MOST_RANKED: usize = 128;

dispatched! {
    /// For at most `MOST_RANKED` codes.
    pub fn sort_by_rank(codes: &mut [u32]) -> () = by_size;
}

#[inline(always)]
fn by_size(_: Cpu, codes: &mut [u32]) {
    match codes.len() {
        ..=16 => rank::<16, 16>(codes),
        17..=32 => rank::<32, 32>(codes),
        _ => rank::<MOST_RANKED, { 4 * EIGHT }>(codes),
    }
}

#[inline(always)]
fn rank<const MOST: usize, const LANES: usize>(codes: &mut [u32]) {
    // Vectors compare signed numbers.
    let signed = |code: u32| (code ^ 1 << 31).cast_signed();
    let (mut keys, length) = ([0; MOST], codes.len());
    for (key, &code) in keys.iter_mut().zip(&*codes) {
        *key = signed(code);
    }
    for first in (0..length).step_by(LANES) {
        let (lanes, mut ranks) = (&keys[first..first + LANES], [0_u32; LANES]);
        for &key in &keys[..length] {
            for (rank, &lane) in ranks.iter_mut().zip(lanes) {
                *rank += u32::from(key < lane);
            }
        }
        for (&rank, &key) in ranks.iter().zip(&keys[first..length]) {
            codes[rank as usize] = key.cast_unsigned() ^ 1 << 31;
        }
    }
}
