//! Cuts a line of an edge list into fields.
//!
//! Without a delimiter, a line must keep to one kind of separator. Otherwise `New York,Boston` or
//! `1 2 0,5` would pass for other edges than were meant.

use super::EdgeList;
use crate::io::error::excerpt;
use crate::io::spreadsheet::{error_value, is_hash_comment};
use crate::io::text::is_padding;
use std::borrow::Cow;
use std::fmt;

/// The fields of a line: the first few, and how many there are.
#[derive(Default)]
pub(super) struct Fields<'a> {
    pub first: [Cow<'a, str>; 3],
    pub count: usize,
    /// What follows the first field. Blanks with a tab among them count as a tab.
    pub separator: Option<char>,
}

/// Why a line cannot be cut.
pub(super) enum Fault<'a> {
    OpenQuote,
    TextAfterQuote,
    MissingId,
    MixedSeparators,
    ErrorValue(&'a str),
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OpenQuote => f.write_str("the quote is not closed"),
            Self::TextAfterQuote => f.write_str("text follows the closing quote"),
            Self::MissingId => f.write_str("an id is missing"),
            Self::MixedSeparators => f.write_str(
                "the line mixes separators; quote ids that hold blanks, or set \
                 `EdgeList::delimiter` or `EdgeList::decimal_comma`",
            ),
            Self::ErrorValue(value) => write!(
                f,
                "{} is a spreadsheet's error value; correct the cell, quote it if it is an id, or \
                 put a blank after the first `#` if it is a comment",
                excerpt(value)
            ),
        }
    }
}

/// Fails with the index of the field and the cause.
pub(super) fn split(format: EdgeList, line: &str) -> Result<Fields<'_>, (usize, Fault<'_>)> {
    let delimiter = format.delimiter.filter(|&delimiter| delimiter != ' ');
    let is_mark = |c| match format.delimiter {
        Some(_) => Some(c) == delimiter,
        None => c == ';' || (c == ',' && format.decimal_comma != Some(true)),
    };
    let is_blank = |c| is_padding(c) && !is_mark(c);
    let ends_field = |c| is_mark(c) || (delimiter.is_none() && is_padding(c));
    let starts_comment = |rest| format.has_comments() && is_hash_comment(rest);
    let (mut fields, mut last_separator) = (Fields::default(), None);
    let mut rest = line.trim_start_matches(is_blank).trim_end_matches(is_padding);
    loop {
        let index = fields.count;
        let (field, after) = match rest.strip_prefix('"') {
            Some(inside) => unquote(inside).ok_or((index, Fault::OpenQuote))?,
            None => {
                let (field, after) = rest.split_at(rest.find(ends_field).unwrap_or(rest.len()));
                if field.is_empty() && index < 2 {
                    return Err((index, Fault::MissingId));
                }
                if let Some(value) = error_value(rest).filter(|_| index < 2) {
                    return Err((index, Fault::ErrorValue(value)));
                }
                (Cow::Borrowed(field.trim_end_matches(is_padding)), after)
            }
        };
        if let Some(place) = fields.first.get_mut(index) {
            *place = field;
        }
        fields.count += 1;
        rest = after.trim_start_matches(is_blank);
        let gap = &after[..after.len() - rest.len()];
        let separator = match rest.chars().next() {
            None => return Ok(fields),
            Some(mark) if !gap.is_empty() && !is_mark(mark) && starts_comment(rest) => {
                return Ok(fields);
            }
            Some(mark) if is_mark(mark) => {
                rest = rest[mark.len_utf8()..].trim_start_matches(is_blank);
                mark
            }
            Some(_) if gap.is_empty() || delimiter.is_some() => {
                return Err((index, Fault::TextAfterQuote));
            }
            Some(_) if gap.contains('\t') => '\t',
            Some(_) => ' ',
        };
        fields.separator.get_or_insert(separator);
        if let Some(last) = last_separator.replace(separator).filter(|&last| last != separator) {
            // Numbers hold no blanks, so after them tabs and spaces are alike.
            let numbers = fields.first[..2].iter().all(|id| id.parse::<i128>().is_ok());
            if is_mark(last) || is_mark(separator) || !(numbers || format.delimiter.is_some()) {
                return Err((index, Fault::MixedSeparators));
            }
        }
        if rest.is_empty() || (format.extra_columns && fields.count == fields.first.len()) {
            return Ok(fields);
        }
    }
}

/// The text up to the closing quote, with doubled quotes halved, and what follows it.
fn unquote(inside: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut end = inside.find('"')?;
    while inside[end + 1..].starts_with('"') {
        end += 2 + inside[end + 2..].find('"')?;
    }
    Some((inside[..end].replace("\"\"", "\"").into(), &inside[end + 1..]))
}
