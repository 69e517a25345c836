//! Cuts lines into fields, for tables and for graphs.
//!
//! A general CSV parser accepts anything: an unclosed quote swallows the rest of the file, and a
//! quote after padding is not one. This one trims outside the quotes only, and refuses what is
//! malformed. Fields are ranges of the line, and only those with doubled quotes are copied.

use super::Error;
use super::plain::Stops;
use super::text::{Text, is_padding};
use std::fmt::Display;
use std::ops::Range;

/// As many as a spreadsheet has, four times over.
const MOST_COLUMNS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Syntax {
    /// `None` stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    pub quoting: bool,
    /// The first two fields are the ends of an edge. After them, networkx's `{'weight': 2}` is one
    /// field, and among blanks a `#` starts a comment.
    pub has_edges: bool,
    /// The caller is the graph reader, which has comments, and not `Csv`.
    pub is_graph: bool,
}

impl Syntax {
    pub fn check_delimiter(delimiter: u8) -> Result<(), &'static str> {
        match delimiter {
            b'"' | b'\n' | b'\r' | 0x80.. => {
                Err("the delimiter must be ASCII, and neither a quote nor a line end")
            }
            _ => Ok(()),
        }
    }

    /// The first place from `start` on that is not padding.
    #[inline]
    fn skip_padding(self, line: &str, start: usize) -> usize {
        if line.as_bytes().get(start).is_none_or(u8::is_ascii_graphic) {
            return start;
        }
        let delimiter = self.delimiter.map(char::from);
        line.len()
            - line[start..].trim_start_matches(|c| is_padding(c) && Some(c) != delimiter).len()
    }

    #[inline]
    fn ends_field(self, byte: u8) -> bool {
        self.delimiter.map_or(byte == b' ' || byte == b'\t', |delimiter| byte == delimiter)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Bare,
    Quoted,
    /// Quoted, with doubled quotes inside. The field is then a range of `Records::unescaped`.
    Escaped,
}

#[derive(Clone, Copy)]
struct Field {
    start: usize,
    end: usize,
    spelling: Spelling,
}

pub(super) struct Records<'a> {
    pub text: Text<'a>,
    pub syntax: Syntax,
    fields: Vec<Field>,
    unescaped: String,
}

impl<'a> Records<'a> {
    pub fn new(text: Text<'a>, syntax: Syntax) -> Self {
        Self { text, syntax, fields: Vec::new(), unescaped: String::new() }
    }

    /// Moves to the next record that is not blank, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.advance_plain() { Ok(true) } else { self.advance_with_care() }
    }

    /// Moves to the next line if it is an ordinary record: no field has padding, and the first has
    /// a value. In a graph, it must also be no comment and have no dictionary.
    #[inline]
    pub fn advance_plain(&mut self) -> bool {
        let (syntax, fields) = (self.syntax, &mut self.fields);
        let stops = Stops { separator: syntax.delimiter.unwrap_or(b' '), strict: false };
        fields.clear();
        self.text.next_plain_line(|ahead| {
            stops.cut_line(ahead, |Range { start, end }, is_quoted| {
                let bytes = ahead.as_bytes();
                let is_plain = if is_quoted {
                    syntax.quoting
                } else if start == end {
                    syntax.delimiter.is_some() && !fields.is_empty()
                } else if syntax.is_graph && matches!(bytes[start], b'#' | b'%' | b'{') {
                    false
                } else {
                    (bytes[start].is_ascii_graphic() && bytes[end - 1].is_ascii_graphic())
                        || ahead[start..end].trim_matches(is_padding).len() == end - start
                };
                let spelling = if is_quoted { Spelling::Quoted } else { Spelling::Bare };
                (is_plain && fields.len() < MOST_COLUMNS)
                    .then(|| fields.push(Field { start, end, spelling }))
            })
        })
    }

    fn advance_with_care(&mut self) -> Result<bool, Error> {
        while self.text.next_line()? {
            if self.cut()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Cuts the record that starts on the text's current line. Returns `false` if it is blank.
    pub fn cut(&mut self) -> Result<bool, Error> {
        self.fields.clear();
        self.unescaped.clear();
        let mut from = Some(0);
        while let Some(quote) = from.and_then(|from| self.cut_bare_fields(from)) {
            let end = self.cut_quoted_field(quote)?;
            from = (end < self.text.current().len()).then_some(end + 1);
        }
        if self.len() > MOST_COLUMNS {
            return Err(self.error(format!("the row passes the limit of {MOST_COLUMNS} fields")));
        }
        Ok(self.fields.iter().any(|it| it.start < it.end || it.spelling != Spelling::Bare))
    }

    /// Cuts fields from `from` on. If one is quoted, it stops there and returns the quote's place.
    #[inline]
    fn cut_bare_fields(&mut self, mut from: usize) -> Option<usize> {
        let (line, syntax) = (self.text.current(), self.syntax);
        let (bytes, has_blanks) = (line.as_bytes(), syntax.delimiter.is_none());
        while from <= bytes.len() && self.fields.len() <= MOST_COLUMNS {
            let start = syntax.skip_padding(line, from);
            let is_after_edge = || syntax.has_edges && self.fields.len() >= 2;
            let length = match bytes[start..] {
                [] if has_blanks => break,
                [b'"', ..] if syntax.quoting => return Some(start),
                [b'#', ..] if has_blanks && is_after_edge() => break,
                [b'{', ..] if is_after_edge() && line.trim_end().ends_with('}') => None,
                _ => bytes[start..].iter().position(|&byte| syntax.ends_field(byte)),
            };
            let mut end = length.map_or(bytes.len(), |length| start + length);
            from = end + 1;
            if start < end && !bytes[end - 1].is_ascii_graphic() {
                end = start + line[start..end].trim_end_matches(is_padding).len();
            }
            self.fields.push(Field { start, end, spelling: Spelling::Bare });
        }
        None
    }

    /// Cuts the field that opens at `quote`, and returns the place of what ends it.
    fn cut_quoted_field(&mut self, quote: usize) -> Result<usize, Error> {
        let mut field = Field { start: quote + 1, end: quote + 1, spelling: Spelling::Quoted };
        loop {
            let rest = &self.text.current().as_bytes()[field.end..];
            let found = memchr::memchr(b'"', rest);
            field.end += found.unwrap_or(rest.len());
            match found.map(|at| rest.get(at + 1) == Some(&b'"')) {
                Some(true) => (field.end, field.spelling) = (field.end + 2, Spelling::Escaped),
                Some(false) => break,
                None if self.text.extend_line()? => {}
                None => return Err(self.quote_error("the quote is not closed")),
            }
        }
        let (line, syntax) = (self.text.current(), self.syntax);
        let after = field.end + 1;
        let end = if syntax.delimiter.is_some() { syntax.skip_padding(line, after) } else { after };
        if line.as_bytes().get(end).is_some_and(|&byte| !syntax.ends_field(byte)) {
            return Err(self.quote_error("text follows the closing quote"));
        }
        if field.spelling == Spelling::Escaped {
            let start = self.unescaped.len();
            self.unescaped += &line[field.start..field.end].replace("\"\"", "\"");
            (field.start, field.end) = (start, self.unescaped.len());
        }
        self.fields.push(field);
        Ok(end)
    }

    #[cold]
    fn quote_error(&self, cause: &str) -> Error {
        let reader = if self.syntax.is_graph { "GraphReader" } else { "Csv" };
        let fix = format!("write a quote inside quotes twice, or set `{reader}::quoting(false)`");
        self.error(format_args!("{cause}; {fix}")).in_column(self.len())
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// The length without empty fields at the end.
    #[inline]
    pub fn used(&self) -> usize {
        self.fields.iter().rposition(|field| field.start < field.end).map_or(0, |last| last + 1)
    }

    /// A field without its quotes and padding. Past the end of the record it is empty.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &str {
        match self.fields.get(index) {
            None => "",
            Some(it) if it.spelling == Spelling::Escaped => &self.unescaped[it.start..it.end],
            Some(it) => self.text.part(it.start..it.end),
        }
    }

    #[inline]
    pub fn is_quoted(&self, index: usize) -> bool {
        self.fields.get(index).is_some_and(|field| field.spelling != Spelling::Bare)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The line on which the current record starts.
    #[inline]
    pub fn line(&self) -> u64 {
        self.text.line
    }

    /// An error in the current record.
    pub fn error(&self, cause: impl Display) -> Error {
        self.text.error(cause)
    }
}
