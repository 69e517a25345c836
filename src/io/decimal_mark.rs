//! Works out a file's decimal mark.
//!
//! `12,5` and `0.125` can be read only one way, and settle the mark for the file. `1,234` could be
//! a thousand, so it needs the mark settled. So does `1.234`, in a file that seems to come from a
//! place where thousands are written so: it has semicolons, or decimal commas in another column.

use super::FromField;
use super::error::excerpt;
use super::field::{is_digits, parse};

pub(super) struct DecimalMark {
    /// Whether the mark is a comma, once that is settled.
    pub comma: Option<bool>,
    /// Whether a point may set off thousands, until the mark is settled.
    pub doubts_points: bool,
    /// The type whose `decimal_comma` the errors name.
    reader: &'static str,
    /// The latest number, with a point for its comma.
    with_point: String,
}

/// The parts before and after the mark, if `number` has exactly one.
fn parts(number: &str) -> Option<(&str, &str)> {
    let unsigned = number.trim().trim_start_matches(['+', '-', '\u{2212}']);
    let (whole, fraction) = unsigned.split_once(['.', ','])?;
    let is_number = whole.is_empty() || is_digits(whole);
    (is_number && !fraction.contains(['.', ','])).then_some((whole, fraction))
}

fn may_be_thousands(number: &str) -> bool {
    parts(number).is_some_and(|(whole, fraction)| {
        let leads = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        leads && fraction.len() == 3 && is_digits(fraction)
    })
}

/// Whether `text` can only be a number with a decimal comma.
pub(super) fn has_decimal_comma(text: &str) -> bool {
    text.contains(',')
        && parts(text).is_some_and(|(_, fraction)| is_digits(fraction))
        && !may_be_thousands(text)
}

/// Writes `1.234` as `1.2340`, which reads back among semicolons too.
pub(super) fn unambiguous(number: String) -> String {
    if may_be_thousands(&number) { number + "0" } else { number }
}

impl DecimalMark {
    pub fn new(reader: &'static str, comma: Option<bool>, doubts_points: bool) -> Self {
        Self { comma, doubts_points, reader, with_point: String::new() }
    }

    /// Settles the mark, if it is open and `number` shows it.
    pub fn observe(&mut self, number: &str) {
        if self.comma.is_none() && parts(number).is_some() && !may_be_thousands(number) {
            self.comma = Some(number.contains(','));
        }
    }

    #[inline(always)]
    pub fn parse<F: FromField>(&mut self, field: &str) -> Result<F, String> {
        let may_have_mark = || field.bytes().any(|byte| byte == b'.' || byte == b',');
        if F::NUMBER && self.comma != Some(false) && may_have_mark() {
            self.parse_with_mark(field)
        } else {
            parse(field)
        }
    }

    #[inline(never)]
    pub fn parse_with_mark<F: FromField>(&mut self, field: &str) -> Result<F, String> {
        if !self.is_comma(field)? {
            return parse(field);
        }
        if field.contains('.') {
            return Err(format!("{} has a point, but the decimal mark is a comma", excerpt(field)));
        }
        self.with_point.clear();
        self.with_point.extend(field.chars().map(|c| if c == ',' { '.' } else { c }));
        // The second try fails too, and its error shows the number as the file has it.
        parse(&self.with_point).or_else(|_| parse(field))
    }

    /// Whether the decimal mark is a comma. It fails if `number` depends on that, and nothing tells.
    pub fn is_comma(&mut self, number: &str) -> Result<bool, String> {
        self.observe(number);
        if self.comma.is_none() && may_be_thousands(number) {
            if self.doubts_points || number.contains(',') {
                return Err(format!(
                    "the mark in {} could set off decimals or thousands; name the decimal mark with \
                     `{reader}::decimal_comma(true)` or `{reader}::decimal_comma(false)`",
                    excerpt(number),
                    reader = self.reader,
                ));
            }
            self.comma = Some(false);
        }
        Ok(self.comma == Some(true))
    }
}
