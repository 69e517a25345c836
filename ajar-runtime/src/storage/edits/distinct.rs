//! Turns a list of codes into a set.

/// Sorts `codes` and drops repeats, through a bitmap unless they are far apart. `bits` is working
/// memory, and all zero between calls.
pub(crate) fn sort_distinct(codes: &mut Vec<u32>, bits: &mut Vec<u64>) {
    if codes.is_sorted_by(|left, right| left < right) {
        return;
    }
    let (least, most) =
        codes.iter().fold((u32::MAX, 0), |(least, most), &code| (least.min(code), most.max(code)));
    let words = (most - least) as usize / 64 + 1;
    if words > 8 * codes.len() {
        codes.sort_unstable();
        return codes.dedup();
    }
    bits.resize(bits.len().max(words), 0);
    for offset in codes.drain(..).map(|code| code - least) {
        bits[offset as usize / 64] |= 1 << (offset % 64);
    }
    for (index, word) in (0..).zip(&mut bits[..words]) {
        while *word != 0 {
            codes.push(least + 64 * index + word.trailing_zeros());
            *word &= *word - 1;
        }
    }
}
