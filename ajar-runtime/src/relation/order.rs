//! Names for the orders of a relation's columns.

/// The columns that a trie's levels hold, four bits each. The relation's own order is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColumnOrder(u64);

impl ColumnOrder {
    pub const OWN: Self = Self(0);

    #[cfg_attr(optimized, inline(always))]
    pub fn of(columns: &[u8]) -> Self {
        if columns.iter().zip(0..).all(|(&column, level)| column == level) {
            return Self::OWN;
        }
        Self(columns.iter().rev().fold(0, |packed, &column| packed << 4 | u64::from(column)))
    }

    /// The column that `level` holds.
    #[inline]
    pub fn column(self, level: usize) -> usize {
        if self == Self::OWN { level } else { (self.0 >> (4 * level)) as usize & 15 }
    }
}
