//! The size of the intersection of two rows that both change with every call.

use super::count::{Members, count_by_search};
use super::{Cpu, step};
use crate::trie::Block;

/// Past this ratio of lengths, galloping beats comparing eight keys at a time.
const MERGE_SKEW: usize = 32;

#[inline(always)]
#[allow(unsafe_code)]
pub fn count_common(cpu: Cpu, first: Members<'_>, second: Members<'_>) -> u64 {
    let (short, long) =
        if first.keys.len() <= second.keys.len() { (first, second) } else { (second, first) };
    if long.keys.len() > MERGE_SKEW * short.keys.len() {
        return count_by_search(short.keys, [long.keys]);
    }
    step(long.keys.len());
    if let (Some(left), Some(right)) = (short.blocks, long.blocks)
        && 4 * (left.len() + right.len()) < short.keys.len() + long.keys.len()
    {
        return merge_blocks(left, right);
    }
    #[cfg(target_arch = "x86_64")]
    if cpu.has_avx2() {
        // SAFETY: a `Cpu` claims AVX2 only after that was detected.
        return unsafe { avx2::merge(short.keys, long.keys) };
    }
    let _ = cpu;
    merge(short.keys, long.keys)
}

#[inline(always)]
fn merge_blocks(left: &[Block], right: &[Block]) -> u64 {
    let (mut i, mut j, mut count) = (0, 0, 0);
    while i < left.len() && j < right.len() {
        let (a, b) = (left[i].index, right[j].index);
        count += u64::from((left[i].bits & right[j].bits).count_ones()) * u64::from(a == b);
        i += usize::from(a <= b);
        j += usize::from(a >= b);
    }
    count
}

#[inline]
fn merge(left: &[u32], right: &[u32]) -> u64 {
    let (mut i, mut j, mut count) = (0, 0, 0);
    while i < left.len() && j < right.len() {
        let (a, b) = (left[i], right[j]);
        count += u64::from(a == b);
        i += usize::from(a <= b);
        j += usize::from(a >= b);
    }
    count
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use std::arch::x86_64::*;

    /// The first eight keys. Missing lanes hold `filler`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(keys: &[u32], filler: __m256i) -> __m256i {
        let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
        let present = _mm256_cmpgt_epi32(_mm256_set1_epi32(keys.len().min(8) as i32), lanes);
        // SAFETY: the mask selects only lanes below `keys.len()`, and the others are not read.
        let loaded = unsafe { _mm256_maskload_epi32(keys.as_ptr().cast(), present) };
        _mm256_blendv_epi8(filler, loaded, present)
    }

    /// Compares eight keys of each row all against all, then drops the eight that end lower.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn merge(mut left: &[u32], mut right: &[u32]) -> u64 {
        let mut count = 0;
        while !left.is_empty() && !right.is_empty() {
            // No key is `u32::MAX`, and a repeated key on the right matches the same lane again.
            let a = load(left, _mm256_set1_epi32(-1));
            let b = load(right, _mm256_set1_epi32(right[0] as i32));
            let mut equal = _mm256_setzero_si256();
            for half in [b, _mm256_permute2x128_si256::<1>(b, b)] {
                for turned in [
                    half,
                    _mm256_shuffle_epi32::<0b00_11_10_01>(half),
                    _mm256_shuffle_epi32::<0b01_00_11_10>(half),
                    _mm256_shuffle_epi32::<0b10_01_00_11>(half),
                ] {
                    equal = _mm256_or_si256(equal, _mm256_cmpeq_epi32(a, turned));
                }
            }
            count += u64::from(_mm256_movemask_ps(_mm256_castsi256_ps(equal)).count_ones());
            let (m, n) = (left.len().min(8), right.len().min(8));
            let (last_left, last_right) = (left[m - 1], right[n - 1]);
            left = &left[m * usize::from(last_left <= last_right)..];
            right = &right[n * usize::from(last_right <= last_left)..];
        }
        count
    }
}
