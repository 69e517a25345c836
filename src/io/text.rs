//! The one place that decodes bytes into text, and cuts it into numbered lines.
//!
//! Text is decoded a block ahead. A fault in a block waits until the text before it has been used,
//! so that its error has the right line.

use super::memory::check_room;
use super::{Error, Source};
use encoding_rs::{Decoder, DecoderResult};
use std::fmt::Display;
use std::io::{self, Read};
use std::ops::Range;

const BLOCK: usize = 1 << 16;

/// The most bytes in a line or row, which bounds a reader's memory.
pub(super) const LONGEST: usize = 16 << 20;

/// A preview that is asked for many lines stops at this many bytes.
const LONGEST_PREVIEW: usize = 1 << 20;

/// How many times its own size a block may take as strings, if every field is one letter.
const GROWTH: usize = 32;

/// Blanks around a value. Files that were joined end to end have byte-order marks inside.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

#[inline]
fn line_end(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', bytes)
}

pub(super) struct Text<'a> {
    pub name: String,
    /// Tells the lines whose text does not matter, and which may therefore be in any encoding.
    pub is_comment: fn(&str) -> bool,
    input: Box<dyn Read + 'a>,
    decoder: Decoder,
    bytes: Vec<u8>,
    buffer: String,
    /// The places in `buffer` where U+FFFD stands for bytes that could not be decoded.
    undecoded: Vec<usize>,
    exhausted: bool,
    fault: Option<Error>,
    /// The current line or word. What ends it reaches from there to `unread`.
    piece: Range<usize>,
    unread: usize,
    /// The line on which the current piece starts.
    pub line: u64,
    next_line: u64,
}

impl<'a> Text<'a> {
    pub fn open(source: Source<'a>) -> Result<Self, Error> {
        let source = source.open()?;
        let mut text = Self {
            name: source.name,
            input: source.input,
            decoder: source.encoding.new_decoder(),
            exhausted: false,
            ..Self::of("")
        };
        text.fill();
        Ok(text)
    }

    /// A copy of text that is decoded already, such as a preview.
    pub fn of(text: &str) -> Self {
        Self {
            name: String::new(),
            is_comment: |_| false,
            input: Box::new(io::empty()),
            decoder: encoding_rs::UTF_8.new_decoder(),
            bytes: Vec::new(),
            buffer: text.to_owned(),
            undecoded: Vec::new(),
            exhausted: true,
            fault: None,
            piece: 0..0,
            unread: 0,
            line: 1,
            next_line: 1,
        }
    }

    /// Passes over `count` lines, whatever they hold.
    pub fn skip_lines(&mut self, count: u64) -> Result<(), Error> {
        let last = self.next_line.saturating_add(count);
        self.skip_while(|line, _| line < last)
    }

    /// Passes over lines as long as `skips` holds for their number and text. It then decodes
    /// enough for a `preview` of what follows.
    pub fn skip_while(&mut self, mut skips: impl FnMut(u64, &str) -> bool) -> Result<(), Error> {
        while self.advance(0, line_end)? {
            if !skips(self.line, self.current()) {
                (self.unread, self.next_line) = (self.piece.start, self.line);
                self.piece.end = self.piece.start;
                break;
            }
        }
        let is_short = |ahead: &str| {
            let has_few_lines = || ahead.split(['\n', '\r']).nth(200).is_none();
            ahead.len() < BLOCK || (ahead.len() < LONGEST_PREVIEW && has_few_lines())
        };
        while !self.exhausted && is_short(&self.buffer[self.unread..]) {
            self.fill();
        }
        Ok(())
    }

    /// The whole lines that are decoded but unread.
    pub fn preview(&self) -> &str {
        let ahead = &self.buffer[self.unread..];
        if self.is_all_decoded() {
            ahead
        } else {
            ahead.trim_end_matches(|c| c != '\n' && c != '\r')
        }
    }

    /// Whether the preview reaches to the end of the file.
    pub fn is_all_decoded(&self) -> bool {
        self.exhausted && self.fault.is_none()
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub fn next_line(&mut self) -> Result<bool, Error> {
        Ok(self.advance(0, line_end)? && self.check_encoding(0)?)
    }

    /// Moves to the next line, if `cut` finds its length and that of its end in the unread text.
    #[inline(always)]
    pub fn next_plain_line(&mut self, cut: impl FnOnce(&str) -> Option<(usize, usize)>) -> bool {
        let ahead = if self.undecoded.is_empty() { &self.buffer[self.unread..] } else { "" };
        let Some((length, ending)) = cut(ahead).filter(|it| it.0 <= LONGEST) else { return false };
        self.take(length, ending, true);
        true
    }

    /// Adds the next line, if there is one, to the current piece.
    pub fn extend_line(&mut self) -> Result<bool, Error> {
        let (line, known) = (self.line, self.unread - self.piece.start);
        self.unread = self.piece.start;
        let found = self.advance(known, line_end)? && self.check_encoding(known)?;
        self.line = line;
        Ok(found)
    }

    /// Moves past the next byte that `ends` a piece. It must hold for line ends, and only for ASCII.
    pub fn next_piece(&mut self, ends: impl Fn(u8) -> bool) -> Result<bool, Error> {
        let find = |bytes: &[u8]| bytes.iter().position(|&byte| ends(byte));
        Ok(self.advance(0, find)? && self.check_encoding(0)?)
    }

    /// Takes the first `known` unread bytes as the piece, and those up to the end that `find` gives.
    #[inline]
    fn advance(
        &mut self,
        known: usize,
        find: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<bool, Error> {
        let mut scanned = known;
        let (length, ending, ends_line) = loop {
            let ahead = &self.buffer.as_bytes()[self.unread..];
            scanned = find(&ahead[scanned..]).map_or(ahead.len(), |offset| scanned + offset);
            if scanned > LONGEST {
                return Err(self.too_long(known > 0));
            }
            match ahead[scanned..] {
                [] | [b'\r'] if !self.exhausted => self.fill(),
                [] => match self.fault.take() {
                    Some(fault) => return Err(fault.on_line(self.next_line)),
                    None if scanned == known => {
                        self.unread = self.buffer.len();
                        return Ok(false);
                    }
                    None => break (scanned, 0, false),
                },
                [b'\r', b'\n', ..] => break (scanned, 2, true),
                [byte, ..] => break (scanned, 1, matches!(byte, b'\n' | b'\r')),
            }
        };
        self.take(length, ending, ends_line);
        Ok(true)
    }

    #[inline(always)]
    fn take(&mut self, length: usize, ending: usize, ends_line: bool) {
        self.piece = self.unread..self.unread + length;
        self.unread = self.piece.end + ending;
        self.line = self.next_line;
        self.next_line += u64::from(ends_line);
    }

    #[inline]
    pub fn current(&self) -> &str {
        &self.buffer[self.piece.clone()]
    }

    /// A range of the current piece.
    #[inline(always)]
    pub fn part(&self, range: Range<usize>) -> &str {
        &self.buffer[self.piece.start + range.start..self.piece.start + range.end]
    }

    /// Whether the current piece has been extended.
    #[inline]
    pub fn has_several_lines(&self) -> bool {
        self.next_line - self.line > u64::from(self.piece.end < self.unread)
    }

    /// What ended the current piece; nothing at the end of the file.
    pub fn ending(&self) -> &str {
        &self.buffer[self.piece.end..self.unread]
    }

    /// An error on the current line.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::new(&self.name, cause).on_line(self.line)
    }

    #[cold]
    fn too_long(&self, is_extended: bool) -> Error {
        let (what, hint) = if is_extended { ("row", "; is a quote open?") } else { ("line", "") };
        let cause = format!("the {what} is longer than the limit of {} MiB{hint}", LONGEST >> 20);
        Error::new(&self.name, cause).on_line(self.next_line)
    }

    /// Gives `true`, or fails if the piece has undecoded bytes after its first `known`.
    #[inline]
    fn check_encoding(&self, known: usize) -> Result<bool, Error> {
        if self.undecoded.is_empty() {
            return Ok(true);
        }
        let first = self.undecoded.partition_point(|&at| at < self.piece.start + known);
        match self.undecoded.get(first) {
            Some(&at) if at < self.piece.end && !(self.is_comment)(self.current()) => {
                let before = self.buffer[..at].chars().rev().take_while(|c| !"\n\r".contains(*c));
                Err(self.error(format_args!(
                    "character {} is not valid {}; if the file is in a code page, name it, as in \
                     `Source::encoding(\"windows-1252\")`",
                    before.count() + 1,
                    self.decoder.encoding().name(),
                )))
            }
            _ => Ok(true),
        }
    }

    /// Drops the text that has been read, and decodes one more block.
    fn fill(&mut self) {
        self.buffer.drain(..self.unread);
        self.undecoded.retain(|&at| at >= self.unread);
        self.undecoded.iter_mut().for_each(|at| *at -= self.unread);
        (self.piece, self.unread) = (0..0, 0);
        self.bytes.clear();
        let outcome = self.input.by_ref().take(BLOCK as u64).read_to_end(&mut self.bytes);
        self.exhausted = outcome.is_err() || self.bytes.len() < BLOCK;
        if let Err(full) = check_room(GROWTH * self.bytes.len() + 4 * self.buffer.len()) {
            (self.fault, self.exhausted) = (Some(full.in_file(&self.name)), true);
            return;
        }
        let (mut bytes, is_last) = (&self.bytes[..], self.exhausted && outcome.is_ok());
        loop {
            let room = self.decoder.max_utf8_buffer_length_without_replacement(bytes.len());
            self.buffer.reserve(room.expect("a block is small"));
            let (result, read) =
                self.decoder.decode_to_string_without_replacement(bytes, &mut self.buffer, is_last);
            if result == DecoderResult::InputEmpty {
                break;
            }
            self.undecoded.push(self.buffer.len());
            self.buffer.push(char::REPLACEMENT_CHARACTER);
            bytes = &bytes[read..];
        }
        self.fault = outcome.err().map(|error| Error::io(&self.name, "read", &error));
    }
}
