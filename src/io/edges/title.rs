//! Tells the titles and headers above an edge list from its edges.

use super::EdgeList;
use super::split::{Fault, split};

/// How many rows below the first show what the file's rows look like.
const SAMPLE: usize = 20;

const HEADERS: [[&str; 2]; 6] = [
    ["source", "target"],
    ["source", "destination"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["node_1", "node_2"],
];

/// Whether `fields` start with the usual names of an edge's ends.
pub(super) fn are_column_names(fields: &[impl AsRef<str>]) -> bool {
    let is_same = |(name, field): (&&str, &str)| field.eq_ignore_ascii_case(name);
    HEADERS.iter().any(|names| names.iter().zip(fields.iter().map(AsRef::as_ref)).all(is_same))
}

/// The place of a field that has the usual name of one end of an edge, but is not in that end's column.
pub(super) fn misplaced_name(fields: &[impl AsRef<str>]) -> Option<usize> {
    fields.iter().enumerate().position(|(column, field)| {
        let mut ends = HEADERS.iter().flat_map(|names| names.iter().enumerate());
        ends.any(|(end, name)| end != column && field.as_ref().eq_ignore_ascii_case(name))
    })
}

/// Whether the first of `rows` has words, and either stands above a header or is laid out otherwise
/// than most of the rows below it.
pub(super) fn starts_with_title<'a>(
    format: EdgeList,
    mut rows: impl Iterator<Item = &'a str>,
) -> bool {
    let Some(first) = rows.next().filter(|row| row.contains(char::is_alphabetic)) else {
        return false;
    };
    let below: Vec<_> = rows.take(SAMPLE).filter_map(|row| split(format, row).ok()).collect();
    // A spreadsheet pads a title to the width of its table.
    let first = match split(format, first.trim_end().trim_end_matches([',', ';'])) {
        Ok(first) if are_column_names(&first.first) => return false,
        Ok(first) if first.first[..2].iter().all(|id| id.parse::<i128>().is_ok()) => return false,
        Ok(first) => Some(first),
        Err((_, Fault::MixedSeparators)) => None,
        Err(_) => return false,
    };
    if format.header != Some(false) && below.first().is_some_and(|row| are_column_names(&row.first))
    {
        return true;
    }
    let unlike = below.iter().filter(|row| {
        let is_edge = row.count > 1 && (row.count < 4 || format.extra_columns);
        is_edge
            && first.as_ref().is_none_or(|first| {
                (first.count != row.count && (first.count == 1 || !format.extra_columns))
                    || (first.separator == Some(' ') && row.separator != Some(' '))
            })
    });
    2 * unlike.count() > below.len()
}
