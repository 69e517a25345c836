//! The one place that decodes bytes into text, and cuts it into numbered lines.
//!
//! Text is decoded a block ahead. A fault in a block waits until the text before it has been used,
//! so that its error has the right line.

use super::{Error, Source};
use encoding_rs::{Decoder, DecoderResult};
use std::fmt::Display;
use std::io::Read;
use std::ops::Range;

const BLOCK: usize = 1 << 16;

/// The most bytes in a line or row, which bounds a reader's memory.
pub(super) const LONGEST: usize = 16 << 20;

/// Blanks around a value. Files that were joined end to end have byte-order marks inside.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

pub(super) struct Text<'a> {
    pub name: String,
    input: Box<dyn Read + 'a>,
    decoder: Decoder,
    bytes: Vec<u8>,
    buffer: String,
    exhausted: bool,
    fault: Option<Error>,
    /// The current piece. What ends it reaches from there to `unread`.
    piece: Range<usize>,
    unread: usize,
    /// The line of the current piece.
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
            bytes: Vec::new(),
            buffer: String::new(),
            exhausted: false,
            fault: None,
            piece: 0..0,
            unread: 0,
            line: 1,
            next_line: 1,
        };
        text.look_ahead();
        Ok(text)
    }

    /// Decodes one more block for `preview`.
    pub fn look_ahead(&mut self) {
        if !self.exhausted {
            self.fill();
        }
    }

    /// The whole lines that are decoded but unread.
    pub fn preview(&self) -> &str {
        let ahead = &self.buffer[self.unread..];
        let complete = self.exhausted && self.fault.is_none();
        if complete { ahead } else { ahead.trim_end_matches(|c| c != '\n' && c != '\r') }
    }

    /// Moves to the next line, if there is one.
    pub fn next_line(&mut self) -> Result<bool, Error> {
        self.next_piece(|byte| matches!(byte, b'\n' | b'\r'))
    }

    /// Moves past the next byte that `ends` a piece. It must hold for line ends, and only for ASCII.
    pub fn next_piece(&mut self, ends: impl Fn(u8) -> bool) -> Result<bool, Error> {
        let mut scanned = 0;
        let (length, ending) = loop {
            let ahead = &self.buffer.as_bytes()[self.unread..];
            let found = ahead[scanned..].iter().position(|&byte| ends(byte));
            scanned = found.map_or(ahead.len(), |offset| scanned + offset);
            if scanned > LONGEST {
                let cause = format!("the line is longer than the limit of {} MiB", LONGEST >> 20);
                return Err(Error::new(&self.name, cause).on_line(self.next_line));
            }
            match ahead[scanned..] {
                [] | [b'\r'] if !self.exhausted => self.fill(),
                [] => match self.fault.take() {
                    Some(fault) => return Err(fault.on_line(self.next_line)),
                    None if scanned == 0 => return Ok(false),
                    None => break (scanned, 0),
                },
                [b'\r', b'\n', ..] => break (scanned, 2),
                _ => break (scanned, 1),
            }
        };
        self.piece = self.unread..self.unread + length;
        self.unread = self.piece.end + ending;
        self.line = self.next_line;
        self.next_line += u64::from(self.ending().starts_with(['\n', '\r']));
        Ok(true)
    }

    pub fn current(&self) -> &str {
        &self.buffer[self.piece.clone()]
    }

    /// What ended the current piece; nothing at the end of the file.
    pub fn ending(&self) -> &str {
        &self.buffer[self.piece.end..self.unread]
    }

    /// An error on the current line.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::new(&self.name, cause).on_line(self.line)
    }

    fn fill(&mut self) {
        self.buffer.drain(..self.unread);
        (self.piece, self.unread) = (0..0, 0);
        self.bytes.clear();
        let outcome = self.input.by_ref().take(BLOCK as u64).read_to_end(&mut self.bytes);
        self.exhausted = outcome.is_err() || self.bytes.len() < BLOCK;
        let room = self.decoder.max_utf8_buffer_length_without_replacement(self.bytes.len());
        self.buffer.reserve(room.expect("a block is small"));
        let (result, _) = self.decoder.decode_to_string_without_replacement(
            &self.bytes,
            &mut self.buffer,
            self.exhausted && outcome.is_ok(),
        );
        if result != DecoderResult::InputEmpty {
            let before = self.buffer.chars().rev().take_while(|c| !matches!(c, '\n' | '\r'));
            let cause = format!(
                "character {} is not valid {}; if the file is in a code page, name it, as in \
                 `Source::encoding(\"windows-1252\")`",
                before.count() + 1,
                self.decoder.encoding().name(),
            );
            (self.fault, self.exhausted) = (Some(Error::new(&self.name, cause)), true);
        } else if let Err(error) = outcome {
            self.fault = Some(Error::io(&self.name, "read", &error));
        }
    }
}
