//! Writes an edge list so that it reads back.

use super::{EDGES_ONLY, EdgeList};
use crate::io::decimal_mark::unambiguous;
use crate::io::destination::write_lines;
use crate::io::error::excerpt;
use crate::io::field::{print, quote};
use crate::io::text::is_padding;
use crate::io::{Destination, Error, Source, ToField};
use crate::{Key, Relation, Set};

impl EdgeList {
    /// Writes a line for each edge, with tabs unless a delimiter is set. Ids are quoted as needed.
    ///
    /// # Errors
    /// An id holds a line break, the delimiter is a quote or a line end, or the destination fails.
    pub fn write<'a, N: Key + ToField>(
        self,
        destination: impl Into<Destination<'a>>,
        edges: &Set<(N, N)>,
    ) -> Result<(), Error> {
        let rows = || edges.iter().map(|(from, to)| [self.print(&from), self.print(&to)]);
        self.write_rows(destination.into(), ["source", "target"], rows)
    }

    /// Writes a line for each edge, with its weight.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn write_weighted<'a, N: Key + ToField, K: Clone + ToField>(
        self,
        destination: impl Into<Destination<'a>>,
        edges: &Relation<(N, N), K>,
    ) -> Result<(), Error> {
        let row = |((from, to), weight)| [self.print(&from), self.print(&to), self.print(&weight)];
        let rows = || edges.iter().map(row);
        self.write_rows(destination.into(), ["source", "target", "weight"], rows)
    }

    fn print<F: ToField>(self, value: &F) -> String {
        let mut text = print(value, self.decimal_comma == Some(true));
        if F::NUMBER && self.delimiter == Some(';') && self.decimal_comma.is_none() {
            text = unambiguous(text);
        }
        let special = |c| is_padding(c) || c.is_control() || "\",;#%".contains(c);
        // A bare `p` could start the problem line of a PACE file.
        let misleading = !F::NUMBER && (text.is_empty() || text == "p" || text.contains(special));
        if misleading || text.contains(self.delimiter.unwrap_or('\t')) {
            quote(&text)
        } else {
            text
        }
    }

    fn write_rows<const N: usize, I: Iterator<Item = [String; N]>>(
        self,
        destination: Destination<'_>,
        names: [&str; N],
        rows: impl Fn() -> I,
    ) -> Result<(), Error> {
        if let Some(field) = rows().flatten().find(|field| field.contains(['\n', '\r'])) {
            let cause = format!("an edge list cannot hold the line break in {}", excerpt(&field));
            return Err(Error::new(&destination.name, cause + "; write CSV instead"));
        }
        if matches!(self.delimiter, Some('"' | '\n' | '\r')) {
            let cause = "the delimiter must be neither a quote nor a line end";
            return Err(Error::new(&destination.name, cause));
        }
        let delimiter = self.delimiter.unwrap_or('\t').to_string();
        let header = (self.header == Some(true)).then(|| names.map(|name| self.print(&name)));
        let lines = || header.clone().into_iter().chain(rows()).map(|row| row.join(&delimiter));
        let note = (!self.starts_clearly(lines())).then(|| EDGES_ONLY.to_owned());
        destination.write(|output| write_lines(output, note.into_iter().chain(lines())))
    }

    /// Whether the reader takes the first of `lines` for what it is.
    fn starts_clearly(self, lines: impl Iterator<Item = String>) -> bool {
        let start = Vec::from_iter(lines.take(super::title::SAMPLE + 1)).join("\n");
        let format = self.skip_lines(0).ignore_extra_columns(false);
        let rows = format.read::<String>(Source::reader("", start.as_bytes()));
        // An error in the third column is about a weight that is not a number, which is allowed.
        rows.is_ok_and(|mut rows| !matches!(rows.next(), Some(Err(it)) if it.column() != Some(3)))
    }
}
