//! Sorts distinct codes, through a bitmap where reading that back is cheaper than comparing.

use crate::platform::{Cpu, MOST_RANKED, sort_by_rank};

#[derive(Default)]
pub(super) struct Order {
    /// A bit for each code that can come. All zero between sorts.
    pub bits: Vec<u64>,
    /// One longer than `bits`.
    pub used: Vec<u32>,
}

impl Order {
    pub fn sort(&mut self, codes: &mut [u32]) {
        let (bits, used) = (&mut self.bits[..], &mut self.used[..]);
        let (cpu, few) = (Cpu::detect(), codes.len() <= 32);
        if cpu.has_avx2() && (few || (codes.len() <= MOST_RANKED && 4 * bits.len() > codes.len())) {
            return sort_by_rank(cpu, codes);
        }
        if few || bits.len() > 8 * codes.len() {
            return codes.sort_unstable();
        }
        for &code in &*codes {
            bits[code as usize / 64] |= 1 << (code % 64);
        }
        let mut count = 0;
        for (index, &word) in (0..).zip(&*bits) {
            used[count] = index;
            count += usize::from(word != 0);
        }
        if codes.len() < 6 * count {
            // With few bits in each word, a loop over them would be mispredicted at every exit.
            let mut next = 0;
            for code in codes {
                let word = &mut bits[used[next] as usize];
                *code = 64 * used[next] + word.trailing_zeros();
                *word &= *word - 1;
                next += usize::from(*word == 0);
            }
            return;
        }
        let mut next = 0;
        for &index in &used[..count] {
            let mut word = std::mem::take(&mut bits[index as usize]);
            while word != 0 {
                codes[next] = 64 * index + word.trailing_zeros();
                next += 1;
                word &= word - 1;
            }
        }
    }
}
