//! Edge lists: a line for each edge, with two ids and perhaps a weight.

mod line;
mod read;
mod split;
mod title;
mod write;

use super::{Error, FromField, Rows, Source};
use read::Reader;
pub(super) use read::is_comment;

/// The writer starts with this line where its first edge could be taken for a title or a header.
pub(super) const EDGES_ONLY: &str = "# Every row below is an edge.";

/// Reads and writes edge lists.
///
/// Fields are separated by blanks, a comma or a semicolon, and may be in double quotes. Lines that
/// start with `#` or `%` are comments, but a spreadsheet's error value, such as `#N/A`, is an error.
/// PACE and DIMACS graphs are recognized by their `p` line. Edges come as the file has them: none is
/// mirrored or merged. For a graph in a form that you do not know, use [`Graph`](super::Graph).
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
    decimal_comma: Option<bool>,
    comments: Option<bool>,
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
        Self { decimal_comma: Some(decimal_comma), ..self }
    }

    /// Says whether `#` and `%` start comments, or may start ids. Without this they start comments,
    /// but a line like `#rust,#cargo` among text ids is an error.
    pub fn comments(self, comments: bool) -> Self {
        Self { comments: Some(comments), ..self }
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
        Ok(Reader::open::<N>(self, source.into())?.rows(|line| {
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
        Ok(Reader::open::<N>(self, source.into())?.rows(|line| Ok((line.ends()?, line.weight()?))))
    }

    fn has_comments(self) -> bool {
        self.comments != Some(false)
    }
}
