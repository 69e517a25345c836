//! Which annotations a query accepts. These are the rules of one machine, for the whole query.

use ajar::__private::{Fault, admit};
use ajar::Semiring;
use std::marker::PhantomData;

/// The shape of a query, as far as it limits annotations.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// It has a `max` or `min`.
    compares: bool,
    /// It has a `sum`.
    sums: bool,
    /// Some `max` or `min` moves across a product.
    distributes: bool,
}

impl Rules {
    /// Takes the compiler's findings, and whether each atom has annotations.
    #[must_use]
    pub fn new(compares: bool, sums: bool, distributes_from: usize, annotated: &[bool]) -> Self {
        let distributes = annotated.iter().filter(|&&has| has).count() >= distributes_from;
        Self { compares, sums, distributes }
    }

    /// The rules for a run that carries both extremes.
    pub(crate) fn with_negative_values(self) -> Self {
        Self { distributes: false, ..self }
    }

    /// Whether any value of this type could be refused.
    pub(crate) fn restrict<K: Semiring>(self) -> bool {
        self.compares || (self.sums && K::SUM_COMPARES)
    }

    pub(crate) fn admit<K: Semiring>(self, value: K) -> Result<K, Fault> {
        admit(PhantomData, || value, [self.compares, self.distributes, self.sums])
    }
}
