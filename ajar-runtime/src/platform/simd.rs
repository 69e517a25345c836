//! Compares up to eight keys with up to eight others, all against all, without a branch.
//!
//! Most rows of a sparse graph are that short, and a loop over one costs more in its mispredicted
//! exit than in its work. The comparison loads eight keys whatever the row's length, running on into
//! the next row, and drops the extra lanes afterwards: a masked load would take twice as long.

use super::Cpu;

pub const EIGHT: usize = 8;

const NO_KEY: u32 = u32::MAX;

/// A row, as the first `length` of the keys from its start to the end of its level.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub tail: &'a [u32],
    pub length: usize,
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub fn keys(self) -> &'a [u32] {
        &self.tail[..self.length]
    }

    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self { tail: &self.tail[count..], length: self.length - count }
    }

    #[inline(always)]
    fn window(self) -> [u32; EIGHT] {
        if let Some(window) = self.tail.first_chunk() { *window } else { padded(self.tail) }
    }
}

#[cfg_attr(optimized, inline(always))]
fn padded(keys: &[u32]) -> [u32; EIGHT] {
    std::hint::cold_path();
    let mut window = [NO_KEY; EIGHT];
    for (lane, key) in window.iter_mut().enumerate() {
        if let Some(&present) = keys.get(lane) {
            *key = present;
        }
    }
    window
}

/// The first `N` keys of a row, which is 4 or 8, ready to be compared with many rows.
#[derive(Clone, Copy)]
pub struct SimdKeys<const N: usize>([u32; EIGHT], Cpu);

impl<const N: usize> SimdKeys<N> {
    #[cfg_attr(optimized, inline(always))]
    #[allow(unsafe_code)]
    pub fn new(cpu: Cpu, row: Run<'_>) -> Self {
        let mut keys = row.window();
        #[cfg(target_arch = "x86_64")]
        if cpu.has_avx2() {
            // SAFETY: a `Cpu` claims AVX2 only after that was detected.
            return Self(unsafe { avx2::first(keys, row.length.min(EIGHT)) }, cpu);
        }
        keys[row.length.min(EIGHT)..].fill(NO_KEY);
        Self(keys, cpu)
    }

    /// A bit for each of the first eight keys of `row` that is among these.
    #[inline(always)]
    pub fn matches(&self, row: Run<'_>) -> u32 {
        self.lanes(row.window()) & ((1 << row.length.min(EIGHT)) - 1)
    }

    #[cfg_attr(optimized, inline(always))]
    #[allow(unsafe_code)]
    fn lanes(&self, window: [u32; EIGHT]) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.1.has_avx2() {
            // SAFETY: as in `new`.
            return unsafe { avx2::lanes::<N>(self.0, window) };
        }
        (0..).zip(window).map(|(lane, key)| u32::from(self.0[..N].contains(&key)) << lane).sum()
    }
}

/// For each of `lanes`, how many `keys` are less as signed numbers.
#[cfg_attr(optimized, inline(always))]
#[allow(unsafe_code)]
pub fn count_less<const N: usize>(
    cpu: Cpu,
    keys: &[u32],
    lanes: &[[u32; EIGHT]; N],
) -> [[u32; EIGHT]; N] {
    #[cfg(target_arch = "x86_64")]
    if cpu.has_avx2() {
        // SAFETY: as in `SimdKeys::new`.
        return unsafe { avx2::count_less(keys, lanes) };
    }
    let _ = cpu;
    let less = |lane: u32| keys.iter().filter(|key| key.cast_signed() < lane.cast_signed()).count();
    lanes.map(|lanes| lanes.map(|lane| less(lane) as u32))
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use super::EIGHT;
    use std::arch::x86_64::*;

    #[inline(always)]
    fn vector(keys: [u32; EIGHT]) -> __m256i {
        // SAFETY: both are 32 bytes, and any bits are valid for either.
        unsafe { std::mem::transmute(keys) }
    }

    #[inline(always)]
    fn array(keys: __m256i) -> [u32; EIGHT] {
        // SAFETY: as in `vector`.
        unsafe { std::mem::transmute(keys) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn count_less<const N: usize>(
        keys: &[u32],
        lanes: &[[u32; EIGHT]; N],
    ) -> [[u32; EIGHT]; N] {
        let mut counts = [[0; EIGHT]; N];
        for &key in keys {
            for (counts, &lanes) in counts.iter_mut().zip(lanes) {
                let less = _mm256_cmpgt_epi32(vector(lanes), _mm256_set1_epi32(key as i32));
                *counts = array(_mm256_sub_epi32(vector(*counts), less));
            }
        }
        counts
    }

    /// `keys`, with all bits set in the lanes from `count` on.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn first(keys: [u32; EIGHT], count: usize) -> [u32; EIGHT] {
        let unused =
            _mm256_cmpgt_epi32(vector([1, 2, 3, 4, 5, 6, 7, 8]), _mm256_set1_epi32(count as i32));
        array(_mm256_or_si256(vector(keys), unused))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn lanes<const N: usize>(few: [u32; EIGHT], window: [u32; EIGHT]) -> u32 {
        let mut equal = _mm256_setzero_si256();
        for &key in &few[..N] {
            equal = _mm256_or_si256(
                equal,
                _mm256_cmpeq_epi32(vector(window), _mm256_set1_epi32(key as i32)),
            );
        }
        _mm256_movemask_ps(_mm256_castsi256_ps(equal)) as u32
    }
}
