//! Cuts the first rows of a graph file, and finds the delimiter that does so best.

use super::GraphReader;
use super::builder::{Ids, is_numeric_id};
use crate::io::Error;
use crate::io::edges::is_comment;
use crate::io::records::{Records, Syntax};
use crate::io::text::Text;
use std::collections::HashSet;

const ROWS: usize = 200;

/// In the order of preference. `None` stands for blanks, which an id is the likeliest to hold.
const DELIMITERS: [Option<u8>; 5] = [Some(b'\t'), Some(b';'), Some(b'|'), Some(b','), None];

/// The first comments that start as an id might, such as `#rust` or `%C3%89ire`, with their lines.
#[derive(Default)]
pub(super) struct Tagged(pub Vec<(u64, String)>);

impl Tagged {
    pub fn offer(&mut self, line: u64, comment: &str) {
        let has_no_gap = comment.trim_start().chars().nth(1).is_some_and(char::is_alphanumeric);
        if has_no_gap && self.0.len() < ROWS {
            self.0.push((line, comment.to_owned()));
        }
    }
}

/// The records of a file, without its comments.
pub(super) struct Lines<'a> {
    pub records: Records<'a>,
    has_comments: bool,
    pub tagged: Tagged,
}

impl<'a> Lines<'a> {
    pub fn new(options: &GraphReader, mut text: Text<'a>, syntax: Syntax) -> Self {
        let has_comments = options.comments != Some(false);
        if has_comments {
            text.is_comment = is_comment;
        }
        Self { records: Records::new(text, syntax), has_comments, tagged: Tagged::default() }
    }

    /// Moves to the next record, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.records.advance_plain() { Ok(true) } else { self.advance_with_care() }
    }

    fn advance_with_care(&mut self) -> Result<bool, Error> {
        while self.records.text.next_line()? {
            let line = self.records.text.current();
            if !(self.has_comments && is_comment(line)) {
                if self.records.cut()? {
                    return Ok(true);
                }
            } else {
                self.tagged.offer(self.records.line(), line);
            }
        }
        Ok(false)
    }
}

/// A record without the empty fields at its end. One that cannot be cut has no fields.
pub(super) type Row = Vec<String>;

pub(super) fn field(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

pub(super) fn is_number(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit()) && field.replace(',', ".").parse::<f64>().is_ok()
}

/// Whether some value occurs in both columns, as the ids of most graphs do.
pub(super) fn share_values(rows: &[Row], [left, right]: [usize; 2]) -> bool {
    let values: HashSet<_> = rows.iter().map(|row| field(row, left)).collect();
    rows.iter().filter_map(|row| row.get(right)).any(|it| !it.is_empty() && values.contains(&**it))
}

/// Whether `test` holds for more than half of the `values` that are not empty.
pub(super) fn mostly<'v>(values: impl Iterator<Item = &'v str>, test: fn(&str) -> bool) -> bool {
    values.filter(|it| !it.is_empty()).map(|it| if test(it) { 1 } else { -1 }).sum::<i64>() > 0
}

/// How to read ids, of which these are some.
pub(super) fn kind_of_ids<'v>(options: &GraphReader, ids: impl Iterator<Item = &'v str>) -> Ids {
    match options.text_ids {
        true => Ids::AnyText,
        false if mostly(ids, is_numeric_id) => Ids::Numbers,
        false => Ids::Words,
    }
}

pub(super) struct Sample {
    pub syntax: Syntax,
    pub rows: Vec<Row>,
    /// The file has no further rows.
    pub is_whole: bool,
}

impl Sample {
    pub fn of(options: &GraphReader, text: &Text<'_>) -> Self {
        let cut = |delimiter| Self::cut(options, text, delimiter);
        if let Some(delimiter) = options.delimiter {
            return cut(Some(delimiter).filter(|&delimiter| delimiter != b' '));
        }
        let best = DELIMITERS.into_iter().rev().map(cut).filter_map(|it| Some((it.merit()?, it)));
        best.max_by_key(|(merit, _)| *merit).map_or_else(|| cut(None), |(_, sample)| sample)
    }

    fn cut(options: &GraphReader, text: &Text<'_>, delimiter: Option<u8>) -> Self {
        let has_edges = matches!(options.form, None | Some(super::GraphForm::EdgeList));
        let syntax = Syntax {
            delimiter,
            quoting: options.quoting != Some(false),
            has_edges,
            is_graph: true,
        };
        let (mut lines, mut rows) =
            (Lines::new(options, Text::of(text.preview()), syntax), Vec::new());
        while rows.len() < ROWS {
            rows.push(match lines.advance() {
                Ok(true) => {
                    lines.records.iter().take(lines.records.used()).map(Into::into).collect()
                }
                Ok(false) => break,
                Err(_) => Row::new(),
            });
        }
        Self { syntax, is_whole: text.is_all_decoded() && rows.len() < ROWS, rows }
    }

    /// `None` if the delimiter is not in most rows. Otherwise it is better if it gives ids that occur
    /// in both columns, and then if it gives more numbers: `1 2 0,5` is not the edge from `1 2 0` to `5`.
    fn merit(&self) -> Option<(bool, usize)> {
        let pairs = Vec::from_iter(self.rows.iter().filter_map(|row| row.get(..2)));
        let numeric = pairs.iter().filter(|ids| ids.iter().all(|id| is_numeric_id(id))).count();
        (2 * pairs.len() >= self.rows.len()).then(|| (share_values(&self.rows, [0, 1]), numeric))
    }
}
