//! Tells the titles and headers above an edge list from its edges.

use super::EdgeList;
use super::split::{Fault, Fields, split};

/// How many rows below the first show what the file's rows look like.
pub(super) const SAMPLE: usize = 20;

const HEADERS: [[&str; 2]; 6] = [
    ["source", "target"],
    ["source", "destination"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["node_1", "node_2"],
];

/// Whether `fields` start with the usual names of an edge's ends.
fn are_column_names(fields: &[impl AsRef<str>; 3]) -> bool {
    let is_among =
        |name: &&str| fields[..2].iter().any(|it| it.as_ref().eq_ignore_ascii_case(name));
    HEADERS.iter().any(|names| names.iter().all(is_among))
}

/// The place of a field that has the usual name of one end of an edge, but is not in that end's column.
pub(super) fn misplaced_name(fields: &[impl AsRef<str>]) -> Option<usize> {
    fields.iter().enumerate().position(|(column, field)| {
        let mut ends = HEADERS.iter().flat_map(|names| names.iter().enumerate());
        ends.any(|(end, name)| end != column && field.as_ref().eq_ignore_ascii_case(name))
    })
}

/// What the first row of an edge list seems to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstRow {
    Edge,
    Header,
    /// It has words, and stands above a header or is laid out otherwise than the rows below it.
    Title,
}

fn numeric_ids(row: &Fields<'_>) -> usize {
    row.first[..2].iter().filter(|id| id.parse::<i128>().is_ok()).count()
}

pub(super) fn first_row<'a>(format: EdgeList, mut rows: impl Iterator<Item = &'a str>) -> FirstRow {
    let Some(line) = rows.next().filter(|row| row.contains(char::is_alphabetic)) else {
        return FirstRow::Edge;
    };
    let lines_below = Vec::from_iter(rows.take(SAMPLE));
    let below: Vec<_> = lines_below.iter().filter_map(|row| split(format, row).ok()).collect();
    // A spreadsheet pads a title to the width of its table.
    let first = match split(format, line.trim_end().trim_end_matches([',', ';'])) {
        Ok(first) if are_column_names(&first.first) => return FirstRow::Header,
        Ok(first) if numeric_ids(&first) == 2 => return FirstRow::Edge,
        Ok(first) => Some(first),
        Err((_, Fault::MixedSeparators)) => None,
        Err(_) => return FirstRow::Edge,
    };
    // Only an edge has a quoted id and is laid out as a header without quotes below it is.
    let is_quoted_edge = |header: &Fields<'_>| {
        let is_alike = first.as_ref().is_some_and(|first| first.count == header.count);
        is_alike && line.contains('"') && !lines_below[0].contains('"')
    };
    let header_below = below.first().filter(|row| are_column_names(&row.first));
    let unlike = below.iter().filter(|row| {
        let is_edge = row.count > 1 && (row.count < 4 || format.extra_columns);
        is_edge
            && first.as_ref().is_none_or(|first| {
                (first.count != row.count && (first.count == 1 || !format.extra_columns))
                    || (first.separator == Some(' ') && row.separator != Some(' '))
            })
    });
    let is_words_above_numbers = |first: &Fields<'_>| {
        let is_word = |id: &str| id.starts_with(char::is_alphabetic) && id.parse::<f64>().is_err();
        first.first[..first.count.min(3)].iter().all(|id| is_word(id))
            && !below.is_empty()
            && below.iter().all(|row| numeric_ids(row) == 2)
    };
    if (format.header != Some(false) && header_below.is_some_and(|it| !is_quoted_edge(it)))
        || 2 * unlike.count() > below.len()
    {
        FirstRow::Title
    } else if first.as_ref().is_some_and(is_words_above_numbers) {
        FirstRow::Header
    } else {
        FirstRow::Edge
    }
}
