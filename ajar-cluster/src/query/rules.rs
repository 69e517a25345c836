//! Which annotations a query accepts. These are the rules of one machine, for the whole query.

use ajar::__private::{Fault, admit};
use ajar::Semiring;
use std::marker::PhantomData;

/// The shape of a query, as far as it limits annotations.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// It has a `max` or `min`.
    pub compares: bool,
    /// It has a `sum`.
    pub sums: bool,
    /// It sums or multiplies something out.
    pub combines: bool,
    /// One atom holds all attributes, and there is no `weight`.
    pub lone: bool,
    /// How many items have annotations.
    pub annotated: usize,
}

impl Rules {
    /// Counts further items, given whether each has annotations.
    #[must_use]
    pub fn with(self, items: &[bool]) -> Self {
        Self { annotated: self.annotated + items.iter().filter(|&&has| has).count(), ..self }
    }

    /// Whether any value of this type could be refused.
    pub(crate) fn restrict<K: Semiring>(self) -> bool {
        self.compares || (self.sums && K::SUM_COMPARES)
    }

    pub(crate) fn admit<K: Semiring>(self, value: K) -> Result<K, Fault> {
        let distributes = self.compares && !self.lone && (self.combines || self.annotated > 1);
        admit(PhantomData, || value, [self.compares, distributes, self.sums])
    }
}
