//! The records below a table's header, and the delimiter that cuts them.

use super::header::{self, Shape};
use super::{Columns, Csv};
use crate::io::Error;
use crate::io::records::{Records, Syntax};
use crate::io::spreadsheet::is_hash_comment;
use crate::io::text::Text;

pub(super) const DELIMITERS: [u8; 4] = *b",;\t|";

pub(super) struct Table<'a> {
    pub records: Records<'a>,
    pub shape: Shape,
}

impl Csv {
    pub(super) fn records<'a>(&self, text: Text<'a>, delimiter: u8) -> Records<'a> {
        let quoting = self.quoting != Some(false);
        Records::new(
            text,
            Syntax { delimiter: Some(delimiter), quoting, has_edges: false, is_graph: false },
        )
    }
}

impl<'a> Table<'a> {
    /// Finds the delimiter and the header. It also lets `inspect` read a copy of the first rows.
    pub fn open<T>(
        format: &Csv,
        mut text: Text<'a>,
        inspect: impl FnOnce(&mut Table<'_>) -> T,
    ) -> Result<(Self, T), Error> {
        let declared = declared_delimiter(&mut text)?;
        let delimiter = match format.delimiter.or(declared) {
            Some(delimiter) => delimiter,
            None => find_delimiter(format, &text)?,
        };
        let copy = Text::of(text.preview());
        text.is_comment = is_hash_comment;
        let mut table = Self::below_header(format, text, delimiter)?;
        table.records.text.is_comment = |_| false;
        // A header that is too long for the preview leaves no rows to inspect.
        let mut preview = Self::below_header(format, copy, delimiter).unwrap_or_else(|_| Table {
            records: format.records(Text::of(""), delimiter),
            shape: Shape { at_data: false, ..table.shape.clone() },
        });
        Ok((table, inspect(&mut preview)))
    }

    fn below_header(format: &Csv, text: Text<'a>, delimiter: u8) -> Result<Self, Error> {
        let mut records = format.records(text, delimiter);
        Ok(Self { shape: header::find(format, &mut records)?, records })
    }

    #[inline]
    pub fn advance(&mut self) -> Result<bool, Error> {
        Ok(std::mem::take(&mut self.shape.at_data) || self.records.advance()?)
    }

    #[inline]
    pub fn check_width(&self) -> Result<(), Error> {
        if self.shape.width.contains(&self.records.len()) {
            Ok(())
        } else {
            self.check_other_width()
        }
    }

    fn check_other_width(&self) -> Result<(), Error> {
        let (records, (least, most)) = (&self.records, self.shape.width.clone().into_inner());
        if records.len() < least {
            let cause = format!("the row has {} of the table's {least} fields", records.len());
            Err(records.error(cause).in_column(records.len()))
        } else if records.used() > most {
            let cause = format!(
                "the row has {} fields, but the table has {most}; quote values that hold {:?}",
                records.used(),
                records.syntax.delimiter.map_or(' ', char::from)
            );
            Err(records.error(cause).in_column(most))
        } else {
            Ok(())
        }
    }

    /// Whether the record spans lines that would each be a whole row. Only tabs are tested: many
    /// writers of TSV quote nothing, and a text seldom holds a tab, but often a comma.
    #[inline]
    pub fn may_be_joined_rows(&self) -> bool {
        let Records { text, syntax, .. } = &self.records;
        let is_whole = |line: &str| line.matches('\t').count() + 1 == self.records.len();
        syntax.delimiter == Some(b'\t')
            && self.records.len() > 1
            && text.has_several_lines()
            && text.current().split(['\n', '\r']).filter(|line| !line.is_empty()).all(is_whole)
    }
}

/// Consumes the `sep=;` line that Excel understands.
fn declared_delimiter(text: &mut Text<'_>) -> Result<Option<u8>, Error> {
    match *text.preview().as_bytes() {
        [b's', b'e', b'p', b'=', delimiter @ (b'\t' | b' ' | b'#'..=b'~'), b'\n' | b'\r', ..] => {
            text.next_line().map(|_| Some(delimiter))
        }
        _ => Ok(None),
    }
}

fn find_delimiter(format: &Csv, text: &Text<'_>) -> Result<u8, Error> {
    // A delimiter is better if it cuts the first row, not inside quotes, and is no decimal mark.
    let merit = |delimiter: u8| {
        let records =
            Table::below_header(format, Text::of(text.preview()), delimiter).ok()?.records;
        let is_torn = |(at, field): (usize, &str)| field.contains('"') && !records.is_quoted(at);
        let torn = records.syntax.quoting && records.iter().enumerate().any(is_torn);
        let is_mark = delimiter == b',' && format.decimal_comma == Some(true);
        Some((records.len() > 1, !torn, !is_mark))
    };
    let merits = DELIMITERS.map(|delimiter| Some((delimiter, merit(delimiter)?)));
    let mut fitting: Vec<_> = merits.into_iter().flatten().collect();
    let best = fitting.iter().map(|&(_, merit)| merit).max();
    fitting.retain(|&(_, merit)| Some(merit) == best);
    match fitting[..] {
        [(one, (true, ..)), (other, _), ..] if matches!(format.columns, Columns::Positions(..)) => {
            Err(text.error(format_args!(
                "either {:?} or {:?} could be the delimiter; choose with `Csv::delimiter`",
                char::from(one),
                char::from(other)
            )))
        }
        [(delimiter, _), ..] => Ok(delimiter),
        // Reading with the likeliest one will show what is wrong.
        [] => {
            let first_lines = || text.preview().split(['\n', '\r']).take(5).flat_map(str::bytes);
            let count = |delimiter: &u8| first_lines().filter(|byte| byte == delimiter).count();
            Ok(DELIMITERS.into_iter().rev().max_by_key(count).unwrap_or(b','))
        }
    }
}
