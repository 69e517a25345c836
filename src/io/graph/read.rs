//! Tells the form of a graph file, and hands it to the reader of that form.

use super::builder::{Builder, Weights};
use super::sample::{Lines, Sample, Tagged};
use super::{Graph, GraphForm, GraphReader, foreign, layout, lists, matrices};
use crate::io::dimacs::Problem;
use crate::io::edges::{EDGES_ONLY, is_comment};
use crate::io::matrix_market::is_banner;
use crate::io::records::Syntax;
use crate::io::text::Text;
use crate::io::{Error, Source};

/// What the comments at the top of a file say.
#[derive(Default)]
struct Preamble {
    /// The writer of edge lists has said that there is no header.
    has_only_edges: bool,
    /// KONECT's files start with `% bip` if sources and targets are numbered apart.
    is_bipartite: bool,
    tagged: Tagged,
}

impl Preamble {
    /// Passes over blank lines and comments, but not over the banner of a Matrix Market file.
    fn read(options: &GraphReader, text: &mut Text<'_>) -> Result<Self, Error> {
        let mut preamble = Self::default();
        text.skip_while(|number, line| {
            let line = line.trim();
            let skips = options.comments != Some(false) && is_comment(line) && !is_banner(line);
            preamble.has_only_edges |= line == EDGES_ONLY;
            let words = line.strip_prefix('%').map(str::split_whitespace);
            preamble.is_bipartite |= words.is_some_and(|mut words| words.next() == Some("bip"));
            if skips {
                preamble.tagged.offer(number, line);
            }
            skips || line.is_empty() || line == EDGES_ONLY
        })?;
        Ok(preamble)
    }
}

pub(super) fn graph<'a, K: 'a>(
    options: &GraphReader,
    source: Source<'a>,
    weights: Weights<K>,
) -> Result<Graph<K>, Error> {
    let mut text = Text::open(source)?;
    if let Some(Err(cause)) = options.delimiter.map(Syntax::check_delimiter) {
        return Err(Error::new(&text.name, cause));
    }
    text.skip_lines(options.skip_lines)?;
    let preamble = Preamble::read(options, &mut text)?;
    let mut builder = Builder::new(&text.name, weights, options.decimal_comma);
    match options.bipartite {
        Some(true) => {
            builder.separate_sides(["source", "target"], "the graph is said to be bipartite")
        }
        None if preamble.is_bipartite => {
            builder.separate_sides(["source", "target"], "the file says `% bip`")
        }
        _ => {}
    }
    let mut options = options.clone();
    if preamble.has_only_edges {
        options = options.form(GraphForm::EdgeList).header(false).size_line(false);
    }
    let rows =
        text.preview().split(['\n', '\r']).filter(|it| !it.trim().is_empty() && !is_comment(it));
    if is_banner(text.preview()) {
        matrices::read_matrix_market(&options, text, &mut builder)?;
    } else if let Some(problem) = Problem::find(rows) {
        lists::read_dimacs(problem, text, &mut builder)?;
    } else if options.form == Some(GraphForm::Metis) {
        lists::read_metis(text, &mut builder)?;
    } else if let Some(name) =
        foreign::format_name(text.preview()).filter(|_| options.form.is_none())
    {
        let cause =
            format!("this is {name}, which is not read; save the graph as an edge list or CSV");
        return Err(Error::new(&text.name, cause));
    } else {
        read_rows(&options, text, preamble, &mut builder)?;
    }
    Ok(builder.finish())
}

/// Reads the forms that only their rows can tell apart.
fn read_rows<K>(
    options: &GraphReader,
    mut text: Text<'_>,
    preamble: Preamble,
    builder: &mut Builder<K>,
) -> Result<(), Error> {
    let sample = Sample::of(options, &text);
    if sample.rows.is_empty() {
        let cause = match !text.is_all_decoded() && text.next_line()? {
            true => "the first line is too long for a row of a graph",
            false => "the file has no edges, and not even a header",
        };
        return Err(Error::new(&text.name, cause));
    }
    builder.mark.doubts_points = sample.syntax.delimiter == Some(b';');
    let mut lines = Lines::new(options, text, sample.syntax);
    lines.tagged = preamble.tagged;
    match (options.form, matrices::Frame::of(options, &sample)) {
        (Some(GraphForm::AdjacencyList), _) => {
            lists::read_adjacency(options, &sample, lines, builder)
        }
        (_, Some(frame)) => matrices::read_table(options, frame, lines, builder),
        _ => layout::read_edges(options, &sample, lines, builder),
    }
}
