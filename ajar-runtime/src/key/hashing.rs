//! Finds the code of an integer or a string with one cache miss: short keys lie in the table itself.

use super::integer;
use castaway::cast;

/// A lookup tries this many slots and then gives up, so colliding keys cost a search at most.
const PROBES: usize = 8;
const VACANT: u32 = u32::MAX;

/// The most bytes that a digest holds whole.
const WHOLE: usize = 16;

/// Equal for equal keys, and only for those if they are no longer than `WHOLE`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, packed(4))]
pub(super) struct Digest {
    words: [u64; 2],
    length: u32,
}

#[inline]
fn mix(word: u64) -> u64 {
    (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Digest {
    #[inline]
    pub fn of<T>(key: &T) -> Option<Self> {
        let of_bits = |bits: u128| Self { words: [bits as u64, (bits >> 64) as u64], length: 0 };
        let of_text = || cast!(key, &String).ok().map(|text| Self::of_text(text));
        integer::bits(key).map(of_bits).or_else(of_text)
    }

    /// A short text's first and last bytes overlap, and with its length they are all of it.
    #[inline]
    pub fn of_text(text: &str) -> Self {
        let bytes = text.as_bytes();
        let words = match bytes.first_chunk().zip(bytes.last_chunk()) {
            Some((&first, &last)) if bytes.len() <= WHOLE => [first, last].map(u64::from_le_bytes),
            Some((_, &last)) => {
                let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
                [words.fold(0, |hash, word| mix(hash ^ word)), u64::from_le_bytes(last)]
            }
            None => [bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0],
        };
        Self { words, length: bytes.len().min(WHOLE + 1) as u32 }
    }
}

#[derive(Debug)]
pub(super) struct Table(Vec<(Digest, u32)>);

impl Table {
    pub fn new<T>(keys: &[T]) -> Self {
        let mut table = Self(vec![(Digest::default(), VACANT); 2 * keys.len() + PROBES]);
        for (digest, code) in keys.iter().map_while(Digest::of).zip(0..) {
            let home = table.home(digest);
            if let Some(slot) = table.0[home..][..PROBES].iter_mut().find(|slot| slot.1 == VACANT) {
                *slot = (digest, code);
            }
        }
        table
    }

    #[inline]
    fn home(&self, Digest { words: [low, high], length }: Digest) -> usize {
        let hash = mix(mix(low ^ u64::from(length)) ^ high);
        ((u128::from(hash) * (self.0.len() - PROBES) as u128) >> 64) as usize
    }

    /// The key's code or that it has none, if the table can tell. `is_key` settles long keys.
    #[inline]
    pub fn find(&self, digest: Digest, is_key: impl Fn(u32) -> bool) -> Option<Option<u32>> {
        self.0[self.home(digest)..][..PROBES].iter().find_map(|&(stored, code)| match code {
            VACANT => Some(None),
            _ if stored != digest => None,
            _ => (digest.length as usize <= WHOLE || is_key(code)).then_some(Some(code)),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::Set;

    #[test]
    fn texts_that_differ_in_one_byte_or_in_length_are_told_apart() {
        let text = |length: usize, odd: usize| -> (String,) {
            ((0..length).map(|at| if at == odd { 'a' } else { '\0' }).collect(),)
        };
        let all = (0..40).flat_map(|length| (0..=length).map(move |odd| (length, odd)));
        let is_kept = |&(length, odd): &(usize, usize)| (length + odd) % 3 > 0;
        let kept: Set<_> =
            all.clone().filter(is_kept).map(|(length, odd)| text(length, odd)).collect();
        for shape in all {
            assert_eq!(kept.contains(&text(shape.0, shape.1)), is_kept(&shape), "{shape:?}");
        }
    }

    #[test]
    fn all_bits_of_wide_integers_count() {
        let kept: Set<_> = (-500_i128..500).step_by(2).map(|high| (high << 64,)).collect();
        assert!((-500_i128..500).all(|high| kept.contains(&(high << 64,)) == (high % 2 == 0)));
    }
}
