//! Walks the lines of an edge list.

use super::line::Line;
use super::split::{Fault, Fields, split};
use super::title::{FirstRow, SAMPLE, first_row};
use super::{EDGES_ONLY, EdgeList};
use crate::io::decimal_mark::DecimalMark;
use crate::io::dimacs::{self, Problem};
use crate::io::error::excerpt;
use crate::io::matrix_market::is_banner;
use crate::io::plain::next_words;
use crate::io::rows::Step;
use crate::io::spreadsheet::is_hash_comment;
use crate::io::text::{Text, is_padding};
use crate::io::{Error, FromField, Rows, Source};

pub(super) struct Reader<'a> {
    format: EdgeList,
    text: Text<'a>,
    problem: Option<Problem>,
    first_row: FirstRow,
    mark: DecimalMark,
    has_text_ids: bool,
    /// The number of fields in the first row.
    width: Option<usize>,
    /// What separates the fields of the first row.
    separator: Option<char>,
    edges: u64,
}

pub(in crate::io) fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches(is_padding);
    is_hash_comment(line) || line.starts_with('%')
}

/// Whether `line` is neither blank nor a comment.
fn is_row(format: EdgeList, line: &str) -> bool {
    !(format.has_comments() && is_comment(line))
        && line.contains(|c| !is_padding(c) && c != ',' && c != ';')
}

/// Whether `line` is two tags with a mark between them, such as `#rust,#cargo`.
fn is_edge_of_tags(line: &str) -> bool {
    let is_tag = |id: &str| {
        let word = id.trim().strip_prefix('#').unwrap_or_default();
        word.starts_with(char::is_alphabetic) && !word.contains(' ')
    };
    line.split([',', ';', '\t', '|']).take(2).filter(|id| is_tag(id)).count() == 2
}

impl<'a> Reader<'a> {
    pub fn open<N: FromField>(format: EdgeList, source: Source<'a>) -> Result<Self, Error> {
        let mut text = Text::open(source)?;
        if is_banner(text.preview().trim_start()) {
            // Its size line would pass for an edge.
            return Err(text.error("this is a Matrix Market file; read it with `MatrixMarket`"));
        }
        text.skip_lines(format.skip_lines)?;
        let has_only_edges = text.preview().lines().next() == Some(EDGES_ONLY);
        text.skip_lines(has_only_edges.into())?;
        let rows = || text.preview().split(['\n', '\r']).filter(|line| is_row(format, line));
        let problem = Problem::find(rows()).filter(|_| !has_only_edges);
        let is_plain = has_only_edges || problem.is_some();
        let first_row = if is_plain { FirstRow::Edge } else { first_row(format, rows()) };
        let mark = decimal_mark(format, rows());
        if problem.is_some() {
            text.skip_while(|_, line| Problem::parse(line).is_none())?;
            text.skip_lines(1)?;
            text.is_comment = |line| is_comment(line) || dimacs::is_comment(line);
        } else if format.has_comments() {
            text.is_comment = is_comment;
        }
        let (has_text_ids, width, separator) = (!N::NUMBER, None, None);
        Ok(Self {
            format,
            text,
            problem,
            first_row,
            mark,
            has_text_ids,
            width,
            separator,
            edges: 0,
        })
    }

    pub fn rows<R>(mut self, edge: impl Fn(&mut Line<'_>) -> Result<R, Error> + 'a) -> Rows<'a, R> {
        Rows::new(self.text.name.clone(), move || self.next(&edge))
    }

    /// The fields of the current line, unless it is blank or a comment.
    fn fields<'t>(&self, text: &'t Text<'_>) -> Result<Option<Fields<'t>>, Error> {
        let line = Some(text.current());
        let Some(line) = self.problem.map_or(line, |_| dimacs::edge(text.current())) else {
            return Ok(None);
        };
        let found = || excerpt(line.trim_start_matches(is_padding));
        if !is_row(self.format, line) {
            if self.has_text_ids && self.format.comments.is_none() && is_edge_of_tags(line) {
                let fix = "say whether `#` starts a comment with `EdgeList::comments`";
                return Err(self.text.error(format_args!("{} may be an edge; {fix}", found())));
            }
            return Ok(None);
        }
        if self.first_row == FirstRow::Title {
            return Err(self.text.error(format_args!("{} {TITLE}", found())));
        }
        // Below a row like `Oslo,Rome`, the blank in `Oslo,New York` is part of an id.
        let delimiter = self.separator.filter(|&mark| mark != ' ' && !line.contains('#'));
        let fields = match (split(self.format, line), delimiter) {
            (Err((_, Fault::MixedSeparators)), Some(mark)) => {
                split(self.format.delimiter(mark), line)
            }
            (outcome, _) => outcome,
        };
        fields.map(Some).map_err(|(index, cause)| self.text.error(cause).in_column(index))
    }

    #[inline]
    fn next<R>(&mut self, edge: impl Fn(&mut Line<'_>) -> Result<R, Error>) -> Step<R> {
        // The first row sets the separator, and DIMACS lines start with a letter that is no id.
        if let Some(separator) = self.separator.filter(|it| it.is_ascii() && self.problem.is_none())
            && let Some(([source, target, weight], count)) =
                next_words(&mut self.text, separator as u8)
        {
            let (format, text, mark) = (&self.format, &self.text, &mut self.mark);
            let fields = [text.part(source), text.part(target), text.part(weight)];
            let mut line = Line { format, text, fields, count, mark, is_first: self.edges == 0 };
            line.check_width(self.width)?;
            self.edges += 1;
            return Ok(Some((edge(&mut line)?, text.line)));
        }
        self.next_with_care(edge)
    }

    #[inline(never)]
    fn next_with_care<R>(&mut self, edge: impl Fn(&mut Line<'_>) -> Result<R, Error>) -> Step<R> {
        while self.text.next_line()? {
            let (format, text) = (&self.format, &self.text);
            let Some(Fields { first, count, separator }) = self.fields(text)? else { continue };
            let (fields, mark) = (first.each_ref().map(|field| &**field), &mut self.mark);
            let mut line = Line { format, text, fields, count, mark, is_first: self.edges == 0 };
            if self.width.is_none() {
                (self.width, self.separator) = (Some(count), separator);
                if line.is_header(self.first_row)? {
                    continue;
                }
            }
            line.check_width(self.width)?;
            self.edges += 1;
            return Ok(Some((edge(&mut line)?, text.line)));
        }
        let problem = self.problem.filter(|problem| !problem.counts_loosely());
        problem
            .map_or(Ok(()), |it| it.check_count(self.edges))
            .map_err(|it| self.text.error(it))?;
        Ok(None)
    }
}

/// A point, unless the caller says otherwise. Among semicolons, some weight must show that.
fn decimal_mark<'l>(format: EdgeList, rows: impl Iterator<Item = &'l str> + Clone) -> DecimalMark {
    let rows = rows.filter_map(move |row| split(format, row).ok());
    let has_semicolons = rows.clone().take(SAMPLE).any(|row| row.separator == Some(';'));
    let point = (!has_semicolons).then_some(false);
    let mut mark = DecimalMark::new("EdgeList", format.decimal_comma.or(point), true);
    if mark.comma.is_none() {
        rows.filter(|row| !row.first[2].contains(',')).for_each(|row| mark.observe(&row.first[2]));
    }
    mark
}

const TITLE: &str = "is unlike the rows below it; if it is a title, start it with `#` or set \
                     `EdgeList::skip_lines`; if it is an edge, give it their fields and separator, \
                     and for ids that hold blanks, use quotes or `EdgeList::delimiter`";
