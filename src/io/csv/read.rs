//! Reads a table: tries delimiters and decimal marks on a preview, then streams the rows.

use super::decimal::DecimalMark;
use super::formula::unguard;
use super::header::{self, Shape};
use super::records::Records;
use super::row::{Cells, FromRow};
use super::{Columns, Csv};
use crate::io::field::parse;
use crate::io::rows::Step;
use crate::io::text::Text;
use crate::io::{Error, FromField, Rows, Source};
use unicode_normalization::UnicodeNormalization;

const DELIMITERS: [u8; 4] = *b",;\t|";

pub(super) fn rows<'a, R: FromRow>(format: &Csv, source: Source<'a>) -> Result<Rows<'a, R>, Error> {
    let mut text = Text::open(source)?;
    let mut numbers = Vec::new();
    R::describe(&mut numbers);
    format.check(&text.name, numbers.len())?;
    let mut skipped = 0;
    while skipped < format.skip_lines && text.next_line()? {
        skipped += 1;
    }
    text.look_ahead();
    let declared = declared_delimiter(&mut text)?;
    let delimiter = match format.delimiter.or(declared) {
        Some(delimiter) => delimiter,
        None => find_delimiter(format, &text)?,
    };
    let mut mark = DecimalMark { comma: format.decimal_comma, semicolons: delimiter == b';' };
    if let Some(mut table) = Table::preview(format, &text, delimiter) {
        while mark.comma.is_none() && table.advance().unwrap_or(false) {
            let chosen = table.shape.positions.iter().zip(&numbers).filter(|(_, number)| **number);
            chosen.filter_map(|(&at, _)| table.records.get(at)).for_each(|text| mark.observe(text));
        }
    }
    let name = text.name.clone();
    let table = Table::open(format, Records::new(text, delimiter))?;
    let mut reader = Reader { format: format.clone(), table, mark, taken: 0, total: None };
    Ok(Rows::new(name, move || reader.next()))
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
        let records = Table::preview(format, text, delimiter)?.records;
        let torn =
            records.iter().enumerate().any(|(at, it)| it.contains('"') && !records.is_quoted(at));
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

/// The records below the header.
struct Table<'a> {
    records: Records<'a>,
    shape: Shape,
}

impl<'a> Table<'a> {
    fn open(format: &Csv, mut records: Records<'a>) -> Result<Self, Error> {
        Ok(Self { shape: header::find(&format.columns, &mut records)?, records })
    }

    /// The start of the table, if it has the chosen columns when cut at `delimiter`.
    fn preview(format: &Csv, text: &'a Text<'_>, delimiter: u8) -> Option<Self> {
        let source = Source::reader("", text.preview().as_bytes()).encoding("utf-8");
        Self::open(format, Records::new(Text::open(source).ok()?, delimiter)).ok()
    }

    fn advance(&mut self) -> Result<bool, Error> {
        Ok(std::mem::take(&mut self.shape.at_data) || self.records.advance()?)
    }

    fn check_width(&self) -> Result<(), Error> {
        let (records, (least, most)) = (&self.records, self.shape.width.clone().into_inner());
        if records.len() < least {
            let cause = format!("the row has {} of the table's {least} fields", records.len());
            Err(records.error(cause).in_column(records.len()))
        } else if records.used() > most {
            let cause = format!(
                "the row has {} fields, but the table has {most}; quote values that hold {:?}",
                records.used(),
                char::from(records.delimiter)
            );
            Err(records.error(cause).in_column(most))
        } else {
            Ok(())
        }
    }

    fn at_total(&self) -> bool {
        let first = self.records.get(0).unwrap_or_default().trim_end_matches(':');
        let is_first = |label: &&str| first.eq_ignore_ascii_case(label);
        ["total", "totals", "grand total"].iter().any(is_first) && !self.records.is_quoted(0)
    }
}

struct Reader<'a> {
    format: Csv,
    table: Table<'a>,
    mark: DecimalMark,
    /// How many fields of the current row have been parsed.
    taken: usize,
    /// The line of the latest row, if that may be a total.
    total: Option<u64>,
}

impl Reader<'_> {
    fn next<R: FromRow>(&mut self) -> Step<R> {
        while self.table.advance()? {
            let (line, at_total) = (self.table.records.line, self.table.at_total());
            if at_total && self.format.skip_totals == Some(true) {
                continue;
            }
            self.total = (at_total && self.format.skip_totals.is_none()).then_some(line);
            self.table.check_width()?;
            self.taken = 0;
            return Ok(Some((R::from_cells(self)?, line)));
        }
        let cause = "the last row looks like a total; say whether it is with `Csv::skip_totals`";
        self.total.map_or(Ok(None), |line| Err(self.table.records.error(cause).on_line(line)))
    }
}

impl Cells for Reader<'_> {
    fn take<F: FromField>(&mut self) -> Result<F, Error> {
        let (records, position) = (&self.table.records, self.table.shape.positions[self.taken]);
        let text = records.get(position).unwrap_or_default();
        let text = if self.format.guard_formulas && !F::NUMBER { unguard(text) } else { text };
        let parsed = if F::NUMBER {
            self.mark.parse(text)
        } else if self.format.normalize_text && !text.is_ascii() {
            parse(&text.replace(['\u{a0}', '\u{202f}'], " ").nfc().collect::<String>())
        } else {
            parse(text)
        };
        let value = parsed.map_err(|mut cause| {
            if let Columns::Names(names) = &self.format.columns {
                cause = format!("in {:?}, {cause}", names[self.taken]);
            }
            if self.total.is_some() {
                cause += "; to leave out totals, use `Csv::skip_totals`";
            }
            records.error(cause).in_column(position)
        });
        self.taken += 1;
        value
    }
}
