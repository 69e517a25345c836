//! Finds the fields and the end of an ordinary line in one pass, eight bytes at a time.
//!
//! Each reader tries this first. It gives up at anything unusual, such as a doubled quote or the end
//! of the decoded text, and the reader then takes the same line again in its own, general way.

use super::text::Text;
use std::ops::Range;

/// The bytes at which a field ends, or at which the scan gives up.
#[derive(Clone, Copy)]
pub(super) struct Stops {
    pub separator: u8,
    /// Stop also at quotes, blanks, comment marks, other separators and all that is not ASCII.
    pub strict: bool,
}

const fn in_each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Sets the top bit of the first byte of `word` that is below `limit`, and perhaps of later bytes.
#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(in_each_byte(limit)) & !word
}

impl Stops {
    /// The place of the first stop from `from` on, if there is one before the last few bytes.
    #[inline(always)]
    fn find(self, bytes: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let word = u64::from_le_bytes(*bytes.get(from..)?.first_chunk()?);
            let equal = |byte| below(word ^ in_each_byte(byte), 1);
            let others = match self.strict {
                true => below(word, b'-') | equal(b';') | word,
                false => below(word, b'\r' + 1),
            };
            match (equal(self.separator) | others) & in_each_byte(0x80) {
                0 => from += 8,
                found => return Some(from + found.trailing_zeros() as usize / 8),
            }
        }
    }

    /// Gives `field` the range of each field of the first line in `text`, and whether it is in quotes.
    /// Returns the lengths of the line and of its end, or `None` if it or `field` gave up.
    #[inline(always)]
    pub fn cut_line(
        self,
        text: &str,
        mut field: impl FnMut(Range<usize>, bool) -> Option<()>,
    ) -> Option<(usize, usize)> {
        let (bytes, mut start) = (text.as_bytes(), 0);
        loop {
            let end = if !self.strict && bytes.get(start) == Some(&b'"') {
                let close = Self { separator: b'"', ..self }.find(bytes, start + 1)?;
                (bytes[close] == b'"').then(|| field(start + 1..close, true))??;
                close + 1
            } else {
                let end = self.find(bytes, start)?;
                field(start..end, false)?;
                end
            };
            match bytes[end..] {
                [b'\n', ..] => return Some((end, 1)),
                [b'\r', b'\n', ..] => return Some((end, 2)),
                [byte, ..] if byte == self.separator && byte != b'\r' => start = end + 1,
                _ => return None,
            }
        }
    }
}

/// Moves to the next line if it is one to three words with one `separator` between them, and gives
/// their ranges in it and their number.
#[inline(always)]
pub(super) fn next_words(text: &mut Text<'_>, separator: u8) -> Option<([Range<usize>; 3], usize)> {
    let (mut ranges, mut count) = ([0..0, 0..0, 0..0], 0);
    let found = text.next_plain_line(|ahead| {
        Stops { separator, strict: true }.cut_line(ahead, |range, _| {
            *ranges.get_mut(count).filter(|_| !range.is_empty())? = range.clone();
            count += 1;
            Some(())
        })
    });
    found.then_some((ranges, count))
}
