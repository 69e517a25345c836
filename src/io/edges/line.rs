//! Parses the fields of one line of an edge list.
//!
//! Every line must have as many fields as the first, and a third field must be a number, so that
//! an adjacency list, or an id with a blank in it, is an error rather than a wrong edge.

use super::EdgeList;
use super::title::{FirstRow, misplaced_name};
use crate::io::decimal_mark::DecimalMark;
use crate::io::error::excerpt;
use crate::io::text::Text;
use crate::io::{Error, FromField};

pub(super) struct Line<'a> {
    pub format: &'a EdgeList,
    pub text: &'a Text<'a>,
    /// The first three of `count` fields.
    pub fields: [&'a str; 3],
    pub count: usize,
    pub mark: &'a mut DecimalMark,
    pub is_first: bool,
}

impl Line<'_> {
    #[inline(always)]
    pub fn ends<N: FromField>(&mut self) -> Result<(N, N), Error> {
        Ok((self.field(0)?, self.field(1)?))
    }

    #[inline(always)]
    pub fn weight<K: FromField>(&mut self) -> Result<K, Error> {
        if self.count < 3 {
            return Err(self.text.error("the weight is missing").in_column(2));
        }
        self.field(2)
    }

    #[inline]
    pub fn check_unread_weight(&self) -> Result<(), Error> {
        let weight = self.fields[2];
        if self.count < 3
            || self.format.extra_columns
            || weight.parse::<f64>().or_else(|_| weight.replace(',', ".").parse()).is_ok()
        {
            return Ok(());
        }
        let cause = format!("{} is not a weight; {EXTRA}", excerpt(weight));
        Err(self.text.error(cause).in_column(2))
    }

    #[inline(always)]
    fn field<F: FromField>(&mut self, index: usize) -> Result<F, Error> {
        // A comma may separate fields here, so only the caller can make it the decimal mark.
        if self.mark.comma.is_none() && self.fields[index].contains(',') {
            self.mark.comma = Some(false);
        }
        self.mark.parse(self.fields[index]).map_err(|cause| self.field_error(index, cause))
    }

    #[cold]
    fn field_error(&self, index: usize, mut cause: String) -> Error {
        let field = self.fields[index];
        if self.is_first && index == 0 && field.starts_with(char::is_alphabetic) {
            cause += "; for a header or title, set `EdgeList::header` or `EdgeList::skip_lines`";
        } else if index == 2 && field.contains(',') && self.mark.comma == Some(false) {
            cause += "; for a decimal comma, set `EdgeList::decimal_comma`";
        }
        self.text.error(cause).in_column(index)
    }

    pub fn is_header(&self, first_row: FirstRow) -> Result<bool, Error> {
        if self.format.header.is_none() && first_row == FirstRow::Header {
            return Err(self.text.error(
                "this looks like a header; say whether it is with `EdgeList::header`, or pass over \
                 a title with `EdgeList::skip_lines`",
            ));
        }
        if self.format.header != Some(true) {
            return Ok(false);
        }
        let cause = "an edge list starts with its source and target; for another order of columns, \
                     use `Csv::by_name`";
        misplaced_name(&self.fields)
            .map_or(Ok(true), |at| Err(self.text.error(cause).in_column(at)))
    }

    #[inline(always)]
    pub fn check_width(&self, first: Option<usize>) -> Result<(), Error> {
        let is_usual = matches!(self.count, 2 | 3) && Some(self.count) == first;
        if is_usual { Ok(()) } else { self.check_other_width(first) }
    }

    fn check_other_width(&self, first: Option<usize>) -> Result<(), Error> {
        let found = || excerpt(self.text.current());
        let cause = match (self.count, first) {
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

const EXTRA: &str = "quote ids that hold blanks, or set `EdgeList::ignore_extra_columns`";
