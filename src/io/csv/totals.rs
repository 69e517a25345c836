//! Tells the rows of totals and subtotals that reports have from their data.

use crate::io::records::Records;

/// What may stand before "total" in a label.
const PREFIXES: [&str; 5] = ["", "grand ", "sub", "sub-", "sub "];

pub(super) struct Totals {
    /// The header has needless quotes, so quotes around a label do not mark it as data.
    quotes_everything: bool,
    /// The first value of the latest row of data, unless that ends in a digit, as `2025` or `Q1` does.
    group: Vec<u8>,
}

/// The text before "total" or "totals", if `label` ends in that.
fn before_total(label: &str) -> Option<&str> {
    let label = label.strip_suffix(':').unwrap_or(label);
    let label = label.strip_suffix(['s', 'S']).unwrap_or(label);
    let (before, word) = label.split_at_checked(label.len().checked_sub("total".len())?)?;
    word.eq_ignore_ascii_case("total").then_some(before)
}

impl Totals {
    pub fn new(quotes_everything: bool) -> Self {
        Self { quotes_everything, group: Vec::new() }
    }

    /// Whether the record's first value is a label like `Total` or `Subtotal`. So is `Oslo Total`
    /// below a row that starts with `Oslo`, as Excel writes it. Quoted text is data.
    #[inline]
    pub fn is_total(&mut self, records: &Records<'_>) -> bool {
        let is_number = records.get(0).ends_with(|last: char| last.is_ascii_digit());
        !is_number && self.has_label(records)
    }

    fn has_label(&mut self, records: &Records<'_>) -> bool {
        let mut values = records.iter().enumerate().filter(|(_, field)| !field.is_empty());
        let Some((column, label)) = values.next() else { return false };
        if let Some(before) = before_total(label) {
            let is_of_group = |name: &str| {
                column > 0
                    || name.as_bytes() == self.group
                    || name.ends_with(|c: char| c.is_ascii_digit())
            };
            let is_label = PREFIXES.iter().any(|prefix| prefix.eq_ignore_ascii_case(before))
                || before.strip_suffix(' ').is_some_and(is_of_group);
            let is_bare = !records.is_quoted(column)
                || (self.quotes_everything && values.all(|(at, _)| records.is_quoted(at)));
            if is_label && is_bare {
                return true;
            }
        }
        self.group.clear();
        self.group.extend_from_slice(label.as_bytes());
        false
    }
}
