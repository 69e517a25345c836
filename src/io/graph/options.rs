//! What a caller can tell the graph reader where a file's content does not.

use super::Graph;
use super::builder::Weights;
use crate::io::decimal_mark::DecimalMark;
use crate::io::{Error, FromField, Source};

/// Reads a [`Graph`], with weights or with options. No option is needed until an error names it.
///
/// ```
/// use ajar::io::{GraphReader, Source};
///
/// let text = "road,km,here,there\nE6,8.5,Oslo,Ski\n";
/// let format = GraphReader::new().ends("here", "there").weight("km");
/// let graph = format.read_weighted::<f64>(Source::reader("roads", text.as_bytes()))?;
/// assert_eq!(graph.weighted_edges(), [((0, 1), 8.5)]);
/// # Ok::<(), ajar::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct GraphReader {
    pub(super) form: Option<GraphForm>,
    pub(super) header: Option<bool>,
    pub(super) size_line: Option<bool>,
    pub(super) bipartite: Option<bool>,
    pub(super) text_ids: bool,
    pub(super) ends: Option<[String; 2]>,
    pub(super) weight: Option<String>,
    pub(super) delimiter: Option<u8>,
    pub(super) decimal_comma: Option<bool>,
    pub(super) comments: Option<bool>,
    pub(super) quoting: Option<bool>,
    pub(super) skip_lines: u64,
}

/// How a file's rows describe a graph. Matrix Market and DIMACS files say that themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphForm {
    /// A row is an edge: two ids, and then anything.
    EdgeList,
    /// A row is a node's id, and then those of its neighbours.
    AdjacencyList,
    /// A row has a number for each node, and those other than 0 are edges. Without labels, the
    /// nodes count from 0.
    AdjacencyMatrix,
    /// The format of METIS: the numbers of nodes and edges, and then a row of neighbours for each
    /// node in turn.
    Metis,
}

impl GraphReader {
    /// Goes by the file's content alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says how the rows describe the graph.
    pub fn form(self, form: GraphForm) -> Self {
        Self { form: Some(form), ..self }
    }

    /// Says whether the first row names the columns.
    pub fn header(self, present: bool) -> Self {
        Self { header: Some(present), ..self }
    }

    /// Says whether the first row gives the numbers of nodes and edges, and is not an edge.
    pub fn size_line(self, present: bool) -> Self {
        Self { size_line: Some(present), ..self }
    }

    /// Says whether sources and targets are numbered apart, so that source 1 is not target 1.
    pub fn bipartite(self, bipartite: bool) -> Self {
        Self { bipartite: Some(bipartite), ..self }
    }

    /// Says whether any text is an id. Without this, a word among numbers is an error, and so is
    /// an id that looks like a slip, such as `NaN` or `(1`.
    pub fn text_ids(self, text_ids: bool) -> Self {
        Self { text_ids, ..self }
    }

    /// Chooses the columns of the ids, each by its name in the header or its number, counted from 1.
    pub fn ends(self, source: impl Into<String>, target: impl Into<String>) -> Self {
        Self { ends: Some([source.into(), target.into()]), ..self }
    }

    /// Chooses the column of the weights as [`ends`](Self::ends) does, or names their key in
    /// networkx's dictionaries.
    pub fn weight(self, column: impl Into<String>) -> Self {
        Self { weight: Some(column.into()), ..self }
    }

    /// Separates fields by this character alone. A space stands for any run of spaces and tabs.
    pub fn delimiter(self, delimiter: u8) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Says whether the decimal mark of the weights is a comma.
    pub fn decimal_comma(self, decimal_comma: bool) -> Self {
        Self { decimal_comma: Some(decimal_comma), ..self }
    }

    /// Says whether lines that start with `#` or `%` are comments, or rows whose first id starts so.
    pub fn comments(self, comments: bool) -> Self {
        Self { comments: Some(comments), ..self }
    }

    /// Says whether double quotes enclose fields, as they do by default, or are part of ids.
    pub fn quoting(self, quoting: bool) -> Self {
        Self { quoting: Some(quoting), ..self }
    }

    /// Passes over the first `count` lines unread, such as a title.
    pub fn skip_lines(self, count: u64) -> Self {
        Self { skip_lines: count, ..self }
    }

    /// Reads the edges, and leaves out any weights and further columns.
    ///
    /// # Errors
    /// The file cannot be read, has a bad line or more than one meaning, or memory runs out.
    pub fn read<'a>(&self, source: impl Into<Source<'a>>) -> Result<Graph, Error> {
        self.read_edges(source.into())
    }

    /// Not generic, so that the reader is compiled once and not in each caller's crate.
    fn read_edges(&self, source: Source<'_>) -> Result<Graph, Error> {
        super::read::graph(self, source, Weights { are_read: false, parse: |_, _| Ok(()) })
    }

    /// Reads the edges with their weights.
    ///
    /// # Errors
    /// As for [`read`](Self::read), or an edge has no weight.
    pub fn read_weighted<'a, K: FromField + 'a>(
        &self,
        source: impl Into<Source<'a>>,
    ) -> Result<Graph<K>, Error> {
        super::read::graph(
            self,
            source.into(),
            Weights { are_read: true, parse: DecimalMark::parse },
        )
    }
}
