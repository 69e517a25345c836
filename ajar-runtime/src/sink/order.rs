//! Puts distinct codes in order, through a bitmap where reading that back is cheaper than comparing.

use crate::error::Fault;
use crate::platform::{Cpu, MOST_RANKED, Reservation, dispatched, list_flags, sort_by_rank};

/// How many codes are written for a word at once, whether it has so many or not. Most words have
/// few, and a loop over just those would be mispredicted at every exit.
const GROUP: usize = 4;

/// A set of codes. It is empty between uses.
#[derive(Default)]
pub struct CodeBitmap {
    words: Vec<u64>,
    /// 1 for each word that is not zero, and 0 up to a multiple of 64.
    flags: Vec<u8>,
    /// Room for the places of those words.
    used: Vec<u32>,
}

impl CodeBitmap {
    /// Whether reading back a bitmap of `extent` codes costs no more than handling `count` of them.
    #[inline(always)]
    pub fn pays(extent: usize, count: usize) -> bool {
        extent / 64 / 32 <= count
    }

    pub(super) fn allow(&mut self, extent: usize, memory: &mut Reservation) -> Result<(), Fault> {
        let words = extent.div_ceil(64);
        memory.lengthen(&mut self.used, words + 8, 0)?;
        memory.lengthen(&mut self.flags, words.next_multiple_of(64), 0)?;
        memory.lengthen(&mut self.words, words, 0)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn insert_all(&mut self, codes: &[u32]) {
        let (words, flags) = (&mut self.words[..], &mut self.flags[..]);
        for &code in codes {
            words[code as usize / 64] |= 1 << (code % 64);
            flags[code as usize / 64] = 1;
        }
    }

    /// Moves the codes, all below `extent`, into `codes` in ascending order, and gives their number.
    /// `codes` has a few places to spare.
    pub(super) fn drain(&mut self, extent: usize, codes: &mut [u32]) -> usize {
        let (cpu, flagged) = (Cpu::detect(), extent.div_ceil(64).next_multiple_of(64));
        let count = list_flags(cpu, &self.flags[..flagged], &mut self.used);
        take_words(cpu, &self.used[..count], &mut self.words, &mut self.flags, codes)
    }

    /// Sorts the first `count` of `codes`, which have a few places to spare.
    pub(super) fn sort(&mut self, codes: &mut [u32], count: usize) {
        let (cpu, extent, few) = (Cpu::detect(), 64 * self.words.len(), count <= 32);
        let pays = Self::pays(extent, count);
        if cpu.has_avx2() && (few || (count <= MOST_RANKED && extent > 16 * count)) {
            sort_by_rank(cpu, &mut codes[..count]);
        } else if few || !pays {
            codes[..count].sort_unstable();
        } else {
            self.insert_all(&codes[..count]);
            self.drain(extent, codes);
        }
    }
}

dispatched! {
    pub fn take_words(used: &[u32], words: &mut [u64], flags: &mut [u8], codes: &mut [u32]) -> usize = by_groups;
}

#[cfg_attr(optimized, inline(always))]
fn by_groups(
    _: Cpu,
    used: &[u32],
    words: &mut [u64],
    flags: &mut [u8],
    codes: &mut [u32],
) -> usize {
    let mut count = 0;
    for &place in used {
        flags[place as usize] = 0;
        let (mut word, mut next) = (std::mem::take(&mut words[place as usize]), count);
        count += word.count_ones() as usize;
        while word != 0 {
            for code in &mut codes[next..next + GROUP] {
                *code = (64 * place).wrapping_add(word.trailing_zeros());
                word &= word.wrapping_sub(1);
            }
            next += GROUP;
        }
    }
    count
}
