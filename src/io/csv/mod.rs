//! CSV and TSV tables.

mod formatted;
mod formula;
mod header;
mod read;
mod row;
#[cfg(feature = "serde")]
mod structs;
mod table;
mod totals;
mod write;

pub use row::{FromRow, ToRow};

use super::records::Syntax;
use super::text::Text;
use super::{Error, Rows, Source};
use read::Reader;

/// Reads and writes CSV and TSV.
///
/// A row is a tuple of fields, and tuples may nest: a row of a relation is `((A, B), K)`.
///
/// ```
/// use ajar::io::{Csv, Duplicates, Source};
///
/// let source = Source::reader("example", "Price;City\n2,5;Oslo\n".as_bytes());
/// let rows = Csv::by_name(["city", "price"]).read::<((String,), f64)>(source)?;
/// assert_eq!(rows.into_relation(Duplicates::Reject)?.to_vec(), [(("Oslo".into(),), 2.5)]);
/// # Ok::<(), ajar::io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Csv {
    columns: Columns,
    delimiter: Option<u8>,
    decimal_comma: Option<bool>,
    skip_lines: u64,
    skip_totals: Option<bool>,
    guard_formulas: bool,
    normalize_text: bool,
    quoting: Option<bool>,
    formatted_numbers: bool,
    skip_incomplete: bool,
    #[cfg(feature = "chrono")]
    day_first: Option<bool>,
}

#[derive(Clone, Debug)]
enum Columns {
    Names(Vec<String>),
    Positions(Vec<usize>, Header),
}

/// Whether the first row of a table names its columns. The text alone cannot tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// It does, and is not data.
    Present,
    /// Every row is data.
    Absent,
}

impl Csv {
    /// Chooses columns by their names in the header, whatever their case, blanks, `_` and `-`.
    /// Titles above the header are passed over.
    pub fn by_name(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::new(Columns::Names(names.into_iter().map(Into::into).collect()))
    }

    /// Chooses columns by position, counted from 0.
    pub fn by_position(positions: impl IntoIterator<Item = usize>, header: Header) -> Self {
        Self::new(Columns::Positions(positions.into_iter().collect(), header))
    }

    fn new(columns: Columns) -> Self {
        Self {
            columns,
            delimiter: None,
            decimal_comma: None,
            skip_lines: 0,
            skip_totals: None,
            guard_formulas: true,
            normalize_text: false,
            quoting: None,
            formatted_numbers: false,
            skip_incomplete: false,
            #[cfg(feature = "chrono")]
            day_first: None,
        }
    }

    /// Sets the delimiter. Without this, reading finds a comma, semicolon, tab or bar from the
    /// header, and writing uses commas, or tabs for a `.tsv` file.
    pub fn delimiter(self, delimiter: u8) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Says whether the decimal mark is a comma. Without this, reading goes by the numbers that
    /// can be read only one way, and writing uses a point.
    pub fn decimal_comma(self, decimal_comma: bool) -> Self {
        Self { decimal_comma: Some(decimal_comma), ..self }
    }

    /// Passes over the first `count` lines unread.
    pub fn skip_lines(self, count: u64) -> Self {
        Self { skip_lines: count, ..self }
    }

    /// Says whether to leave out rows whose first value is an unquoted `Total`, `Subtotal` or the
    /// like. Without this, such a row is an error.
    pub fn skip_totals(self, skip: bool) -> Self {
        Self { skip_totals: Some(skip), ..self }
    }

    /// Says whether text that a spreadsheet would run as a formula is written after a `'`, which
    /// reading then removes. It is by default.
    pub fn guard_formulas(self, guard_formulas: bool) -> Self {
        Self { guard_formulas, ..self }
    }

    /// Says whether to read text in Unicode's composed form (NFC), with no-break spaces as spaces,
    /// so that keys which look alike join. By default text is kept as the file has it.
    pub fn normalize_text(self, normalize_text: bool) -> Self {
        Self { normalize_text, ..self }
    }

    /// Says whether double quotes enclose fields, or are text like any other. Without this they
    /// enclose fields, but among tabs it is an error if they seem to join whole rows.
    pub fn quoting(self, quoting: bool) -> Self {
        Self { quoting: Some(quoting), ..self }
    }

    /// Says whether numbers may be as a spreadsheet shows them, with thousands marks, a currency,
    /// and brackets or a final minus if negative: `$1,250.00`, `1.250,00 €`, `(20)`. A column with
    /// two currencies is an error.
    pub fn formatted_numbers(self, formatted_numbers: bool) -> Self {
        Self { formatted_numbers, ..self }
    }

    /// Says whether to leave out rows in which a chosen number, date or the like is empty, or is
    /// `NA`, `NULL` or a similar word. An `Option` is then `None` instead, and a `String` is kept.
    pub fn skip_incomplete(self, skip_incomplete: bool) -> Self {
        Self { skip_incomplete, ..self }
    }

    /// Says whether `01/02/2025` is the first of February or the second of January. Without this,
    /// a date in numbers must start with its year.
    #[cfg(feature = "chrono")]
    pub fn day_first(self, day_first: bool) -> Self {
        Self { day_first: Some(day_first), ..self }
    }

    /// Streams the chosen columns of each row.
    ///
    /// # Errors
    /// The file cannot be opened, lacks a column, or has an unclear delimiter; `R` has another
    /// number of fields than were chosen. Faults in a row come from the rows.
    pub fn read<'a, R: FromRow>(
        &self,
        source: impl Into<Source<'a>>,
    ) -> Result<Rows<'a, R>, Error> {
        let (text, mut numbers) = (self.open(source.into())?, Vec::new());
        R::describe(&mut numbers);
        let name = text.name.clone();
        let mut reader = Reader::open(self.clone(), text, &numbers)?;
        Ok(Rows::new(name, move || reader.next(R::from_cells)))
    }

    fn open<'a>(&self, source: Source<'a>) -> Result<Text<'a>, Error> {
        let mut text = Text::open(source)?;
        text.skip_lines(self.skip_lines)?;
        Ok(text)
    }

    fn check(&self, file: &str, width: usize) -> Result<(), Error> {
        let chosen = match &self.columns {
            Columns::Names(names) => names.len(),
            Columns::Positions(positions, _) => positions.len(),
        };
        let cause = match self.delimiter.map(Syntax::check_delimiter) {
            Some(Err(cause)) => cause.to_owned(),
            _ if chosen != width => {
                format!("{chosen} columns are chosen, but the row type has {width} fields")
            }
            _ if width == 0 => "no column is chosen".to_owned(),
            _ => return Ok(()),
        };
        Err(Error::new(file, cause))
    }
}
