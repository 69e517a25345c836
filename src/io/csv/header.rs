//! Finds the header of a table, and in it the chosen columns.
//!
//! A row above the header counts as a title only if it has fewer values than the header or is a
//! `#` comment. Any other could be data, and is an error.

use super::formula::unguard;
use super::write::is_plain;
use super::{Columns, Csv, Header};
use crate::io::Error;
use crate::io::error::excerpt;
use crate::io::records::Records;
use crate::io::spreadsheet::is_hash_comment;
use std::ops::RangeInclusive;
use unicode_normalization::UnicodeNormalization;

pub(super) const MOST_TITLES: usize = 100;

#[derive(Clone)]
pub(super) struct Shape {
    /// The place of each chosen column.
    pub positions: Vec<usize>,
    /// A row has at least the first number of fields, and no value past the second.
    pub width: RangeInclusive<usize>,
    /// The current record is already data.
    pub at_data: bool,
    /// The header has quotes around a name that needs none.
    pub quotes_everything: bool,
}

pub(super) fn find(format: &Csv, records: &mut Records<'_>) -> Result<Shape, Error> {
    match &format.columns {
        Columns::Names(names) => by_name(format, names, records),
        Columns::Positions(positions, header) => by_position(positions, *header, records),
    }
}

fn values(records: &Records<'_>) -> usize {
    records.iter().filter(|field| !field.is_empty()).count()
}

fn has_needless_quotes(records: &Records<'_>) -> bool {
    let delimiter = records.syntax.delimiter.map_or(' ', char::from);
    let needs_none = |name: &str| is_plain(name) && !name.contains(delimiter);
    records.iter().enumerate().any(|(at, name)| records.is_quoted(at) && needs_none(name))
}

fn by_position(at: &[usize], header: Header, records: &mut Records<'_>) -> Result<Shape, Error> {
    if header == Header::Absent {
        records.text.is_comment = |_| false;
    }
    let found = records.advance()?;
    let needed = at.iter().max().map_or(0, |last| last.saturating_add(1));
    if header == Header::Present && !found {
        return Err(Error::new(&records.text.name, EMPTY));
    }
    if found && records.len() < needed {
        return Err(records.error(format_args!(
            "the first row has {} fields, too few for position {}; see `Csv::delimiter` and \
             `Csv::skip_lines`",
            records.len(),
            needed - 1,
        )));
    }
    if header == Header::Present && values(records) < needed.min(2) {
        return Err(records.error("this looks like a title, not a header; see `Csv::skip_lines`"));
    }
    let least = records.used().max(needed);
    let most = if header == Header::Present { least } else { records.len() };
    let at_data = found && header == Header::Absent;
    let quotes_everything = header == Header::Present && has_needless_quotes(records);
    Ok(Shape { positions: at.to_vec(), width: least..=most, at_data, quotes_everything })
}

fn by_name(format: &Csv, names: &[String], records: &mut Records<'_>) -> Result<Shape, Error> {
    let mut titles = Vec::new();
    // The row most like a header: by the names it has, then by its values.
    let mut nearest: Option<((usize, usize), Error)> = None;
    while titles.len() <= MOST_TITLES && records.advance()? {
        let places: Vec<_> = names.iter().map(|name| places(format, name, records)).collect();
        let Some(missing) = places.iter().position(Vec::is_empty) else {
            if let Some(&(line, _)) = titles.iter().find(|(_, count)| *count >= values(records)) {
                let cause = format!(
                    "this row is above the header on line {}, but is as full as a row of data; \
                     to pass over it, use `Csv::skip_lines`",
                    records.line()
                );
                return Err(records.error(cause).on_line(line));
            }
            if let Some((name, at)) = names.iter().zip(&places).find(|(_, at)| at.len() > 1) {
                let cause = format!("column {} is also named {name:?}", at[0] + 1);
                return Err(records.error(cause + "; use `Csv::by_position`").in_column(at[1]));
            }
            let (positions, quotes_everything) = (places.concat(), has_needless_quotes(records));
            let width = positions.iter().map(|at| at + 1).fold(records.used(), usize::max);
            return Ok(Shape {
                positions,
                width: width..=width,
                at_data: false,
                quotes_everything,
            });
        };
        let is_comment = is_hash_comment(records.get(0));
        titles.push((records.line(), if is_comment { 0 } else { values(records) }));
        let likeness = (places.iter().filter(|at| !at.is_empty()).count(), values(records));
        if nearest.as_ref().is_none_or(|(best, _)| likeness > *best) {
            let found: Vec<_> = records.iter().take(30).map(excerpt).collect();
            let cause =
                format!("no column is named {:?} among {}", names[missing], found.join(", "));
            nearest = Some((likeness, records.error(cause)));
        }
    }
    Err(nearest.map_or_else(|| Error::new(&records.text.name, EMPTY), |(_, error)| error))
}

const EMPTY: &str = "the file is empty, without even a header";

/// The fields that are exactly `name`, or failing that, are it in another spelling.
pub(super) fn places(format: &Csv, name: &str, records: &Records<'_>) -> Vec<usize> {
    let matching = |same: &dyn Fn(&str) -> bool| -> Vec<usize> {
        records
            .iter()
            .enumerate()
            .filter(|(_, field)| same(field))
            .map(|(index, _)| index)
            .collect()
    };
    let exact =
        matching(&|field| name == if format.guard_formulas { unguard(field) } else { field });
    let folded = fold(name);
    if exact.is_empty() && !folded.is_empty() {
        matching(&|field| fold(unguard(field)) == folded)
    } else {
        exact
    }
}

fn fold(name: &str) -> String {
    let letters = name.trim_start_matches('#').nfc();
    let letters = letters.filter(|c| !c.is_whitespace() && !matches!(c, '_' | '-'));
    letters.flat_map(char::to_lowercase).collect()
}
