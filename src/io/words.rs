//! Text as a stream of words, for formats in which line ends mean nothing.

use super::error::excerpt;
use super::field::parse;
use super::spreadsheet::is_hash_comment;
use super::text::Text;
use super::{Error, FromField, Source};
use std::fmt::Display;

/// A line, and the index of a word in it. There is none before the first word.
type Place = Option<(u64, usize)>;

pub(super) struct Words<'a> {
    text: Text<'a>,
    /// That of the current word.
    pub place: Place,
}

impl<'a> Words<'a> {
    pub fn open(source: Source<'a>) -> Result<Self, Error> {
        Ok(Self { text: Text::open(source)?, place: None })
    }

    /// Moves to the next word, if there is one. `#` comments out the rest of its line.
    pub fn advance(&mut self) -> Result<bool, Error> {
        while self.text.next_piece(|byte| byte.is_ascii_whitespace())? {
            if is_hash_comment(self.text.current()) {
                if !self.text.ending().starts_with(['\n', '\r']) {
                    self.text.next_line()?;
                }
            } else if !self.text.current().is_empty() {
                let same_line = self.place.filter(|(line, _)| *line == self.text.line);
                self.place = Some((self.text.line, same_line.map_or(0, |(_, index)| index + 1)));
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn current<F: FromField>(&self, what: impl Display) -> Result<F, Error> {
        parse(self.text.current()).map_err(|cause| self.error(format_args!("for {what}, {cause}")))
    }

    pub fn take<F: FromField>(&mut self, what: impl Display) -> Result<F, Error> {
        if !self.advance()? {
            return Err(self.text.error(format_args!("the file ends before {what}")));
        }
        self.current(what)
    }

    /// Fails unless the file ends after `what`.
    pub fn finish(&mut self, what: &str) -> Result<(), Error> {
        if self.advance()? {
            let extra = excerpt(self.text.current());
            return Err(self.error(format_args!("{extra} follows {what}; is a count too low?")));
        }
        Ok(())
    }

    /// An error at the current word.
    pub fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.place, cause)
    }

    pub fn error_at(&self, place: Place, cause: impl Display) -> Error {
        let (line, index) = place.unwrap_or((1, 0));
        self.text.error(cause).on_line(line).in_column(index)
    }
}
