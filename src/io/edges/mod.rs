//! Edge lists: a line for each edge, with two ids and perhaps a weight.

mod read;
mod split;
mod title;

use super::error::excerpt;
use super::field::{print, quote};
use super::text::is_padding;
use super::{Destination, Error, FromField, Rows, Source, ToField};
use crate::{Key, Relation, Set};
use read::Reader;

/// Reads and writes edge lists.
///
/// Fields are separated by blanks, a comma or a semicolon, and may be in double quotes. Lines that
/// start with `#` or `%` are comments, but a spreadsheet's error value, such as `#N/A`, is an error.
/// PACE and DIMACS graphs are recognized by their `p` line. Edges come as the file has them: none is
/// mirrored or merged.
///
/// ```
/// use ajar::io::{EdgeList, Source};
///
/// let source = Source::reader("example", "# from to\n1 2\n2\t3\n".as_bytes());
/// let edges = EdgeList::new().read::<u32>(source)?.into_set()?;
/// assert_eq!(edges.to_vec(), [(1, 2), (2, 3)]);
/// # Ok::<(), ajar::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct EdgeList {
    header: Option<bool>,
    delimiter: Option<char>,
    decimal_comma: bool,
    extra_columns: bool,
    skip_lines: u64,
}

impl EdgeList {
    /// The usual format.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says whether the first row names the columns. Without this it is an edge, and an error if
    /// it looks like `source,target`.
    pub fn header(self, present: bool) -> Self {
        Self { header: Some(present), ..self }
    }

    /// Separates fields by this character alone, so that ids may hold the others without quotes.
    pub fn delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Says whether weights have a decimal comma. Commas then do not separate fields.
    pub fn decimal_comma(self, decimal_comma: bool) -> Self {
        Self { decimal_comma, ..self }
    }

    /// Says whether to ignore whatever follows the fields that are read, such as timestamps.
    pub fn ignore_extra_columns(self, extra_columns: bool) -> Self {
        Self { extra_columns, ..self }
    }

    /// Passes over the first `count` lines unread, such as a title.
    pub fn skip_lines(self, count: u64) -> Self {
        Self { skip_lines: count, ..self }
    }

    /// Streams the edges as pairs of ids. A column of weights is allowed, and left out.
    ///
    /// # Errors
    /// The file cannot be opened, or is of another kind. Faults in a line come from the rows.
    pub fn read<'a, N: FromField>(
        self,
        source: impl Into<Source<'a>>,
    ) -> Result<Rows<'a, (N, N)>, Error> {
        Ok(Reader::open(self, source.into())?.rows(|line| {
            let ends = line.ends()?;
            line.check_unread_weight()?;
            Ok(ends)
        }))
    }

    /// Streams the edges with their weights.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    #[expect(clippy::type_complexity, reason = "an alias would hide the shape of a row")]
    pub fn read_weighted<'a, N: FromField, K: FromField>(
        self,
        source: impl Into<Source<'a>>,
    ) -> Result<Rows<'a, ((N, N), K)>, Error> {
        Ok(Reader::open(self, source.into())?.rows(|line| Ok((line.ends()?, line.weight()?))))
    }

    /// Writes a line for each edge, with tabs unless a delimiter is set. Ids are quoted as needed.
    ///
    /// # Errors
    /// An id holds a line break, or the destination fails.
    pub fn write<'a, N: Key + ToField>(
        self,
        destination: impl Into<Destination<'a>>,
        edges: &Set<(N, N)>,
    ) -> Result<(), Error> {
        let lines = || edges.iter().map(|(from, to)| [self.print(&from), self.print(&to)]);
        self.write_lines(destination.into(), ["source", "target"], lines)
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
        let line = |((from, to), weight)| [self.print(&from), self.print(&to), self.print(&weight)];
        let lines = || edges.iter().map(line);
        self.write_lines(destination.into(), ["source", "target", "weight"], lines)
    }

    fn print<F: ToField>(self, value: &F) -> String {
        let text = print(value, self.decimal_comma);
        let special = |c| is_padding(c) || c.is_control() || "\",;#%".contains(c);
        // A bare `p` could start the problem line of a PACE file.
        let misleading = !F::NUMBER && (text.is_empty() || text == "p" || text.contains(special));
        if misleading || text.contains(self.delimiter.unwrap_or('\t')) {
            quote(&text)
        } else {
            text
        }
    }

    fn write_lines<const N: usize, I: Iterator<Item = [String; N]>>(
        self,
        destination: Destination<'_>,
        names: [&str; N],
        lines: impl Fn() -> I,
    ) -> Result<(), Error> {
        if let Some(field) = lines().flatten().find(|field| field.contains(['\n', '\r'])) {
            let cause = format!("an edge list cannot hold the line break in {}", excerpt(&field));
            return Err(Error::new(&destination.name, cause + "; write CSV instead"));
        }
        let delimiter = self.delimiter.unwrap_or('\t').to_string();
        let header = (self.header == Some(true)).then(|| names.map(String::from));
        destination.write(|output| {
            let mut lines = header.into_iter().chain(lines());
            lines.try_for_each(|line| writeln!(output, "{}", line.join(&delimiter)))
        })
    }
}
