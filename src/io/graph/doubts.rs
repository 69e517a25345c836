//! Finds the edge lists that read without a fault, but may well mean something else.

use super::GraphReader;
use super::builder::{Builder, Ids, is_numeric_id};
use super::sample::{Row, Sample, field, is_number, mostly, share_values};
use super::vocabulary::names_ends;
use crate::io::error::excerpt;
use crate::io::records::Records;
use crate::io::text::Text;

pub(super) const FORMS: &str = "`GraphReader::form` to `GraphForm::EdgeList`, \
    `GraphForm::AdjacencyList`, `GraphForm::AdjacencyMatrix` or `GraphForm::Metis`";

/// Why a `comment` like `#rust,ada` may be an edge between text ids.
pub(super) fn tagged_row<K>(
    options: &GraphReader,
    sample: &Sample,
    body: &[Row],
    comment: &str,
    builder: &Builder<K>,
) -> Option<String> {
    let mut records = Records::new(Text::of(comment), sample.syntax);
    records.advance().ok()?;
    let row = Row::from_iter(records.iter().take(records.used()).map(Into::into));
    let is_like_edges =
        body.first().is_some_and(|first| first.len() == row.len()) && !names_ends(&row);
    (options.comments.is_none() && builder.ids != Ids::Numbers && is_like_edges).then(|| {
        let fix = "say whether it is a comment with `GraphReader::comments(true)` or \
                   `GraphReader::comments(false)`";
        format!("{} may be an edge; {fix}", excerpt(comment))
    })
}

/// Why the first two columns of a file in which no header was found may not be its edges.
pub(super) fn without_header<K>(
    options: &GraphReader,
    sample: &Sample,
    body: &[Row],
    builder: &Builder<K>,
) -> Option<String> {
    if options.header.is_none() && may_start_with_header(body, builder) {
        let fix =
            "say whether it is with `GraphReader::header(true)` or `GraphReader::header(false)`";
        return Some(format!(
            "this row may be a header, since its ids are in no other edge; {fix}"
        ));
    }
    if options.form.is_some() || options.ends.is_some() {
        None
    } else if may_be_matrix(body) || (sample.is_whole && is_adjacency_list(body)) {
        Some(format!("these rows look like a matrix or an adjacency list; set {FORMS}"))
    } else if has_ids_in_third_column(body) {
        let fix = "choose the columns with `GraphReader::ends`, or if ids hold blanks, quote them";
        Some(format!("the third column seems to hold one end of each edge; {fix}"))
    } else {
        None
    }
}

/// The first row is two words that never come again, although other ids do.
fn may_start_with_header<K>(body: &[Row], builder: &Builder<K>) -> bool {
    let (Some(names), [(first, _), rest @ ..]) = (&builder.graph.names, &builder.graph.edges[..])
    else {
        return false;
    };
    let is_apart = |node: u64| node != first.0 && node != first.1;
    builder.ids != Ids::Numbers
        && body.first().is_some_and(|row| !row.iter().any(|field| is_number(field)))
        && names.len() < 2 * builder.graph.edges.len()
        && rest.iter().all(|&((source, target), _)| is_apart(source) && is_apart(target))
}

/// Only numbers, and too many in a row for an edge and its data.
fn may_be_matrix(rows: &[Row]) -> bool {
    let width = rows.first().map_or(0, Vec::len);
    let is_bit = |id: &String| id.parse().is_ok_and(|value: f64| value == 0.0 || value == 1.0);
    let has_only_bits = || rows.len() > 2 && rows.iter().flatten().all(is_bit);
    rows.iter().flatten().all(|field| is_number(field))
        && (width > 10 || (width > 4 && width == rows.len()) || (width > 3 && has_only_bits()))
}

/// Each row's first id has a row of its own, which lists it back, as in a regular graph's adjacency list.
fn is_adjacency_list(rows: &[Row]) -> bool {
    let lists = |node: &str, neighbour: &str| {
        let mut own = rows.iter().filter(|row| field(row, 0) == node);
        own.next().is_some_and(|row| row[1..].iter().any(|it| it == neighbour))
            && own.next().is_none()
    };
    rows.len() > 2
        && rows.iter().all(|row| row.len() > 2 && row[1..].iter().all(|it| lists(it, &row[0])))
}

/// As in `ada knows bo`, `1 -> 2` or `2025-01-31,ada,bo`. Among numbers alone, a weight is often an id too.
fn has_ids_in_third_column(rows: &[Row]) -> bool {
    let is_numeric = |column| mostly(rows.iter().map(|row| field(row, column)), is_numeric_id);
    let look_like_ids = (is_numeric(0) && is_numeric(1)) || share_values(rows, [0, 1]);
    !look_like_ids && (share_values(rows, [0, 2]) || share_values(rows, [1, 2]))
}
