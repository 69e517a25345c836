//! Numbers as a spreadsheet shows them: `$1,250.00`, `1.250,00 €`, `(20)` or `20-`.

use crate::io::decimal_mark::DecimalMark;
use crate::io::error::excerpt;
use crate::io::field::is_digits;

const CURRENCY_SIGNS: &str = "$€£¥￥₹₩₽₺₪₫₴₦₱฿";

/// What may set off thousands, besides whichever of the point and the comma is not the decimal mark.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The sign or code that a column's numbers have had, if any.
pub(super) type Currency = Option<String>;

struct Formatted<'a> {
    is_negative: bool,
    currency: &'a str,
    /// From the first digit to the last, with the marks between them.
    digits: &'a str,
}

/// A sign such as `€` or `US$`, or a code such as `EUR`.
fn is_currency(text: &str) -> bool {
    let sign = text.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let is_code = sign.is_empty() && text.len() == 3;
    is_code || (sign.chars().count() == 1 && CURRENCY_SIGNS.contains(sign))
}

impl<'a> Formatted<'a> {
    fn new(text: &'a str) -> Option<Self> {
        let start = text.find(|c: char| c.is_ascii_digit() || c == '.' || c == ',')?;
        let end = text.rfind(|c: char| c.is_ascii_digit()).filter(|&last| last >= start)? + 1;
        let is_sign = |c: char| "()+-\u{2212}".contains(c);
        let [before, after] = [&text[..start], &text[end..]];
        let signs = |side: &str| side.matches(is_sign).collect::<String>().replace('\u{2212}', "-");
        let is_negative = match (signs(before).as_str(), signs(after).as_str()) {
            ("" | "+", "") => false,
            ("-", "") | ("", "-") | ("(", ")") => true,
            _ => return None,
        };
        let currency = match [before, after]
            .map(|it| it.trim_matches(|c| is_sign(c) || char::is_whitespace(c)))
        {
            ["", ""] => "",
            [currency, ""] | ["", currency] if is_currency(currency) => currency,
            _ => return None,
        };
        Some(Self { is_negative, currency, digits: &text[start..end] })
    }

    /// The digits without thousands marks, if those stand where they should.
    fn ungrouped(&self, decimal_comma: bool) -> Option<String> {
        let (decimal, thousands) = if decimal_comma { (',', '.') } else { ('.', ',') };
        let (whole, fraction) =
            self.digits.split_at(self.digits.find(decimal).unwrap_or(self.digits.len()));
        let groups: Vec<_> = whole.split(|c| c == thousands || GROUP_MARKS.contains(&c)).collect();
        let is_sound = match &groups[..] {
            // India writes 12,34,567.
            [first, middle @ .., last] => {
                groups.iter().all(|group| is_digits(group))
                    && first.len() <= 3
                    && !first.starts_with('0')
                    && middle.iter().all(|group| matches!(group.len(), 2 | 3))
                    && last.len() == 3
            }
            _ => true,
        };
        (is_sound && !fraction.contains(thousands)).then(|| groups.concat() + fraction)
    }
}

/// Whether `text` is a number with formatting that `plain` would take off.
pub(super) fn is_one(text: &str) -> bool {
    let bare = |comma| Formatted::new(text)?.ungrouped(comma);
    let is_number = |digits: &str| digits.replace(',', ".").parse::<f64>().is_ok();
    let unsigned = text.trim_start_matches(['+', '-', '\u{2212}']);
    [false, true].into_iter().filter_map(bare).any(|it| it != unsigned && is_number(&it))
}

/// Settles the decimal mark, if it is open and `text` can be read with only one of the two.
pub(super) fn observe(text: &str, mark: &mut DecimalMark) {
    if let Some(number) = Formatted::new(text).filter(|_| mark.comma.is_none()) {
        let [point, comma] = [false, true].map(|comma| number.ungrouped(comma).is_some());
        mark.comma = (point != comma).then_some(comma);
    }
}

/// `text` with only its sign, digits and decimal mark. Text that is no such number stays as it is.
pub(super) fn plain(
    text: &str,
    mark: &mut DecimalMark,
    currency: &mut Currency,
) -> Result<String, String> {
    let Some(number) = Formatted::new(text) else { return Ok(text.to_owned()) };
    if !number.currency.is_empty() {
        let first = currency.get_or_insert_with(|| number.currency.to_owned());
        if first != number.currency {
            return Err(format!(
                "{} is not in {first}, as the numbers above it are",
                excerpt(text)
            ));
        }
    }
    observe(text, mark);
    let comma = mark.is_comma(number.digits)?;
    let digits = number.ungrouped(comma).ok_or_else(|| {
        let decimal = if comma { "comma" } else { "point" };
        format!("{} has a misplaced thousands mark; the decimal mark is a {decimal}", excerpt(text))
    })?;
    Ok(if number.is_negative { format!("-{digits}") } else { digits })
}
