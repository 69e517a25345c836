//! Sorts a few distinct codes by counting, for each, how many are less. That is quadratic, but
//! eight comparisons are one instruction and none is a branch.

use super::Cpu;
use super::cpu::dispatched;
use super::simd::{EIGHT, count_less};

pub const MOST_RANKED: usize = 128;

/// Vectors compare signed numbers, so this bit is flipped.
const SIGN: u32 = 1 << 31;

dispatched! {
    /// For at most `MOST_RANKED` codes.
    pub fn sort_by_rank(codes: &mut [u32]) -> () = by_size;
}

#[cfg_attr(optimized, inline(always))]
fn by_size(cpu: Cpu, codes: &mut [u32]) {
    match codes.len() {
        ..=16 => rank::<16, 2>(cpu, codes),
        17..=32 => rank::<32, 4>(cpu, codes),
        _ => rank::<MOST_RANKED, 4>(cpu, codes),
    }
}

#[cfg_attr(optimized, inline(always))]
fn rank<const MOST: usize, const VECTORS: usize>(cpu: Cpu, codes: &mut [u32]) {
    let (mut copy, length) = ([0; MOST], codes.len());
    for (key, &code) in copy.iter_mut().zip(&*codes) {
        *key = code ^ SIGN;
    }
    let (keys, groups) = (&copy[..length], copy.as_chunks::<EIGHT>().0.as_chunks::<VECTORS>().0);
    for (group, own) in groups.iter().zip(keys.chunks(VECTORS * EIGHT)) {
        for (&rank, &key) in count_less(cpu, keys, group).as_flattened().iter().zip(own) {
            codes[rank as usize] = key ^ SIGN;
        }
    }
}
