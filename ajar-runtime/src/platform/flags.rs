//! Lists the places of the ones among bytes that are 0 or 1.

use super::Cpu;
use super::cpu::dispatched;
use super::step;

dispatched! {
    /// There are a multiple of 64 `flags`, and `places` has 8 to spare. Gives their number.
    pub fn list_flags(flags: &[u8], places: &mut [u32]) -> usize = by_eights;
}

/// For each byte, the places of its set bits.
static PLACES: [[u8; 8]; 256] = {
    let (mut table, mut byte) = ([[0; 8]; 256], 0_usize);
    while byte < 256 {
        let (mut bits, mut found) = (byte, 0);
        while bits != 0 {
            table[byte][found] = bits.trailing_zeros() as u8;
            (bits, found) = (bits & (bits - 1), found + 1);
        }
        byte += 1;
    }
    table
};

#[cfg_attr(optimized, inline(always))]
fn by_eights(_: Cpu, flags: &[u8], places: &mut [u32]) -> usize {
    step(flags.len() / 8);
    let (mut length, mut first) = (0, 0);
    for group in flags.as_chunks::<64>().0 {
        let words = group.as_chunks::<8>().0;
        if words.iter().fold(0, |any, &word| any | u64::from_le_bytes(word)) != 0 {
            for (offset, &word) in (0..).step_by(8).zip(words) {
                // The product gathers the low bit of each byte in its top byte.
                let bits = u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
                for (place, &bit) in
                    places[length..length + 8].iter_mut().zip(&PLACES[bits as usize])
                {
                    *place = first + offset + u32::from(bit);
                }
                length += bits.count_ones() as usize;
            }
        }
        first = first.wrapping_add(64);
    }
    length
}
