//! Works out a table's decimal mark.
//!
//! `12,5` and `0.125` can be read only one way, and settle the mark for the file. `1,234` could be
//! a thousand, so it needs the mark settled. So does `1.234`, in a file with semicolons: those come
//! from places that write thousands so.

use crate::io::FromField;
use crate::io::error::excerpt;
use crate::io::field::{parse, parse_with_comma};

pub(super) struct DecimalMark {
    pub comma: Option<bool>,
    pub semicolons: bool,
}

/// The parts before and after the mark, if `number` has exactly one.
fn parts(number: &str) -> Option<(&str, &str)> {
    let unsigned = number.trim().trim_start_matches(['+', '-', '\u{2212}']);
    let (whole, fraction) = unsigned.split_once(['.', ','])?;
    (is_digits(whole) && !fraction.contains(['.', ','])).then_some((whole, fraction))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn may_be_thousands(number: &str) -> bool {
    parts(number).is_some_and(|(whole, fraction)| {
        let leads = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        leads && fraction.len() == 3 && is_digits(fraction)
    })
}

impl DecimalMark {
    /// Settles the mark, if it is open and `number` shows it.
    pub fn observe(&mut self, number: &str) {
        if self.comma.is_none() && parts(number).is_some() && !may_be_thousands(number) {
            self.comma = Some(number.contains(','));
        }
    }

    pub fn parse<F: FromField>(&mut self, number: &str) -> Result<F, String> {
        self.observe(number);
        if self.comma.is_none() && may_be_thousands(number) {
            if self.semicolons || number.contains(',') {
                return Err(format!(
                    "the mark in {} could set off decimals or thousands; name the decimal mark \
                     with `Csv::decimal_comma`, and remove thousands marks",
                    excerpt(number)
                ));
            }
            self.comma = Some(false);
        }
        if self.comma == Some(true) { parse_with_comma(number) } else { parse(number) }
    }
}
