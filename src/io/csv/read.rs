//! Reads a table: tries delimiters and decimal marks on a preview, then streams the rows.

use super::formatted::{self, Currency};
use super::formula::unguard;
use super::row::Cells;
use super::table::Table;
use super::totals::Totals;
use super::{Columns, Csv};
use crate::io::decimal_mark::{DecimalMark, has_decimal_comma};
use crate::io::field::{is_missing, normalize, parse};
use crate::io::rows::Step;
use crate::io::text::Text;
use crate::io::{Error, FromField};

pub(super) struct Reader<'a> {
    format: Csv,
    table: Table<'a>,
    mark: DecimalMark,
    totals: Totals,
    /// For each chosen column, the currency that its numbers have had.
    currencies: Vec<Currency>,
    /// Which of the chosen columns `take` parses next.
    pub column: usize,
    /// The current row lacks a value, and is to be left out.
    is_incomplete: bool,
    /// Whether some text has stood without quotes, which shows that the file's writer adds few.
    has_bare_text: bool,
    /// The line of a record that may be several rows, joined by quotes that are only text.
    joined_rows: Option<u64>,
}

impl<'a> Reader<'a> {
    /// `numbers` says, for each chosen column, whether it holds numbers.
    pub fn open(format: Csv, text: Text<'a>, numbers: &[bool]) -> Result<Self, Error> {
        format.check(&text.name, numbers.len())?;
        let table =
            Table::open(&format, text, |preview| find_decimal_mark(&format, preview, numbers));
        let (table, mark) = table?;
        Ok(Self {
            totals: Totals::new(table.shape.quotes_everything),
            currencies: vec![None; numbers.len()],
            format,
            table,
            mark,
            column: 0,
            is_incomplete: false,
            has_bare_text: false,
            joined_rows: None,
        })
    }

    /// The next row, which `parse_row` makes by calling `take`.
    #[inline]
    pub fn next<R>(&mut self, parse_row: impl Fn(&mut Self) -> Result<R, Error>) -> Step<R> {
        while self.next_record()? {
            (self.column, self.is_incomplete) = (0, false);
            match parse_row(self) {
                Ok(row) => return Ok(Some((row, self.table.records.line()))),
                Err(_) if self.is_incomplete => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// Moves to the next record that is data, if there is one.
    #[inline]
    fn next_record(&mut self) -> Result<bool, Error> {
        loop {
            let found = self.table.advance()?;
            if let Some(line) = self.joined_rows.filter(|_| self.has_bare_text) {
                let cause = "a quote opens here and closes in a later row; if quotes are only text, \
                             set `Csv::quoting(false)`, and otherwise `Csv::quoting(true)`";
                return Err(self.table.records.error(cause).on_line(line));
            }
            if !found {
                return Ok(false);
            }
            if self.format.skip_totals != Some(false) && self.totals.is_total(&self.table.records) {
                if self.format.skip_totals == Some(true) {
                    continue;
                }
                self.refuse_total()?;
            }
            self.table.check_width()?;
            if self.format.quoting.is_none() && self.table.may_be_joined_rows() {
                self.joined_rows.get_or_insert(self.table.records.line());
            }
            return Ok(true);
        }
    }

    #[cold]
    fn refuse_total(&mut self) -> Result<(), Error> {
        let records = &mut self.table.records;
        // Without a number, the row is more likely to be about the word.
        if !records.text.current().contains(|c: char| c.is_ascii_digit()) {
            return Ok(());
        }
        let line = records.line();
        let row = if matches!(records.advance(), Ok(false)) { "the last row" } else { "this row" };
        let cause = format!("{row} looks like a total; say whether it is with `Csv::skip_totals`");
        Err(records.error(cause).on_line(line))
    }

    /// The text of the field that `take` parses next.
    #[inline]
    pub fn peek(&self) -> &str {
        self.table.records.get(self.table.shape.positions[self.column])
    }

    /// Whether the next field is a word like `NA`, and the caller has said what to do with those.
    pub fn is_marked_missing(&self) -> bool {
        self.format.skip_incomplete && is_missing(self.peek())
    }

    /// An error in the current record.
    pub fn error(&self, cause: &str) -> Error {
        self.table.records.error(cause)
    }

    /// An error in one of the chosen columns.
    pub fn error_in(&self, column: usize, cause: &str) -> Error {
        let error = match &self.format.columns {
            Columns::Names(names) => self.error(&format!("in {:?}, {cause}", names[column])),
            Columns::Positions(..) => self.error(cause),
        };
        error.in_column(self.table.shape.positions[column])
    }

    #[inline(always)]
    fn parse<F: FromField>(&mut self) -> Result<F, String> {
        let position = self.table.shape.positions[self.column];
        let text = self.table.records.get(position);
        if F::NUMBER && self.format.formatted_numbers {
            let plain = formatted::plain(text, &mut self.mark, &mut self.currencies[self.column])?;
            return self.mark.parse_with_mark(&plain);
        }
        if F::NUMBER {
            return self.mark.parse(text);
        }
        self.has_bare_text |= !self.table.records.is_quoted(position);
        let text = if self.format.guard_formulas { unguard(text) } else { text };
        #[cfg(feature = "chrono")]
        if F::DATE
            && let Some(day_first) = self.format.day_first
            && let Some(reordered) = crate::io::field::dates::year_first(text, day_first)
        {
            let excerpt = crate::io::error::excerpt;
            return F::from_field(&reordered).map_err(|fault| format!("{} {fault}", excerpt(text)));
        }
        if self.format.normalize_text { parse(&normalize(text)) } else { parse(text) }
    }

    /// Gives a missing value to a type that has one, or else adds the fix to `cause`.
    #[cold]
    fn recover<F: FromField>(&mut self, mut cause: String) -> Result<F, Error> {
        if self.is_marked_missing() {
            if let Ok(none) = F::from_field("") {
                return Ok(none);
            }
            self.is_incomplete = true;
        } else if is_missing(self.peek()) {
            cause += "; to leave out rows that lack a value, set `Csv::skip_incomplete`";
        } else if F::NUMBER && !self.format.formatted_numbers && formatted::is_one(self.peek()) {
            cause += "; for thousands marks and currency signs, set `Csv::formatted_numbers`";
        }
        Err(self.error_in(self.column, &cause))
    }
}

impl Cells for Reader<'_> {
    #[inline(always)]
    fn take<F: FromField>(&mut self) -> Result<F, Error> {
        let value = self.parse().or_else(|cause| self.recover(cause));
        self.column += 1;
        value
    }
}

/// Goes by the chosen numbers in the `preview`. Other columns can only raise a doubt, since the
/// `1,2` in one of them may be a list.
fn find_decimal_mark(format: &Csv, preview: &mut Table<'_>, numbers: &[bool]) -> DecimalMark {
    let has_semicolons = preview.records.syntax.delimiter == Some(b';');
    let mut mark = DecimalMark::new("Csv", format.decimal_comma, has_semicolons);
    while mark.comma.is_none() && numbers.contains(&true) && preview.advance().unwrap_or(false) {
        let Table { records, shape } = &*preview;
        for (position, field) in records.iter().enumerate() {
            match shape.positions.iter().position(|&at| at == position).map(|at| numbers[at]) {
                Some(true) if format.formatted_numbers => formatted::observe(field, &mut mark),
                Some(true) => mark.observe(field),
                Some(false) if records.is_quoted(position) => {}
                _ => mark.doubts_points |= has_decimal_comma(field),
            }
        }
    }
    mark
}
