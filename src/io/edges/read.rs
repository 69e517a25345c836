//! Walks the lines of an edge list.
//!
//! Every line must have as many fields as the first, and a third field must be a number, so that
//! an adjacency list, or an id with a blank in it, is an error rather than a wrong edge.

use super::EdgeList;
use super::split::{Fault, Fields, split};
use super::title::{are_column_names, misplaced_name, starts_with_title};
use crate::io::error::excerpt;
use crate::io::field::{parse, parse_with_comma};
use crate::io::rows::Step;
use crate::io::spreadsheet::is_hash_comment;
use crate::io::text::{Text, is_padding};
use crate::io::{Error, FromField, Rows, Source};

pub(super) struct Reader<'a> {
    format: EdgeList,
    text: Text<'a>,
    problem: Option<Problem>,
    /// The number of fields in the first row.
    width: Option<usize>,
    /// What separates the fields of the first row.
    separator: Option<char>,
    edges: u64,
    /// The first row looks like neither an edge nor a header.
    titled: bool,
}

/// The `p` line of a PACE or DIMACS file.
struct Problem {
    /// `None` for DIMACS colouring files, which count an edge once or twice as they please.
    edges: Option<u64>,
}

impl Problem {
    fn parse(line: &str) -> Option<Self> {
        let words: Vec<_> = line.split_whitespace().take(5).collect();
        let ["p", kind, nodes, edges] = words[..] else { return None };
        let edges = nodes.parse::<u64>().and(edges.parse()).ok()?;
        Some(Self { edges: (!matches!(kind, "edge" | "col")).then_some(edges) })
    }
}

/// Whether `line` is neither blank nor a comment.
fn is_row(line: &str, has_problem: bool) -> bool {
    let line = line.trim_start_matches(is_padding);
    let is_comment = is_hash_comment(line)
        || line.starts_with('%')
        || (has_problem && line.split_whitespace().next() == Some("c"));
    !is_comment && line.contains(|c| !is_padding(c) && c != ',' && c != ';')
}

impl<'a> Reader<'a> {
    pub fn open(format: EdgeList, source: Source<'a>) -> Result<Self, Error> {
        let mut text = Text::open(source)?;
        if text.preview().trim_start().starts_with("%%MatrixMarket") {
            // Its size line would pass for an edge.
            return Err(text.error("this is a Matrix Market file; read it with `MatrixMarket`"));
        }
        let mut skipped = 0;
        while skipped < format.skip_lines && text.next_line()? {
            skipped += 1;
        }
        if skipped > 0 {
            text.look_ahead();
        }
        let lines = || text.preview().split(['\n', '\r']);
        // Only a `p` line makes `c` a comment rather than an id.
        let problem = lines().find(|line| is_row(line, true)).and_then(Problem::parse);
        let titled = problem.is_none()
            && starts_with_title(format, lines().filter(|line| is_row(line, false)));
        while problem.is_some() && text.next_line()? && Problem::parse(text.current()).is_none() {}
        Ok(Self { format, text, problem, width: None, separator: None, edges: 0, titled })
    }

    pub fn rows<R>(mut self, edge: impl Fn(&Line<'_>) -> Result<R, Error> + 'a) -> Rows<'a, R> {
        Rows::new(self.text.name.clone(), move || self.next(&edge))
    }

    /// Below a row like `Oslo,Rome`, the blank in `Oslo,New York` is part of an id.
    fn split<'l>(&self, line: &'l str) -> Result<Fields<'l>, (usize, Fault<'l>)> {
        let delimiter = self.separator.filter(|&mark| mark != ' ' && !line.contains('#'));
        match (split(self.format, line), delimiter) {
            (Err((_, Fault::MixedSeparators)), Some(mark)) => {
                split(self.format.delimiter(mark), line)
            }
            (outcome, _) => outcome,
        }
    }

    fn next<R>(&mut self, edge: impl Fn(&Line<'_>) -> Result<R, Error>) -> Step<R> {
        let format = self.format;
        while self.text.next_line()? {
            let text = &self.text;
            let content = text.current().trim_start_matches(is_padding);
            if !is_row(content, self.problem.is_some()) {
                continue;
            }
            if self.titled {
                return Err(text.error(format_args!("{} {TITLE}", excerpt(content))));
            }
            let arc = self.problem.as_ref().and_then(|_| content.strip_prefix(['a', 'e']));
            let content = arc.filter(|rest| rest.starts_with(is_padding)).unwrap_or(text.current());
            let fields =
                self.split(content).map_err(|(index, cause)| text.error(cause).in_column(index))?;
            let line = Line { format, text, fields, is_first: self.edges == 0 };
            if self.width.is_none() {
                (self.width, self.separator) = (Some(line.fields.count), line.fields.separator);
                if line.is_header()? {
                    continue;
                }
            }
            line.check_width(self.width)?;
            self.edges += 1;
            return Ok(Some((edge(&line)?, text.line)));
        }
        match self.problem.as_ref().and_then(|problem| problem.edges) {
            Some(promised) if promised != self.edges => Err(self.text.error(format_args!(
                "the `p` line promises {promised} edges, but the file has {}",
                self.edges
            ))),
            _ => Ok(None),
        }
    }
}

pub(super) struct Line<'a> {
    format: EdgeList,
    text: &'a Text<'a>,
    fields: Fields<'a>,
    is_first: bool,
}

impl Line<'_> {
    pub fn ends<N: FromField>(&self) -> Result<(N, N), Error> {
        Ok((self.field(0)?, self.field(1)?))
    }

    pub fn weight<K: FromField>(&self) -> Result<K, Error> {
        if self.fields.count < 3 {
            return Err(self.text.error("the weight is missing").in_column(2));
        }
        self.field(2)
    }

    pub fn check_unread_weight(&self) -> Result<(), Error> {
        let weight = &self.fields.first[2];
        if self.fields.count < 3
            || self.format.extra_columns
            || weight.parse::<f64>().or_else(|_| weight.replace(',', ".").parse()).is_ok()
        {
            return Ok(());
        }
        let cause = format!("{} is not a weight; {EXTRA}", excerpt(weight));
        Err(self.text.error(cause).in_column(2))
    }

    fn field<F: FromField>(&self, index: usize) -> Result<F, Error> {
        let field = &self.fields.first[index];
        let parsed = if self.format.decimal_comma { parse_with_comma(field) } else { parse(field) };
        parsed.map_err(|mut cause| {
            if self.is_first && index == 0 && field.starts_with(char::is_alphabetic) {
                cause +=
                    "; for a header or title, set `EdgeList::header` or `EdgeList::skip_lines`";
            } else if index == 2 && field.contains(',') && !self.format.decimal_comma {
                cause += "; for a decimal comma, set `EdgeList::decimal_comma`";
            }
            self.text.error(cause).in_column(index)
        })
    }

    fn is_header(&self) -> Result<bool, Error> {
        if self.format.header.is_none() && are_column_names(&self.fields.first) {
            let cause = "this looks like a header; say whether it is with `EdgeList::header`";
            return Err(self.text.error(cause));
        }
        if self.format.header != Some(true) {
            return Ok(false);
        }
        let cause = "an edge list starts with its source and target; for another order of columns, \
                     use `Csv::by_name`";
        misplaced_name(&self.fields.first)
            .map_or(Ok(true), |at| Err(self.text.error(cause).in_column(at)))
    }

    fn check_width(&self, first: Option<usize>) -> Result<(), Error> {
        let found = || excerpt(self.text.current());
        let cause = match (self.fields.count, first) {
            (1, _) => format!("expected two ids, found {}", found()),
            _ if self.format.extra_columns => return Ok(()),
            (4.., _) => {
                format!("expected two ids and at most a weight, found {}; {EXTRA}", found())
            }
            (count, Some(first)) if count != first => {
                format!("{} has {count} fields, but the first row has {first}; {EXTRA}", found())
            }
            _ => return Ok(()),
        };
        Err(self.text.error(cause))
    }
}

const TITLE: &str = "is unlike the rows below it; if it is a title, start it with `#` or set \
                     `EdgeList::skip_lines`; if it is an edge, give it their fields and separator, \
                     and for ids that hold blanks, use quotes or `EdgeList::delimiter`";

const EXTRA: &str = "quote ids that hold blanks, or set `EdgeList::ignore_extra_columns`";
