//! CSV and TSV tables.

mod decimal;
mod formula;
mod header;
mod read;
mod records;
mod row;

pub use row::{FromRow, ToRow};

use super::field::quote;
use super::text::is_padding;
use super::{Destination, Error, Rows, Source};

/// Reads and writes CSV and TSV.
///
/// A row is a tuple of fields, and tuples may nest: a row of a relation is `((A, B), K)`.
///
/// ```
/// use ajar::io::{Csv, Duplicates, Source};
///
/// let source = Source::reader("example", "Price;City\n2,5;Oslo\n1;Oslo\n".as_bytes());
/// let rows = Csv::by_name(["city", "price"]).read::<((String,), f64)>(source)?;
/// assert_eq!(rows.into_relation(Duplicates::Add)?.to_vec(), [(("Oslo".into(),), 3.5)]);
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

    /// Says whether to leave out rows that start with an unquoted `Total`. Without this, a table
    /// that ends in such a row is an error.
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

    /// Streams the chosen columns of each row.
    ///
    /// # Errors
    /// The file cannot be opened, lacks a column, or has an unclear delimiter; `R` has another
    /// number of fields than were chosen. Faults in a row come from the rows.
    pub fn read<'a, R: FromRow>(
        &self,
        source: impl Into<Source<'a>>,
    ) -> Result<Rows<'a, R>, Error> {
        read::rows(self, source.into())
    }

    /// Writes the names, if the columns have them, and then the rows. Text is always quoted.
    ///
    /// # Errors
    /// The destination fails, or `R` has another number of fields than were chosen. Columns by
    /// position must be 0, 1, 2, … without a header.
    pub fn write<'a, R: ToRow>(
        &self,
        destination: impl Into<Destination<'a>>,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<(), Error> {
        let destination = destination.into();
        self.check(&destination.name, R::WIDTH)?;
        let name = destination.name.to_ascii_lowercase();
        let usual = if name.trim_end_matches(".gz").ends_with(".tsv") { b'\t' } else { b',' };
        let delimiter = char::from(self.delimiter.unwrap_or(usual)).to_string();
        let names = match &self.columns {
            Columns::Names(names) => Some(names),
            Columns::Positions(at, Header::Absent) if at.iter().copied().eq(0..at.len()) => None,
            Columns::Positions(..) => {
                let cause = "only columns 0, 1, 2, … without a header can be written by position; \
                             use `Csv::by_name`";
                return Err(Error::new(&destination.name, cause));
            }
        };
        let plain = |text: &str| {
            let special = |c| is_padding(c) || c.is_control() || "\",;|='".contains(c);
            !text.is_empty() && !text.contains(special) && !text.contains(&delimiter)
        };
        let guard = |text| if self.guard_formulas { formula::guard(text) } else { text };
        let bare_if_plain = |text: String| if plain(&text) { text } else { quote(&text) };
        // Among semicolons, `1.234` alone would not read back.
        let needs_settling = delimiter == ";" && self.decimal_comma.is_none();
        destination.write(|output| {
            if let Some(names) = names {
                let names: Vec<_> = names.iter().cloned().map(guard).map(bare_if_plain).collect();
                writeln!(output, "{}", names.join(&delimiter))?;
            }
            let mut fields = Vec::new();
            rows.into_iter().try_for_each(|row| {
                fields.clear();
                row.print(self.decimal_comma == Some(true), &mut |text, number| {
                    fields.push(match number {
                        true if needs_settling && decimal::may_be_thousands(&text) => text + "0",
                        true => bare_if_plain(text),
                        false => quote(&guard(text)),
                    });
                });
                writeln!(output, "{}", fields.join(&delimiter))
            })
        })
    }

    fn check(&self, file: &str, width: usize) -> Result<(), Error> {
        let chosen = match &self.columns {
            Columns::Names(names) => names.len(),
            Columns::Positions(positions, _) => positions.len(),
        };
        let cause = match self.delimiter {
            Some(b'"' | b'\n' | b'\r' | 0x80..) => {
                "the delimiter must be ASCII, and neither a quote nor a line end".to_owned()
            }
            _ if chosen != width => {
                format!("{chosen} columns are chosen, but the row type has {width} fields")
            }
            _ if width == 0 => "no column is chosen".to_owned(),
            _ => return Ok(()),
        };
        Err(Error::new(file, cause))
    }
}
