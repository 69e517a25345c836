//! Reads an edge list: finds where its edges start and which columns they are in, then walks them.

use super::builder::{Builder, Ids, is_numeric_id};
use super::columns::Columns;
use super::sample::{Lines, Row, Sample, field, is_number, kind_of_ids, mostly};
use super::sizes::Sizes;
use super::{GraphForm, GraphReader, doubts, vocabulary};
use crate::io::Error;
use crate::io::error::excerpt;
use crate::io::field::is_missing;
use crate::io::records::Records;

/// How many rows of titles may stand above a header.
const MOST_TITLES: usize = 10;

/// Whether `row` names the columns of the rows `below` it, or is their title.
fn is_heading(options: &GraphReader, row: &Row, below: &[Row]) -> Result<bool, String> {
    let ids =
        || below.iter().filter(|it| *it != row).flat_map(|it| it.iter().take(2)).map(|it| &**it);
    let recurs = row.iter().take(2).any(|name| !name.is_empty() && ids().any(|id| id == name));
    let is_chosen = |name: &String| !is_numeric_id(name) && row.contains(name);
    if options.ends.iter().flatten().any(is_chosen) {
        return Ok(true);
    }
    if vocabulary::names_ends(row) {
        let fix =
            "say whether it is with `GraphReader::header(true)` or `GraphReader::header(false)`";
        let doubt = format!("this looks like a header, but one of its names is also an id; {fix}");
        let is_doubtful = recurs && !row.iter().any(|it| is_number(it));
        return if is_doubtful { Err(doubt) } else { Ok(!recurs) };
    }
    // pandas numbers the columns that have no names, and gives its index none.
    if row.len() > 2
        && row[0].is_empty()
        && row[1..].iter().zip(0..).all(|(it, n)| *it == n.to_string())
    {
        return Ok(true);
    }
    let is_word_above_numbers = |(column, name): (usize, &String)| {
        !is_missing(name) && mostly(below.iter().map(|it| field(it, column)), is_number)
    };
    Ok(!recurs
        && !row.iter().any(|name| is_number(name))
        && (row.iter().enumerate().any(is_word_above_numbers)
            || vocabulary::may_name_ends(row, ids())))
}

/// How many rows stand above the edges: a header, and any shorter rows above that. It fails with the
/// place of a doubtful row.
fn count_headings(options: &GraphReader, rows: &[Row]) -> Result<usize, (usize, String)> {
    if let Some(present) = options.header {
        return Ok(usize::from(present).min(rows.len()));
    }
    let values = |row: &Row| row.iter().filter(|field| !field.is_empty()).count();
    let mut count = 0;
    for (at, row) in rows.iter().enumerate().take(MOST_TITLES) {
        let below = &rows[at + 1..];
        let is_short = below.iter().take(MOST_TITLES).any(|it| values(it) > values(row));
        match is_heading(options, row, below) {
            Ok(true) if vocabulary::names_ends(row) => return Ok(at + 1),
            // A short row below a header is not a better one, but units or the like.
            Ok(true) if count > 0 && values(row) < 2 && values(&rows[count - 1]) >= 2 => break,
            Ok(true) => count = at + 1,
            Err(cause) => return Err((at, cause)),
            Ok(false) if is_short && count == 0 && !row.iter().any(|it| is_number(it)) => {}
            Ok(false) => break,
        }
    }
    Ok(count)
}

/// The names of the columns of `body`, or none if `heading` is only a title.
fn column_names(heading: &Row, body: &[Row], has_blanks: bool) -> Row {
    let width = body.first().map_or(heading.len(), Vec::len);
    // R's `write.table` numbers its rows, and has no name for that column.
    if heading.len() + 1 == width
        && body.iter().zip(1..).all(|(row, n)| field(row, 0) == n.to_string())
    {
        return [String::new()].into_iter().chain(heading.iter().cloned()).collect();
    }
    let fits = if has_blanks { heading.len() == width } else { heading.len() >= width };
    if fits || vocabulary::names_ends(heading) { heading.clone() } else { Row::new() }
}

pub(super) fn read_edges<K>(
    options: &GraphReader,
    sample: &Sample,
    mut lines: Lines<'_>,
    builder: &mut Builder<K>,
) -> Result<(), Error> {
    let headings = count_headings(options, &sample.rows);
    for _ in 0..headings.as_ref().map_or_else(|(at, _)| at + 1, |&count| count) {
        lines.advance()?;
        let (line, found) = (lines.records.line(), excerpt(lines.records.text.current()));
        builder.note(format!("line {line} is a header or title, and not an edge: {found}"));
    }
    let (above, body) = sample.rows.split_at(headings.map_err(|(_, it)| lines.records.error(it))?);
    let (sizes, body) = Sizes::read(options, body, &mut lines, builder)?;
    let has_blanks = sample.syntax.delimiter.is_none();
    let names = above.last().map_or(Row::new(), |heading| column_names(heading, body, has_blanks));
    let columns = Columns::choose(options, &names, body, builder.weights.are_read);
    let columns = columns.map_err(|cause| lines.records.error(cause))?;
    builder.ids =
        kind_of_ids(options, body.iter().flat_map(|row| columns.ends.map(|at| field(row, at))));
    columns.prepare(options, &names, body, builder);

    let mut width = Width {
        first: None,
        named: names.len(),
        is_free: options.form == Some(GraphForm::EdgeList),
    };
    let mut first_line = None;
    while lines.advance()? {
        let records = &lines.records;
        // Files that were joined end to end repeat their header.
        if above.last().is_some_and(|it| records.iter().take(it.len()).eq(it) && it.len() > 1) {
            continue;
        }
        first_line.get_or_insert(records.line());
        width.check(records, builder.ids == Ids::Numbers)?;
        let weight = columns.weight(records, builder)?;
        let [source, target] = columns.ends;
        builder.add(
            &records.text,
            [(source, records.get(source)), (target, records.get(target))],
            weight,
        )?;
    }

    let doubt = |line: u64, cause| Err(lines.records.error(cause).on_line(line));
    for (line, comment) in &lines.tagged.0 {
        if let Some(cause) = doubts::tagged_row(options, sample, body, comment, builder) {
            return doubt(*line, cause);
        }
    }
    if above.is_empty()
        && let Some(cause) = doubts::without_header(options, sample, body, builder)
    {
        return doubt(first_line.unwrap_or(1), cause);
    }
    sizes.settle(builder).or_else(|(line, cause)| doubt(line.or(first_line).unwrap_or(1), cause))
}

/// Rows must be as wide as the first, or else an adjacency list, or an id that holds the delimiter,
/// would give wrong edges.
struct Width {
    /// The first row's fields, with and without the empty ones at its end.
    first: Option<(usize, usize)>,
    /// How many columns the header has, or 0.
    named: usize,
    /// The caller has said that every row is an edge.
    is_free: bool,
}

impl Width {
    #[inline(always)]
    fn check(&mut self, records: &Records<'_>, has_numbers: bool) -> Result<(), Error> {
        let is_as_first = self.first.is_some_and(|(all, _)| all == records.len());
        let fits_header = has_numbers || self.named == 0 || records.len() <= self.named;
        if is_as_first && fits_header { Ok(()) } else { self.check_with_care(records, has_numbers) }
    }

    fn check_with_care(&mut self, records: &Records<'_>, has_numbers: bool) -> Result<(), Error> {
        let (all, used) = (records.len(), records.used());
        let (first_all, first_used) = *self.first.get_or_insert((all, used));
        let passes_header = !has_numbers && (1..used).contains(&self.named);
        let is_alike = (all == first_all || used == first_used) && !passes_header;
        // After two numbers, whatever is not a third can only be a weight or a remark.
        let has_remark = || has_numbers && used > 2 && !is_numeric_id(records.get(2));
        if all > 1 && (is_alike || self.is_free || has_remark()) {
            return Ok(());
        }
        let found = excerpt(records.text.current());
        let fault = match all {
            1 => format!("expected two ids, found {found}"),
            _ if passes_header => {
                format!("{found} has {used} fields, but the header has {}", self.named)
            }
            _ => format!("{found} has {used} fields, but the first row has {first_used}"),
        };
        Err(records.error(format_args!(
            "{fault}; mend the row, pass over a title with `GraphReader::skip_lines`, or set \
             `GraphReader::delimiter` or {}",
            doubts::FORMS
        )))
    }
}
