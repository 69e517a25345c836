//! A HyperCube: a grid of cells with one axis for each attribute of a bag.
//!
//! An assignment belongs to the one cell whose coordinates its values hash to. A row goes to every
//! cell that agrees with it, so each assignment meets all its rows, and counts, exactly once.

use super::row::mix;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    All,
    /// Only these hashes, which are ascending.
    Heavy(Vec<u64>),
    /// All but these.
    Light(Vec<u64>),
}

impl Values {
    pub fn contains(&self, hash: u64) -> bool {
        match self {
            Self::All => true,
            Self::Heavy(heavy) => heavy.binary_search(&hash).is_ok(),
            Self::Light(heavy) => heavy.binary_search(&hash).is_err(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    /// For each axis, the values that this grid is for.
    pub values: Vec<Values>,
    /// For each axis, into how many parts it is cut.
    pub shares: Vec<usize>,
}

impl Grid {
    pub fn whole(shares: Vec<usize>) -> Self {
        Self { values: vec![Values::All; shares.len()], shares }
    }

    pub fn cells(&self) -> usize {
        self.shares.iter().product()
    }

    /// Whether cells differ in the values that they take on this axis, or some values go elsewhere.
    pub fn cuts(&self, axis: usize) -> bool {
        self.shares[axis] > 1 || self.values[axis] != Values::All
    }

    /// Where on an axis the value with this hash lies, if it is one of this grid's.
    #[inline]
    pub fn place(&self, axis: usize, hash: u64) -> Option<usize> {
        let share = self.shares[axis];
        match &self.values[axis] {
            Values::Heavy(heavy) => Some(heavy.binary_search(&hash).ok()? % share),
            values => values
                .contains(hash)
                .then(|| (((mix(hash ^ axis as u64) >> 32) * share as u64) >> 32) as usize),
        }
    }

    /// Where on an axis a cell lies.
    pub fn coordinate(&self, cell: usize, axis: usize) -> usize {
        cell / self.shares[..axis].iter().product::<usize>() % self.shares[axis]
    }
}
