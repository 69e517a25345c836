//! Counts cliques in a bit matrix whose rows are `W` words long.

use super::MOST_ATTRIBUTES;
use crate::platform::step;

pub type Bits<const W: usize> = [u64; W];

/// Evaluates `$body` with the constant `$words` as the least supported width for so many keys.
macro_rules! with_width {
    ($keys:expr, $words:ident => $body:expr) => {
        match $keys {
            ..=64 => {
                const $words: usize = 1;
                $body
            }
            65..=128 => {
                const $words: usize = 2;
                $body
            }
            129..=256 => {
                const $words: usize = 4;
                $body
            }
            _ => {
                const $words: usize = MOST_KEYS / 64;
                $body
            }
        }
    };
}
pub(super) use with_width;

#[cfg_attr(optimized, inline(always))]
pub fn both<const W: usize>(mut left: Bits<W>, right: &Bits<W>) -> Bits<W> {
    for word in 0..W {
        left[word] &= right[word];
    }
    left
}

#[cfg_attr(optimized, inline(always))]
fn ones<const W: usize>(set: Bits<W>) -> u64 {
    let mut count = 0;
    for word in set {
        count += u64::from(word.count_ones());
    }
    count
}

#[cfg_attr(optimized, inline(always))]
fn pairs_within<const W: usize>(matrix: &[Bits<W>], set: Bits<W>) -> u64 {
    let mut count = 0;
    for (at, mut word) in set.into_iter().enumerate() {
        while word != 0 {
            step(1);
            count += ones(both(set, &matrix[64 * at + word.trailing_zeros() as usize]));
            word &= word - 1;
        }
    }
    count
}

/// Removes the least key.
#[cfg_attr(optimized, inline(always))]
fn pop<const W: usize>(set: &mut Bits<W>) -> Option<usize> {
    for (at, word) in set.iter_mut().enumerate() {
        if *word != 0 {
            let bit = word.trailing_zeros() as usize;
            *word &= *word - 1;
            return Some(64 * at + bit);
        }
    }
    None
}

/// The sequences of `size` keys from `set` in which each key's row has all later ones.
#[cfg_attr(optimized, inline(always))]
pub fn cliques_within<const W: usize>(matrix: &[Bits<W>], set: Bits<W>, size: usize) -> u64 {
    match size {
        1 => return ones(set),
        2 => return pairs_within(matrix, set),
        _ => {}
    }
    // For each key that is being chosen: its candidates, and those that are still to be tried.
    let (mut stack, mut depth, mut count) = ([(set, set); MOST_ATTRIBUTES - 3], 0, 0);
    loop {
        let (candidates, untried) = &mut stack[depth];
        match pop(untried).map(|key| both(*candidates, &matrix[key])) {
            None if depth == 0 => return count,
            None => depth -= 1,
            Some(next) if depth + 3 == size => count += pairs_within(matrix, next),
            Some(next) => {
                depth += 1;
                stack[depth] = (next, next);
            }
        }
    }
}
