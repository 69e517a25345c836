//! What one worker sends another in one exchange, as a container of timely's.
//!
//! Timely's own containers of typed rows panic on a row that they cannot decode, and trust the
//! lengths that they read. So rows travel encoded, and each worker decodes them itself.

use std::io::Write;
use timely::Accountable;
use timely::bytes::arc::Bytes;
use timely::dataflow::channels::ContainerBytes;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// What the sender is about to do.
    Opening,
    /// One value, the same for all workers.
    Answer,
    /// Rows, with more to come.
    Rows,
    LastRows,
    /// An error of the sender alone, which becomes everyone's.
    Failure,
    #[default]
    Malformed,
}

/// In the order of their numbers.
const KINDS: [Kind; 5] = [Kind::Opening, Kind::Answer, Kind::Rows, Kind::LastRows, Kind::Failure];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    pub kind: Kind,
    pub rows: usize,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parcel {
    pub exchange: u64,
    pub from: usize,
    pub to: usize,
    pub contents: Contents,
}

/// The words in front of a parcel's bytes. Timely wants the whole to be a multiple of a word.
const WORDS: usize = 6;
const WORD: usize = size_of::<u64>();

impl Parcel {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let (header, bytes) = bytes.split_at_checked(WORDS * WORD)?;
        let word = |at: usize| u64::from_le_bytes(header.as_chunks().0[at]);
        let [from, to, kind, rows, length] = [1, 2, 3, 4, 5].map(|at| word(at).try_into().ok());
        let (kind, bytes): (&Kind, &[u8]) = (KINDS.get::<usize>(kind?)?, bytes.get(..length?)?);
        // Rows differ in their keys, so at most one of them takes no bytes.
        let rows = rows.filter(|&rows| rows <= bytes.len() + 1)?;
        let contents = Contents { kind: *kind, rows, bytes: bytes.to_vec() };
        Some(Self { exchange: word(0), from: from?, to: to?, contents })
    }
}

impl Accountable for Parcel {
    fn record_count(&self) -> i64 {
        1
    }
}

impl ContainerBytes for Parcel {
    fn from_bytes(bytes: Bytes) -> Self {
        Self::parse(&bytes).unwrap_or_default()
    }

    fn length_in_bytes(&self) -> usize {
        WORDS * WORD + self.contents.bytes.len().next_multiple_of(WORD)
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        let Contents { kind, rows, bytes } = &self.contents;
        let counts = [self.from, self.to, *kind as usize, *rows, bytes.len()];
        let words = [self.exchange].into_iter().chain(counts.map(|count| count as u64));
        let header: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();
        let padding = &[0; WORD][..bytes.len().next_multiple_of(WORD) - bytes.len()];
        for part in [&header[..], bytes, padding] {
            writer.write_all(part).expect("timely has made room for the parcel");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_length_is_trusted() {
        let contents = Contents { kind: Kind::LastRows, rows: 2, bytes: vec![7; 3] };
        let (parcel, mut bytes) = (Parcel { exchange: 9, from: 1, to: 2, contents }, Vec::new());
        parcel.into_bytes(&mut bytes);
        assert_eq!((bytes.len(), Parcel::parse(&bytes)), (parcel.length_in_bytes(), Some(parcel)));
        assert!((0..WORDS * WORD + 3).all(|length| Parcel::parse(&bytes[..length]).is_none()));
        for (word, value) in [3, 4, 5].into_iter().flat_map(|at| [(at, 9), (at, u64::MAX)]) {
            let mut forged = bytes.clone();
            forged[word * WORD..][..WORD].copy_from_slice(&value.to_le_bytes());
            assert_eq!(Parcel::parse(&forged), None, "word {word} is {value}");
        }
    }
}
