//! Writes a table so that it reads back, and so that no spreadsheet runs its text.

use super::{Columns, Csv, Header, ToRow, formula};
use crate::io::decimal_mark::unambiguous;
use crate::io::destination::write_lines;
use crate::io::field::quote;
use crate::io::text::is_padding;
use crate::io::{Destination, Error};

/// Whether a name or a number needs no quotes among any of the usual delimiters.
pub(super) fn is_plain(text: &str) -> bool {
    let is_special = |c| is_padding(c) || c.is_control() || "\",;|='".contains(c);
    !text.is_empty() && !text.contains(is_special)
}

impl Csv {
    /// Writes the names, if the columns have them, and then the rows. Text is always quoted.
    ///
    /// # Errors
    /// The destination fails, `R` has another number of fields than were chosen, a name repeats, or
    /// quoting is off. Columns by position must be 0, 1, 2, … without a header.
    pub fn write<'a, R: ToRow>(
        &self,
        destination: impl Into<Destination<'a>>,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<(), Error> {
        let destination = destination.into();
        self.check(&destination.name, R::WIDTH)?;
        let names = self.names_to_write().map_err(|cause| Error::new(&destination.name, cause))?;
        let name = destination.name.to_ascii_lowercase();
        let usual = if name.trim_end_matches(".gz").ends_with(".tsv") { b'\t' } else { b',' };
        let delimiter = char::from(self.delimiter.unwrap_or(usual)).to_string();
        let guard = |text| if self.guard_formulas { formula::guard(text) } else { text };
        let bare_if_plain = |text: String| {
            if is_plain(&text) && !text.contains(&delimiter) { text } else { quote(&text) }
        };
        let header = names.map(|names| {
            Vec::from_iter(names.iter().cloned().map(guard).map(bare_if_plain)).join(&delimiter)
        });
        let needs_settling = delimiter == ";" && self.decimal_comma.is_none();
        let lines = rows.into_iter().map(|row| {
            let mut fields = Vec::with_capacity(R::WIDTH);
            row.print(self.decimal_comma == Some(true), &mut |text, is_number| {
                fields.push(match is_number {
                    true if needs_settling => bare_if_plain(unambiguous(text)),
                    true => bare_if_plain(text),
                    false => quote(&guard(text)),
                });
            });
            fields.join(&delimiter)
        });
        destination.write(|output| write_lines(output, header.into_iter().chain(lines)))
    }

    /// The names for the header, if there is one, or why the file would not read back.
    fn names_to_write(&self) -> Result<Option<&[String]>, String> {
        if self.quoting == Some(false) {
            return Err("written text is always quoted; leave out `Csv::quoting`".into());
        }
        match &self.columns {
            Columns::Names(names) => {
                match (1..names.len()).find(|&at| names[..at].contains(&names[at])) {
                    Some(at) => Err(format!("two columns are named {:?}", names[at])),
                    None => Ok(Some(names)),
                }
            }
            Columns::Positions(at, Header::Absent) if at.iter().copied().eq(0..at.len()) => {
                Ok(None)
            }
            Columns::Positions(..) => Err("only columns 0, 1, 2, … without a header can be \
                                           written by position; use `Csv::by_name`"
                .into()),
        }
    }
}
