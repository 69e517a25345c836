//! Compares up to eight keys with up to eight others, all against all, without a branch.
//!
//! Most rows of a sparse graph are that short, and a loop over one costs more in its mispredicted
//! exit than in its work.

use super::Cpu;

pub const EIGHT: usize = 8;

/// The first `N` keys of a row, which is 4 or 8, ready to be compared with many rows.
#[derive(Clone, Copy)]
pub struct Few<const N: usize>([u32; N], Cpu);

impl<const N: usize> Few<N> {
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn new(cpu: Cpu, keys: &[u32]) -> Self {
        #[cfg(target_arch = "x86_64")]
        if cpu.has_avx2() {
            // SAFETY: a `Cpu` claims AVX2 only after that was detected.
            return Self(unsafe { avx2::padded(keys) }, cpu);
        }
        Self(std::array::from_fn(|lane| keys.get(lane).copied().unwrap_or(NO_KEY)), cpu)
    }

    #[inline(always)]
    pub fn whole(cpu: Cpu, keys: [u32; N]) -> Self {
        Self(keys, cpu)
    }

    /// A bit for each of the first eight `keys` that is among these.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn matches(&self, keys: &[u32]) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.1.has_avx2() {
            // SAFETY: as in `new`.
            return unsafe { avx2::matches(&self.0, keys) };
        }
        (0..EIGHT).zip(keys).map(|(lane, key)| u32::from(self.0.contains(key)) << lane).sum()
    }
}

const NO_KEY: u32 = u32::MAX;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use super::EIGHT;
    use std::arch::x86_64::*;

    /// Eight set lanes and then eight clear ones: a window into it selects the first few.
    static WINDOW: [i32; 2 * EIGHT] = [-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0];

    /// The first eight keys with 0 in the missing lanes, and a mask of the others.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(keys: &[u32]) -> (__m256i, __m256i) {
        let window = &WINDOW[EIGHT - keys.len().min(EIGHT)..][..EIGHT];
        // SAFETY: `window` has eight lanes, and the load needs no alignment.
        let present = unsafe { _mm256_loadu_si256(window.as_ptr().cast()) };
        // SAFETY: the mask selects only lanes below `keys.len()`, and the others are not read.
        (unsafe { _mm256_maskload_epi32(keys.as_ptr().cast(), present) }, present)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn padded<const N: usize>(keys: &[u32]) -> [u32; N] {
        let (keys, present) = load(keys);
        let padded = _mm256_or_si256(keys, _mm256_xor_si256(present, _mm256_set1_epi32(-1)));
        // SAFETY: both are 32 bytes, and any bits are valid for either.
        let lanes: [u32; EIGHT] = unsafe { std::mem::transmute(padded) };
        std::array::from_fn(|lane| lanes[lane])
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn matches<const N: usize>(few: &[u32; N], keys: &[u32]) -> u32 {
        let (keys, present) = load(keys);
        let mut equal = _mm256_setzero_si256();
        for &key in few {
            equal = _mm256_or_si256(equal, _mm256_cmpeq_epi32(keys, _mm256_set1_epi32(key as i32)));
        }
        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_and_si256(equal, present))) as u32
    }
}
