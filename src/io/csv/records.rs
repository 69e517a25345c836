//! Cuts text into records with `csv-core`, a field at a time.
//!
//! That parser accepts anything: an unclosed quote swallows the rest of the file, and a quote after
//! padding is not one. Feeding it single fields lets this module trim outside the quotes only, and
//! refuse what is malformed.

use crate::io::Error;
use crate::io::text::{LONGEST, Text, is_padding};
use csv_core::ReadFieldResult;
use std::fmt::Display;
use std::ops::Range;

/// As many as a spreadsheet has, four times over.
const MOST_COLUMNS: usize = 1 << 16;

pub(super) struct Records<'a> {
    pub text: Text<'a>,
    pub delimiter: u8,
    /// The line on which the current record starts.
    pub line: u64,
    parser: csv_core::Reader,
    /// How much of the current line has been parsed.
    offset: usize,
    /// The current field, as written and as parsed.
    raw: String,
    parsed: Vec<u8>,
    contents: String,
    /// Each field's place in `contents`, and whether it was quoted.
    fields: Vec<(Range<usize>, bool)>,
}

impl<'a> Records<'a> {
    pub fn new(text: Text<'a>, delimiter: u8) -> Self {
        Self {
            text,
            delimiter,
            line: 1,
            parser: csv_core::ReaderBuilder::new().delimiter(delimiter).build(),
            offset: 0,
            raw: String::new(),
            parsed: Vec::new(),
            contents: String::new(),
            fields: Vec::new(),
        }
    }

    /// Moves to the next record that is not blank, if there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        while self.text.next_line()? {
            let is_filler = |c| is_padding(c) || c == char::from(self.delimiter);
            if !self.text.current().chars().all(is_filler) {
                (self.line, self.offset) = (self.text.line, 0);
                self.contents.clear();
                self.fields.clear();
                while !self.read_field()? {}
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// The length without empty fields at the end.
    pub fn used(&self) -> usize {
        self.fields.iter().rposition(|(range, _)| !range.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn get(&self, index: usize) -> Option<&str> {
        self.fields.get(index).map(|(range, _)| &self.contents[range.clone()])
    }

    pub fn is_quoted(&self, index: usize) -> bool {
        self.fields[index].1
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// An error in the current record.
    pub fn error(&self, cause: impl Display) -> Error {
        self.text.error(cause).on_line(self.line)
    }

    /// Adds a field to the record, and returns whether it is the last.
    fn read_field(&mut self) -> Result<bool, Error> {
        let delimiter = char::from(self.delimiter);
        let line = self.text.current();
        let rest = line[self.offset..].trim_start_matches(|c| is_padding(c) && c != delimiter);
        self.offset = line.len() - rest.len();
        let (length, last) = self.parse_field()?;
        let parsed = str::from_utf8(&self.parsed[..length]).expect("fields end at ASCII bytes");
        let padded = &self.raw[..self.raw.len() - 1];
        let raw = padded.trim_end_matches(is_padding);
        let value = &parsed[..length - (padded.len() - raw.len())];
        let quoted = raw.starts_with('"');
        let quoted_length = || value.len() + 2 + value.matches('"').count();
        if quoted && !(raw.ends_with('"') && raw.len() == quoted_length()) {
            return Err(self.field_error("text follows the closing quote; double quotes inside"));
        }
        if self.len() == MOST_COLUMNS {
            return Err(
                self.error(format_args!("the row passes the limit of {MOST_COLUMNS} fields"))
            );
        }
        let start = self.contents.len();
        self.contents.push_str(value);
        self.fields.push((start..self.contents.len(), quoted));
        Ok(last)
    }

    /// Fills `raw`, up to the byte that ends the field, and `parsed`, whose length it returns.
    fn parse_field(&mut self) -> Result<(usize, bool), Error> {
        self.raw.clear();
        let mut length = 0;
        loop {
            let rest = &self.text.current()[self.offset..];
            let at_end = rest.is_empty();
            let ending = Some(self.text.ending()).filter(|ending| !ending.is_empty());
            let input = if at_end { ending.unwrap_or("\n") } else { rest };
            self.parsed.resize(self.parsed.len().max(length + input.len() + 1), 0);
            let (result, read, written) =
                self.parser.read_field(input.as_bytes(), &mut self.parsed[length..]);
            self.raw.push_str(&input[..read]);
            length += written;
            self.offset += read;
            if self.contents.len() + length > LONGEST {
                let limit = LONGEST >> 20;
                let cause = format!("the row passes the limit of {limit} MiB; is a quote open?");
                return Err(self.field_error(&cause));
            }
            if let ReadFieldResult::Field { record_end } = result {
                return Ok((length, record_end));
            }
            if at_end {
                self.offset = 0;
                if !self.text.next_line()? {
                    return Err(self.field_error("the quote is not closed"));
                }
            }
        }
    }

    fn field_error(&self, cause: &str) -> Error {
        self.error(cause).in_column(self.len())
    }
}
